/* Trial deletion, after Bacon and Rajan (2001). A trial of some candidates has three passes:
 *
 * 1. Colour gray what they lead to, and take away the counts that gray objects give.
 * 2. A gray object with a count left has a reference from outside. Colour it and the gray objects
 *    behind it black, and give their counts back. The other gray objects turn white.
 * 3. Free the white ones.
 *
 * That is sound however few objects pass 1 colours, so a trial can be cut to a bounded size. It is
 * complete because every garbage cycle that no other garbage refers to keeps a candidate:
 * candidates are acquitted only by a trial that was not cut, and such a trial stops only at held
 * objects, which are live, and at postponed ones, which stay candidates. */
#include "buffered/buffered.h"
#include "memory/bitmap.h"

#include <slidegc/sdk/trace.h>

enum {
    TRIAL_SLOTS = 16384, /* of a bounded trial: a fraction of a millisecond, in the second cache */
    BATCH_CELLS = 256,   /* whose candidates share a bounded trial */
};

typedef struct trial {
    sgc_buffered *counts;
    bool bounded;
    size_t slots_left;
    bool cut;
    uint64_t traced;
    sgc_stack work, restoring;
} trial;

SGC_INLINE unsigned colour_of(const void *object) {
    return sgc_header_of(object)->state & COLOUR;
}

SGC_INLINE void paint(void *object, unsigned colour) {
    sgc_header *header = sgc_header_of(object);
    header->state = (uint8_t)((header->state & ~(unsigned)COLOUR) | colour);
}

/* Returns whether the object has just turned gray. */
SGC_INLINE bool make_gray(trial *run, void *object) {
    if ((sgc_header_of(object)->state & (COLOUR | HELD | (run->bounded ? POSTPONED : 0))) != 0) {
        return false;
    }
    size_t slots = sgc_slots_of(run->counts->heap, object).count;
    if (slots > run->slots_left) {
        run->cut = true;
        return false;
    }
    run->slots_left -= slots;
    run->traced++;
    paint(object, GRAY);
    return true;
}

SGC_INLINE bool subtract(void *run, void *object) {
    sgc_count_decrement(object);
    return make_gray(run, object);
}

SGC_INLINE bool restore(void *context, void *object) {
    (void)context;
    sgc_count_increment(object);
    bool tried = colour_of(object) != BLACK;
    paint(object, BLACK);
    return tried;
}

SGC_INLINE bool judge(void *context, void *object) {
    trial *run = context;
    if (colour_of(object) != GRAY) {
        return false;
    }
    if (sgc_header_of(object)->record == 0) {
        paint(object, WHITE);
        return true;
    }
    paint(object, BLACK);
    sgc_push_scan(&run->restoring, object, 0);
    sgc_trace(run->counts->heap, &run->restoring, SIZE_MAX, NULL, restore, sgc_scan_slots, NULL);
    return false;
}

/* Gets each reference from a white object. Its count was taken away in pass 1. */
SGC_INLINE bool condemn(void *context, void *object) {
    trial *run = context;
    sgc_buffered *counts = run->counts;
    if (!sgc_cells_is_live(counts->cells, object)) {
        return false;
    }
    if (colour_of(object) == WHITE) {
        paint(object, DYING);
        counts->tallies.freed_in_cycles++;
        return true;
    }
    if (colour_of(object) == BLACK && sgc_header_of(object)->record == 0) {
        /* The trial stopped short of it, so its slots still count. */
        sgc_count_increment(object);
        sgc_stack_push(&counts->decrements, object);
    } else if (colour_of(object) == BLACK && run->cut) {
        sgc_suspect(counts, object);
    }
    return false;
}

SGC_INLINE void release(void *context, void *object) {
    sgc_buffered_free(((trial *)context)->counts, object);
}

static void run_subtract(trial *run) {
    sgc_trace(run->counts->heap, &run->work, SIZE_MAX, run, subtract, sgc_scan_slots, NULL);
}

static void run_judge(trial *run) {
    sgc_trace(run->counts->heap, &run->work, SIZE_MAX, run, judge, sgc_scan_slots, NULL);
}

static void run_condemn(trial *run) {
    sgc_trace(run->counts->heap, &run->work, SIZE_MAX, run, condemn, sgc_scan_slots, release);
}

static void start_subtract(trial *run, void *candidate) {
    if (make_gray(run, candidate)) {
        sgc_push_scan(&run->work, candidate, 0);
    }
}

static void start_judge(trial *run, void *candidate) {
    sgc_stack_push(&run->work, candidate);
}

