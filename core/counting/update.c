/* One cycle of counting. All increments come before any decrement, so that no count passes through
 * zero on its way:
 *
 * 1. Let go of what the previous view held, and hold what this one holds.
 * 2. For each logged slot that differs between the two views, queue an increment of its new target
 *    and a decrement of its old one. The values in between never mattered.
 * 3. Increment. The first reference to a new object makes it live, and increments its children.
 * 4. Decrement. An object at zero that is not held is freed, which decrements its children. */
#include "counting/counts.h"

/* For an object whose state was zero. Returns whether it is new, and in this view. */
SGC_INLINE bool adopt(sgc_pass *pass, void *object) {
    if (!(pass->shared ? sgc_cells_make_live_shared(pass->cells, object)
                       : sgc_cells_make_live(pass->cells, object))) {
        return false;
    }
    pass->tallies[SGC_OBJECTS_COUNTED]++;
    if (pass->stage != SGC_NOT_TRACING) {
        sgc_mark(pass, object);
    }
    if (SGC_UNLIKELY(sgc_view_is_newborn(pass->view, object))) {
        sgc_wait_for_next_view(pass, object);
        return false;
    }
    return true;
}

/* Step 3, which steps 1 and 2 begin. */

SGC_INLINE bool increment(void *pass, void *object) {
    return sgc_count_up(pass, object) == 0 && adopt(pass, object);
}

SGC_INLINE void scan_new(void *context, sgc_stack *work, const sgc_slots *slots, size_t first,
                         size_t end) {
    const sgc_pass *pass = context;
    /* When all are counted, most die within this cycle. Only the rest lose their tags, later. */
    sgc_view_scan(pass->view, work, slots, first, end, !pass->counts->counts_all_new);
}

SGC_INLINE void increment_some(sgc_pass *pass, sgc_stack *work) {
    sgc_trace(pass->view->heap, work, SGC_STEP_REFERENCES, pass, increment, scan_new, NULL);
}
SGC_COUNTING_STEP(increment_step, increment_some)

/* Step 1. */

SGC_INLINE bool hold(void *context, void *object) {
    sgc_pass *pass = context;
    uint8_t before = sgc_view_is_newborn(pass->view, object)
                         ? HELD
                         : sgc_set_flag(pass, sgc_header_of(object), HELD);
    if ((before & HELD) == 0) {
        sgc_stack_push(&pass->lists[SGC_HELD], object);
    }
    if (before == 0 && adopt(pass, object)) {
        sgc_push_scan(&pass->lists[SGC_INCREMENTS], object, 0);
    }
    return false;
}

SGC_INLINE void hold_all(sgc_pass *pass, sgc_stack *work) {
    sgc_trace(pass->view->heap, work, SIZE_MAX, pass, hold, sgc_scan_slots, NULL);
    /* At once, or a long handshake's snooped objects would all be queued together. */
    increment_some(pass, &pass->lists[SGC_INCREMENTS]);
}
SGC_COUNTING_STEP(hold_step, hold_all)

static void exchange_holds(sgc_counts *counts) {
    sgc_stack *held = sgc_counts_gather(counts, SGC_HELD);
    SGC_EACH_BUFFER (buffer, held) {
        for (void **object = buffer->words; object < buffer->end; object++) {
            *sgc_state_byte(*object) &= (uint8_t)~HELD;
        }
    }
    sgc_stack_move(&counts->lists[SGC_ZERO_COUNTS], held);
    sgc_stack *waiting = sgc_counts_gather(counts, SGC_WAITING);
    for (void *object; (object = sgc_stack_pop(waiting)) != NULL;) {
        sgc_push_scan(&counts->lists[SGC_INCREMENTS], object, 0);
    }
    sgc_counts_run(counts, &counts->view->held, hold_step);
}

/* Step 2. */

