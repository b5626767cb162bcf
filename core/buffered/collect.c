/* A collection of buffered counts:
 *
 * 1. Gather the threads' buffers, and the decrements for the last collection's roots.
 * 2. Apply all increments, and one for each object that a root refers to. From here on a count is
 *    never too low, so decrements can wait as long as they like.
 * 3. Apply decrements, one for each new object too, and free what reaches zero.
 * 4. If none is left, and the heap has filled enough since the last, search for garbage cycles.
 *
 * The guideline cuts short steps 3 and 4, until garbage threatens to fill the heap. */
#include "buffered/buffered.h"

#include <slidegc/sdk/threads.h>
#include <slidegc/sdk/trace.h>

enum {
    DECREMENTS_PER_STEP = 4096, /* between looks at the clock; and the least in a collection */
    /* Shares of the room that the last full collection left. With less than the first the
     * guideline is ignored, and with less than the second the collection is a full one. */
    HURRY_SHARE = 4,
    FULL_SHARE = 8,
};

/* What is beyond a sixty-fourth of the heap would take the room of objects. */
static void set_metadata_limit(sgc_buffered *counts) {
    counts->metadata_limit = sgc_min(counts->metadata_option,
                                     sgc_heap_capacity(counts->heap) / 64 + 4 * SGC_BUFFER_BYTES);
}

sgc_buffered *sgc_buffered_create(sgc_cells *cells, size_t epoch_bytes, sgc_error *error) {
    sgc_heap *heap = cells->heap;
    if (heap->packed_bytes != 0) {
        sgc_fail(error, "buffered counts need size classes, and cannot pack objects");
        return NULL;
    }
    sgc_buffered *counts = sgc_heap_calloc(heap, sizeof *counts, error);
    if (counts == NULL) {
        return NULL;
    }
    counts->heap = heap;
    counts->cells = cells;
    counts->epoch_bytes = epoch_bytes;
    counts->guideline_ns = sgc_option(heap->options, "guideline");
    counts->metadata_option = sgc_option(heap->options, "metadata");
    counts->detects_cycles = sgc_option(heap->options, "cycles") != 0;
    counts->cycle_at = sgc_option(heap->options, "cycle-at");
    counts->increments = counts->decrements = counts->births = counts->held =
        (sgc_stack){.pool = heap->buffers};
    counts->room_after_search = counts->room_after_full = sgc_heap_capacity(heap);
    set_metadata_limit(counts);
    counts->left_increments = sgc_queue_create(heap, error);
    counts->left_decrements = sgc_queue_create(heap, error);
    counts->left_births = sgc_queue_create(heap, error);
    bool made = counts->left_increments != NULL && counts->left_decrements != NULL &&
                counts->left_births != NULL;
    return made ? counts : NULL;
}

SGC_INLINE bool increment(void *context, void *object) {
    (void)context;
    sgc_count_increment(object);
    return false;
}

static void hold(void *context, sgc_slot *root) {
    sgc_buffered *counts = context;
    sgc_header *header = sgc_header_of(*root);
    if ((header->state & HELD) == 0) {
        header->state |= HELD;
        sgc_count_increment(*root);
        counts->tallies.increments++;
        sgc_stack_push(&counts->held, *root);
    }
}

void sgc_buffered_increment(sgc_buffered *counts) {
    uint64_t start_ns = sgc_now_ns();
    sgc_buffered_gather(counts);
    for (void *object; (object = sgc_stack_pop(&counts->held)) != NULL;) {
        sgc_header_of(object)->state &= (uint8_t)~HELD;
        sgc_stack_push(&counts->decrements, object);
    }
    sgc_each_root(counts->heap, hold, counts);
    counts->tallies.increments += sgc_trace(counts->heap, &counts->increments, SIZE_MAX, NULL,
                                            increment, sgc_scan_slots, NULL);
    sgc_stack_clear(&counts->increments);
    sgc_phase_end(counts->heap, "increments", start_ns);
}

SGC_INLINE bool decrement(void *context, void *object) {
    sgc_buffered *counts = context;
    counts->tallies.decrements++;
    if (sgc_count_decrement(object) != 0) {
        sgc_suspect(counts, object);
        return false;
    }
    counts->tallies.freed++;
    return true;
}

bool sgc_buffered_decrement(sgc_buffered *counts, uint64_t deadline_ns) {
    while (!sgc_stack_is_empty(&counts->decrements)) {
        size_t taken = sgc_trace(counts->heap, &counts->decrements, DECREMENTS_PER_STEP, counts,
                                 decrement, sgc_scan_slots, sgc_buffered_free);
        if (taken == DECREMENTS_PER_STEP && sgc_now_ns() >= deadline_ns) {
            return sgc_stack_is_empty(&counts->decrements);
        }
    }
    return true;
}

/* Makes a run of new objects live, and buffers the decrement that takes back each birth count. */
static size_t adopt(sgc_buffered *counts, char *start, const char *end) {
    size_t cell_bytes = sgc_cell_bytes(sgc_cell_bit_of(counts->cells, start).block);
    size_t adopted = 0;
    for (char *cell = start; cell < end; cell += cell_bytes, adopted++) {
        void *object = sgc_object_in(cell);
        sgc_cells_make_live(counts->cells, object);
        sgc_stack_push(&counts->decrements, object);
    }
    return adopted;
}