static void start_condemn(trial *run, void *candidate) {
    if (colour_of(candidate) == WHITE) {
        sgc_stack_push(&run->work, candidate);
    } else if (!run->cut && !(run->bounded && (sgc_header_of(candidate)->state & POSTPONED) != 0)) {
        sgc_acquit(run->counts, candidate);
    }
}

static size_t next_candidate(const sgc_buffered *counts, size_t from, size_t end) {
    return sgc_bit_find(counts->cells->marks, from, end, true);
}

static void *object_at(const sgc_buffered *counts, size_t bit) {
    size_t block_bits = counts->cells->block_words * 64;
    size_t index = bit / block_bits;
    return sgc_object_in(sgc_block_start(counts->heap, index) +
                         bit % block_bits * counts->cells->blocks[index].cell_bytes);
}

/* Candidates are started a batch at a time, so that the tracing loop can fetch ahead. */
SGC_INLINE void pass(trial *run, size_t first, size_t end, void (*start)(trial *, void *),
                     void (*finish)(trial *)) {
    size_t started = 0;
    for (size_t bit = first; (bit = next_candidate(run->counts, bit, end)) < end; bit++) {
        start(run, object_at(run->counts, bit));
        if (++started % BATCH_CELLS == 0) {
            finish(run);
        }
    }
    finish(run);
}

/* Tries the candidates from `first` up to `end`. Returns false if the trial was cut. */
static bool try_candidates(trial *run, size_t first, size_t end) {
    run->slots_left = run->bounded ? TRIAL_SLOTS : SIZE_MAX;
    run->cut = false;
    pass(run, first, end, start_subtract, run_subtract);
    pass(run, first, end, start_judge, run_judge);
    pass(run, first, end, start_condemn, run_condemn);
    run->counts->search.tried_slots += run->cut ? TRIAL_SLOTS : TRIAL_SLOTS - run->slots_left;
    return !run->cut;
}

static trial open_trial(sgc_buffered *counts, bool bounded) {
    const sgc_stack empty = {.pool = counts->heap->buffers};
    return (trial){.counts = counts, .bounded = bounded, .work = empty, .restoring = empty};
}

static void close_trial(trial *run) {
    run->counts->tallies.traced += run->traced;
    sgc_stack_clear(&run->work);
    sgc_stack_clear(&run->restoring);
}

static size_t end_of_marks(const sgc_buffered *counts) {
    return sgc_blocks_high_water(counts->heap) * counts->cells->block_words * 64;
}

/* A batch that is too much is tried again one by one, and what is too much alone is postponed. */
static void search_step(trial *run, sgc_cycle_search *search, size_t end) {
    size_t first = search->next;
    if (first >= search->singly_until) {
        size_t batch_end = sgc_min(first + BATCH_CELLS, end);
        if (try_candidates(run, first, batch_end)) {
            search->next = batch_end;
        } else {
            search->singly_until = batch_end;
        }
        return;
    }
    if (!try_candidates(run, first, first + 1) &&
        sgc_bit_is_set(run->counts->cells->marks, first)) {
        sgc_header_of(object_at(run->counts, first))->state |= POSTPONED;
    }
    search->next++;
}

bool sgc_cycles_search(sgc_buffered *counts, uint64_t deadline_ns) {
    sgc_cycle_search *search = &counts->search;
    trial run = open_trial(counts, true);
    size_t end = end_of_marks(counts);
    /* Trials may cover the same objects again and again. A search that has cost about as much as
     * one unbounded trial gives up, and the next goes on from there. */
    size_t most_slots = sgc_cells_live_bytes(counts->cells) / 16 + 8 * TRIAL_SLOTS;
    bool in_time = true;
    while (in_time && search->running) {
        search->next = next_candidate(counts, search->next, end);
        if (search->next == end) {
            *search = (sgc_cycle_search){0};
        } else if (search->tried_slots > most_slots) {
            *search =
                (sgc_cycle_search){.next = search->next, .singly_until = search->singly_until};
        } else {
            search_step(&run, search, end);
            in_time = sgc_buffered_decrement(counts, deadline_ns) && sgc_now_ns() < deadline_ns;
        }
    }
    close_trial(&run);
    return !search->running;
}

void sgc_cycles_collect_all(sgc_buffered *counts) {
    trial run = open_trial(counts, false);
    try_candidates(&run, 0, end_of_marks(counts));
    close_trial(&run);
    counts->search = (sgc_cycle_search){0};
}

unsigned sgc_buffered_lost_capabilities(const sgc_options *options) {
    return sgc_option(options, "cycles") == 0 ? SGC_RECLAIMS_CYCLES : 0;
}