SGC_INLINE void compare_views(void *context, sgc_record *record, const sgc_slots *slots,
                              sgc_unit unit) {
    sgc_pass *pass = context;
    /* Threads that raced to log a unit made equal records, and one of them is enough. */
    if (pass->view->has_duplicates &&
        (sgc_set_flag(pass, unit.header, SGC_STATE_VISITED) & SGC_STATE_VISITED) != 0) {
        record->object = NULL;
        return;
    }
    void *current[SGC_WHOLE_SLOTS];
    for (size_t i = 0; i < unit.count; i++) {
        current[i] = sgc_slot_load(sgc_slot_at(slots, unit.first + i));
    }
    const sgc_record *correction = sgc_view_correction(pass->view, unit.header);
    void *const *values = correction != NULL ? correction->values : current;
    sgc_view_clear_tag(pass->view, unit.header);

    void **up = sgc_stack_reserve(&pass->lists[SGC_INCREMENTS], unit.count);
    void **down = sgc_stack_reserve(&pass->lists[SGC_DECREMENTS], unit.count);
    for (size_t i = 0; i < unit.count; i++) {
        bool changed = values[i] != record->values[i];
        up = sgc_keep_reference(up, changed ? values[i] : NULL);
        down = sgc_keep_reference(down, changed ? record->values[i] : NULL);
    }
    pass->lists[SGC_INCREMENTS].top = up;
    pass->lists[SGC_DECREMENTS].top = down;
}

SGC_INLINE void compare_buffer(sgc_pass *pass, sgc_stack *work) {
    sgc_view_each_record(pass->view, sgc_stack_pop(work), compare_views, pass);
    /* At once, so that only the decrements pile up, and they are no larger than the history. */
    increment_some(pass, &pass->lists[SGC_INCREMENTS]);
}
SGC_COUNTING_STEP(compare_step, compare_buffer)

static void unvisit_step(void *counts, sgc_hand *hand) {
    sgc_view_each_record(((sgc_counts *)counts)->view, sgc_stack_pop(&hand->work), sgc_view_unvisit,
                         NULL);
}

/* Step 4. */

SGC_INLINE bool decrement(void *context, void *object) {
    sgc_pass *pass = context;
    /* The reference may have been the trace's only way to the object. Shading comes first, while
     * this hand's count keeps others from freeing it. One that dies has its children shaded. */
    if (pass->stage == SGC_MARKING && sgc_read_state(pass, object) != 1) {
        sgc_shade(pass, object);
    }
    return sgc_count_down(pass, object, HELD);
}

SGC_INLINE void release(void *pass, void *object) {
    sgc_free(pass, object);
}

/* No thread can reach garbage, so its slots are as the view has them. */
SGC_INLINE void decrement_some(sgc_pass *pass, sgc_stack *work) {
    sgc_trace(pass->view->heap, work, SGC_STEP_REFERENCES, pass, decrement, sgc_scan_slots,
              release);
}
SGC_COUNTING_STEP(decrement_step, decrement_some)

static void run_decrements(sgc_counts *counts) {
    sgc_counts_run(counts, sgc_counts_gather(counts, SGC_DECREMENTS), decrement_step);
}

/* All of these are looked at before any is freed, as a freed cell may be reused at once. */
static void queue_zero_counts(sgc_counts *counts) {
    sgc_stack *candidates = sgc_counts_gather(counts, SGC_ZERO_COUNTS);
    for (void *object; (object = sgc_stack_pop(candidates)) != NULL;) {
        if (*sgc_state_byte(object) == 0) {
            *sgc_state_byte(object) = HELD;
            sgc_push_scan(&counts->lists[SGC_DECREMENTS], object, 0);
        }
    }
}

/* With `counts_all_new`, the runs of new objects are the zero count table. Each step takes a few
 * runs, as pairs of a start and an odd end. */

enum {
    RUNS_PER_STEP = 8,
    RUNS_PER_BATCH = 4096,
    FETCHED_RUN_BYTES = 8192,
};

typedef void birth_visitor(sgc_pass *pass, void *object);

/* Runs have left the cache long ago, and each object's size is needed to find the next. */
SGC_INLINE void fetch_runs(const sgc_stack *work) {
    for (void **run = work->base; run < work->top; run += 2) {
        size_t bytes = sgc_min((size_t)((char *)run[1] - (char *)run[0]), FETCHED_RUN_BYTES);
        for (size_t offset = 0; offset < bytes; offset += 64) {
            __builtin_prefetch((char *)run[0] + offset);
        }
    }
}

/* A freed object's header cannot be trusted for its size, so after the first pass `live` leads. */
SGC_INLINE void each_birth(sgc_pass *pass, sgc_stack *work, bool if_live, birth_visitor *visit) {
    for (char *end; (end = sgc_stack_pop(work)) != NULL;) {
        char *cell = *--work->top;
        const sgc_cell_block *block = sgc_cell_bit_of(pass->cells, cell).block;
        for (end--; cell < end;) {
            sgc_cell_bit bit = sgc_cell_bit_of(pass->cells, cell);
            uint64_t onwards =
                sgc_cells_live_word(pass->cells, bit.word) >> __builtin_ctzll(bit.mask);
            if (if_live && (onwards & 1) == 0) {
                int dead = onwards != 0 ? __builtin_ctzll(onwards) : __builtin_clzll(bit.mask) + 1;
                cell += (size_t)dead * sgc_cell_bytes(block);
                continue;
            }
            void *object = sgc_object_in(cell);
            cell += sgc_footprint(pass->cells, block, object);
            visit(pass, object);
        }
    }
}