/* The decrements are applied on the way, while there is time, so that they take little memory. */
static void adopt_births(sgc_buffered *counts, uint64_t deadline_ns) {
    size_t waiting = 0;
    bool in_time = true;
    while (!sgc_stack_is_empty(&counts->births)) {
        counts->births.top -= 2;
        if (counts->births.top[0] != counts->births.top[1]) {
            waiting += adopt(counts, counts->births.top[0], counts->births.top[1]);
        }
        if (in_time && waiting >= DECREMENTS_PER_STEP / 4) {
            in_time = sgc_buffered_decrement(counts, deadline_ns) && sgc_now_ns() < deadline_ns;
            waiting = 0;
        }
    }
    sgc_stack_clear(&counts->births);
}

static size_t room_of(sgc_buffered *counts) {
    sgc_cells_refile(counts->cells);
    return sgc_excess(sgc_heap_capacity(counts->heap), sgc_cells_live_bytes(counts->cells));
}

/* Steps 3 and 4. Returns the room that they leave. */
static size_t reclaim_until(sgc_buffered *counts, uint64_t deadline_ns) {
    bool drained = sgc_buffered_decrement(counts, deadline_ns);
    size_t room = room_of(counts);
    if (counts->detects_cycles && (counts->cycle_at == 0 || room < counts->room_after_search / 100 *
                                                                       (100 - counts->cycle_at))) {
        counts->search.running = true;
    }
    if (drained && counts->search.running) {
        uint64_t start_ns = sgc_now_ns();
        bool ended = sgc_cycles_search(counts, deadline_ns);
        sgc_phase_end(counts->heap, "cycles", start_ns);
        room = room_of(counts);
        counts->room_after_search = ended ? room : counts->room_after_search;
    }
    return room;
}

static size_t reclaim_all(sgc_buffered *counts) {
    sgc_buffered_decrement(counts, SGC_NO_DEADLINE);
    if (counts->detects_cycles) {
        uint64_t start_ns = sgc_now_ns();
        sgc_cycles_collect_all(counts);
        sgc_phase_end(counts->heap, "all cycles", start_ns);
    }
    return counts->room_after_search = counts->room_after_full = room_of(counts);
}

static void report(sgc_buffered *counts) {
    const sgc_buffered_tallies *tallies = &counts->tallies;
    const struct {
        const char *name;
        uint64_t amount;
    } rows[] = {
        {"increments", tallies->increments},
        {"decrements", tallies->decrements},
        {"freed_by_counts", tallies->freed},
        {"cycle_candidates", tallies->candidates},
        {"cycle_traced_objects", tallies->traced},
        {"freed_in_cycles", tallies->freed_in_cycles},
        {"carry_overs", tallies->carry_overs},
        {"metadata_collections", tallies->metadata_collections},
    };
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        sgc_counter_add(sgc_counter_named(counts->heap, rows[i].name), rows[i].amount);
    }
    counts->tallies = (sgc_buffered_tallies){0};
}

/* Returns whether the collection was a full one. */
static bool reclaim(sgc_buffered *counts, sgc_reason reason, uint64_t start_ns) {
    bool hurried = atomic_exchange_explicit(&counts->hurried, false, memory_order_relaxed);
    bool bounded = reason != SGC_FULL && !hurried && counts->guideline_ns != 0 &&
                   counts->guideline_ns < SGC_NO_DEADLINE - start_ns;
    uint64_t deadline_ns = bounded ? start_ns + counts->guideline_ns : SGC_NO_DEADLINE;
    adopt_births(counts, deadline_ns);
    sgc_cells_reopen(counts->cells, 0);

    size_t room = reason == SGC_FULL ? 0 : reclaim_until(counts, deadline_ns);
    if (bounded && room < counts->room_after_full / HURRY_SHARE) {
        room = reclaim_until(counts, SGC_NO_DEADLINE);
    }
    bool full = reason == SGC_FULL || room < counts->room_after_full / FULL_SHARE;
    if (full) {
        room = reclaim_all(counts);
    }
    counts->room_after_search = sgc_max(counts->room_after_search, room);
    counts->room_after_full = sgc_max(counts->room_after_full, room);
    counts->tallies.carry_overs += !sgc_stack_is_empty(&counts->decrements);
    return full;
}

void sgc_buffered_finish(sgc_buffered *counts, sgc_reason reason, const char *name,
                         uint64_t start_ns) {
    sgc_heap *heap = counts->heap;
    uint64_t phase_ns = sgc_now_ns();
    bool full = reclaim(counts, reason, start_ns);
    sgc_phase_end(heap, "reclaim", phase_ns);
    report(counts);
    sgc_verify_counts(heap);
    sgc_collection_end(heap, &(sgc_collection){.name = full ? "full" : name,
                                               .start_ns = start_ns,
                                               .full = full,
                                               .live_bytes = sgc_cells_live_bytes(counts->cells)});
    set_metadata_limit(counts);
}

bool sgc_buffered_each(sgc_buffered *counts, sgc_object_visitor *visit, void *context) {
    if (!sgc_stack_is_empty(&counts->decrements)) {
        return false;
    }
    sgc_cells_each(counts->cells, 0, sgc_blocks_high_water(counts->heap), SGC_CELLS_LIVE, visit,
                   context);
    return true;
}

size_t sgc_buffered_count_of(void *state, const void *object) {
    (void)state;
    const sgc_header *header = sgc_header_of(object);
    return header->record == SGC_COUNT_STUCK ? SGC_COUNT_UNKNOWN
                                             : header->record - ((header->state & HELD) != 0);
}