/* In batches, or the copy of the runs and the decrements that they queue would take the memory that
 * the threads were promised. `after_batch` may be NULL. */
static void run_births(sgc_counts *counts, sgc_counting_step *step,
                       void (*after_batch)(sgc_counts *counts)) {
    sgc_stack runs = {.pool = counts->heap->buffers};
    const sgc_job job = {
        .work = &runs, .step = step, .context = counts, .entries_per_step = RUNS_PER_STEP};
    size_t listed = 0;
    SGC_EACH_BUFFER (buffer, &counts->view->births) {
        for (void **run = buffer->end; run > buffer->words; run -= 2, listed++) {
            sgc_push_scan(&runs, run[-2], (uintptr_t)run[-1] / 2);
        }
        if (listed >= RUNS_PER_BATCH || buffer->next == NULL) {
            listed = 0;
            sgc_crew_run(counts->crew, &job);
            if (after_batch != NULL) {
                after_batch(counts);
            }
        }
    }
    sgc_stack_clear(&runs);
}

SGC_INLINE void count_new(sgc_pass *pass, void *object) {
    if (sgc_read_state(pass, object) == 0 && adopt(pass, object)) {
        sgc_trace_object(pass->view->heap, &pass->lists[SGC_INCREMENTS], object, 0, pass, scan_new,
                         NULL);
    }
}

SGC_INLINE void count_births(sgc_pass *pass, sgc_stack *work) {
    fetch_runs(work);
    each_birth(pass, work, false, count_new);
    increment_some(pass, &pass->lists[SGC_INCREMENTS]);
}
SGC_COUNTING_STEP(count_births_step, count_births)

SGC_INLINE void free_if_unreferenced(sgc_pass *pass, void *object) {
    if (*sgc_state_byte(object) == 0) {
        *sgc_state_byte(object) = HELD;
        sgc_trace_object(pass->view->heap, &pass->lists[SGC_DECREMENTS], object, 0, pass,
                         sgc_scan_slots, release);
    }
}

SGC_INLINE void free_births(sgc_pass *pass, sgc_stack *work) {
    fetch_runs(work);
    each_birth(pass, work, true, free_if_unreferenced);
    /* Their children are in the cache now, but may lie in the runs that another hand is reading. */
    if (!pass->shared) {
        decrement_some(pass, &pass->lists[SGC_DECREMENTS]);
    }
}
SGC_COUNTING_STEP(free_births_step, free_births)

SGC_INLINE void clear_tags(sgc_pass *pass, void *object) {
    sgc_view_clear_tags(pass->view, object);
}

SGC_INLINE void clear_births(sgc_pass *pass, sgc_stack *work) {
    each_birth(pass, work, true, clear_tags);
}
SGC_COUNTING_STEP(clear_births_step, clear_births)

void sgc_counts_update(sgc_counts *counts) {
    uint64_t start_ns = sgc_now_ns();
    sgc_counts_suspend_trace(counts);

    exchange_holds(counts);
    sgc_counts_run_buffers(counts, &counts->view->history, compare_step);
    if (counts->view->has_duplicates) {
        sgc_counts_run_buffers(counts, &counts->view->history, unvisit_step);
    }
    sgc_stack_clear(&counts->view->history);
    start_ns = sgc_phase_end(counts->heap, "history", start_ns);

    if (counts->counts_all_new) {
        run_births(counts, count_births_step, NULL);
    }
    sgc_counts_run(counts, sgc_counts_gather(counts, SGC_INCREMENTS), increment_step);
    start_ns = sgc_phase_end(counts->heap, "increment", start_ns);

    queue_zero_counts(counts);
    if (counts->counts_all_new) {
        run_births(counts, free_births_step, run_decrements);
    }
    run_decrements(counts);
    if (counts->counts_all_new) {
        run_births(counts, clear_births_step, NULL);
    }
    sgc_stack_move(&counts->cells->changed, sgc_counts_gather(counts, SGC_CHANGED));
    sgc_counts_report(counts);
    sgc_phase_end(counts->heap, "decrement", start_ns);
}
