/* What the files of this folder share: the state byte of a header, single changes to it, and the
 * running of a pass as a job of the crew.
 *
 * Each pass is compiled twice. In a step that runs alone, the state is plain memory. In shared
 * steps every change is a compare-and-swap, with acquire and release so that the hand which frees
 * an object comes after all that touched it. */
#ifndef SLIDEGC_CORE_COUNTS_H
#define SLIDEGC_CORE_COUNTS_H

#include "memory/map.h"

#include <pthread.h>
#include <slidegc/sdk/counts.h>
#include <slidegc/sdk/records.h>

/* An object is garbage when its whole state is zero. */
enum {
    COUNT_MASK = (1 << SGC_COUNT_BITS) - 1,
    SPILLED = 0x10, /* the side table has more of the count */
    HELD = 0x20,    /* on the `held` list; also set on an object that is being freed */
    QUEUED = 0x40,  /* the trace in slices has yet to scan it, so its cell may not be reused */
};

typedef enum sgc_trace_stage {
    SGC_NOT_TRACING,
    SGC_MARKING,
    SGC_UNLINKING, /* taking back the counts that garbage gave to marked objects */
    SGC_SWEEPING,
} sgc_trace_stage;

typedef enum sgc_tally {
    SGC_INCREMENTS_DONE,
    SGC_DECREMENTS_DONE,
    SGC_OBJECTS_COUNTED,
    SGC_OBJECTS_FREED,
    SGC_OBJECTS_TRACED,
    SGC_BYTES_SWEPT,
    SGC_OVERFLOWS,
    SGC_TALLIES,
} sgc_tally;

typedef enum sgc_list {
    SGC_INCREMENTS,
    SGC_DECREMENTS,
    SGC_HELD,
    SGC_ZERO_COUNTS, /* objects that may be garbage although no decrement will say so */
    SGC_WAITING,     /* newborn objects with a count, whose slots the next view will have */
    SGC_QUEUED,      /* scans of QUEUED objects */
    SGC_CHANGED,     /* blocks in which shared steps freed cells */
    SGC_LISTS,
} sgc_list;

/* What one hand adds to the lists, until they are gathered. */
typedef struct sgc_clerk {
    _Alignas(64) sgc_stack lists[SGC_LISTS];
    uint64_t tallies[SGC_TALLIES];
} sgc_clerk;

/* A map grows all at once, and a mutator may be the one that takes that step. */
#define SGC_SPILL_SHARDS 128

struct sgc_counts {
    sgc_heap *heap;
    sgc_cells *cells;
    sgc_view *view;
    sgc_crew *crew;
    sgc_counter *counters[SGC_TALLIES];
    bool counts_all_new;
    bool sticks;
    uint8_t largest; /* count that the header holds */
    sgc_trace_stage stage;

    sgc_clerk *clerks;
    sgc_stack lists[SGC_LISTS];
    sgc_stack tracing; /* the work of the trace in slices */

    pthread_mutex_t spill_lock; /* guards `spills`, and every change of SPILLED */
    sgc_map spills[SGC_SPILL_SHARDS];
};

/* Freed objects wait here until a step ends or there are this many. By then their bitmap words are
 * in the cache, and neighbours in one word share a write. */
#define SGC_FREES_PER_BURST 32

/* One step. It lives in registers, which stores to state bytes cannot be taken to change. */
typedef struct sgc_pass {
    sgc_counts *counts;
    sgc_cells *cells;
    sgc_view *view;
    sgc_stack *lists;
    sgc_trace_stage stage;
    uint8_t largest;
    bool sticks;
    bool shared;
    sgc_cell_bit *frees;
    size_t free_count;
    uint64_t tallies[SGC_TALLIES];
} sgc_pass;

SGC_INLINE void sgc_finish_frees(sgc_pass *pass) {
    for (size_t i = 0; i < pass->free_count; i++) {
        if (pass->stage != SGC_NOT_TRACING) {
            sgc_cells_clear(pass->cells->marks, pass->frees[i], pass->shared);
        }
        sgc_cells_free_bits(pass->cells, pass->frees[i],
                            pass->shared ? &pass->lists[SGC_CHANGED] : NULL);
    }
    pass->free_count = 0;
}

SGC_INLINE void sgc_free(sgc_pass *pass, void *object) {
    sgc_cell_bit bits = sgc_cells_discard(pass->cells, object);
    pass->tallies[SGC_OBJECTS_FREED]++;
    if (pass->free_count > 0 && pass->frees[pass->free_count - 1].word == bits.word) {
        pass->frees[pass->free_count - 1].mask |= bits.mask;
        pass->frees[pass->free_count - 1].rest |= bits.rest;
        return;
    }
    if (pass->free_count == SGC_FREES_PER_BURST) {
        sgc_finish_frees(pass);
    }
    __builtin_prefetch(&pass->cells->live[bits.word]);
    pass->frees[pass->free_count++] = bits;
}

typedef void sgc_pass_body(sgc_pass *pass, sgc_stack *work);

SGC_INLINE void sgc_run_pass(sgc_counts *counts, sgc_hand *hand, bool shared, sgc_pass_body *body) {
    sgc_clerk *clerk = &counts->clerks[hand->index];
    sgc_cell_bit frees[SGC_FREES_PER_BURST];
    sgc_pass pass = {.counts = counts,
                     .cells = counts->cells,
                     .view = counts->view,
                     .lists = clerk->lists,
                     .stage = counts->stage,
                     .largest = counts->largest,
                     .sticks = counts->sticks,
                     .shared = shared,
                     .frees = frees};
    body(&pass, &hand->work);
    sgc_finish_frees(&pass);
#pragma GCC unroll 8
    for (size_t i = 0; i < SGC_TALLIES; i++) {
        clerk->tallies[i] += pass.tallies[i];
    }
}

/* Defines a job's step from an inline sgc_pass_body. */
#define SGC_COUNTING_STEP(name, body)                \
    static void name(void *counts, sgc_hand *hand) { \
        if (hand->alone) {                           \
            sgc_run_pass(counts, hand, false, body); \
        } else {                                     \
            sgc_run_pass(counts, hand, true, body);  \
        }                                            \
    }

typedef void sgc_counting_step(void *counts, sgc_hand *hand);

/* Runs a job over a stack of references, or over a log's buffers, one for each step. */
void sgc_counts_run(sgc_counts *counts, sgc_stack *work, sgc_counting_step *step);
void sgc_counts_run_buffers(sgc_counts *counts, sgc_stack *log, sgc_counting_step *step);

/* Fills `work` with an entry for each run of SGC_BLOCKS_PER_STEP blocks. */
#define SGC_BLOCKS_PER_STEP 8
void sgc_counts_list_blocks(const sgc_counts *counts, sgc_stack *work);

SGC_INLINE size_t sgc_first_block_of(const void *entry) {
    return ((uintptr_t)entry / 2 - 1) * SGC_BLOCKS_PER_STEP;
}

/* Between jobs: one list, with all that the hands added to it. */
sgc_stack *sgc_counts_gather(sgc_counts *counts, sgc_list list);

/* Adds the tallies to the heap's counters, and gives back what is idle. */
void sgc_counts_report(sgc_counts *counts);

/* Before an update: makes the trace's work safe from the frees to come. */
void sgc_counts_suspend_trace(sgc_counts *counts);

/* An increment of a full count, and a decrement of a spilled count's last unit in the header. They
 * return false, and do nothing, if another hand got there first. */
bool sgc_counts_spill(sgc_counts *counts, void *object);
bool sgc_counts_unspill(sgc_counts *counts, void *object);
void sgc_counts_forget_spill(sgc_counts *counts, void *object);
size_t sgc_counts_spilled(const sgc_counts *counts, const void *object);

/* Between jobs: empties the side table, or frees those of its shards that are empty. */
void sgc_counts_clear_spills(sgc_counts *counts);
void sgc_counts_trim_spills(sgc_counts *counts);

void sgc_counts_underflow(const void *object) __attribute__((noreturn));

SGC_INLINE uint8_t *sgc_state_byte(const void *object) {
    return &sgc_header_of(object)->state;
}

SGC_INLINE uint8_t sgc_read_state(const sgc_pass *pass, const void *object) {
    return pass->shared ? __atomic_load_n(sgc_state_byte(object), __ATOMIC_ACQUIRE)
                        : *sgc_state_byte(object);
}

/* Fails, with the present state in `*seen`, if another hand changed it. */
SGC_INLINE bool sgc_change_state(const sgc_pass *pass, void *object, uint8_t *seen, unsigned next) {
    if (pass->shared) {
        SGC_NAMED_RACE_WINDOW("before counting", 1024);
        return __atomic_compare_exchange_n(sgc_state_byte(object), seen, (uint8_t)next, true,
                                           __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);
    }
    *sgc_state_byte(object) = (uint8_t)next;
    return true;
}

/* Returns the state before. */
SGC_INLINE uint8_t sgc_set_flag(const sgc_pass *pass, sgc_header *header, uint8_t flag) {
    if (pass->shared) {
        return __atomic_fetch_or(&header->state, flag, __ATOMIC_ACQ_REL);
    }
    uint8_t before = header->state;
    header->state = before | flag;
    return before;
}

/* Returns the state before. */
SGC_INLINE uint8_t sgc_count_up(sgc_pass *pass, void *object) {
    pass->tallies[SGC_INCREMENTS_DONE]++;
    for (uint8_t state = sgc_read_state(pass, object);;) {
        unsigned count = state & COUNT_MASK;
        if (SGC_LIKELY(count != pass->largest)) {
            if (sgc_change_state(pass, object, &state, state + 1U)) {
                pass->tallies[SGC_OVERFLOWS] += pass->sticks && count + 1 == pass->largest;
                return state;
            }
        } else if (pass->sticks || sgc_counts_spill(pass->counts, object)) {
            return state;
        } else {
            state = sgc_read_state(pass, object);
        }
    }
}

/* Returns whether that made the object garbage, in which case its state becomes `last_state`. */
SGC_INLINE bool sgc_count_down(sgc_pass *pass, void *object, uint8_t last_state) {
    pass->tallies[SGC_DECREMENTS_DONE]++;
    for (uint8_t state = sgc_read_state(pass, object);;) {
        /* This is the only reference, so no other hand can be here. */
        if (state == 1) {
            __atomic_store_n(sgc_state_byte(object), last_state, __ATOMIC_RELAXED);
            return true;
        }
        unsigned count = state & COUNT_MASK;
        if (SGC_UNLIKELY(count == 0)) {
            sgc_counts_underflow(object);
        }
        if (SGC_UNLIKELY(count == 1 && (state & SPILLED) != 0)) {
            if (sgc_counts_unspill(pass->counts, object)) {
                return false;
            }
            state = sgc_read_state(pass, object);
        } else if ((count == pass->largest && pass->sticks) ||
                   sgc_change_state(pass, object, &state, state - 1U)) {
            return false;
        }
    }
}

/* Returns false if the object was marked already. */
SGC_INLINE bool sgc_mark(sgc_pass *pass, void *object) {
    return pass->shared ? sgc_cells_mark_shared(pass->cells, object)
                        : sgc_cells_mark(pass->cells, object);
}

/* A thread of the old epoch can store a newborn object into the view. The object gets its count
 * now, but its slots are in no view yet, so it is held until the next. */
SGC_INLINE void sgc_wait_for_next_view(sgc_pass *pass, void *object) {
    sgc_set_flag(pass, sgc_header_of(object), HELD);
    sgc_stack_push(&pass->lists[SGC_HELD], object);
    sgc_stack_push(&pass->lists[SGC_WAITING], object);
}

/* Marks an object for the trace in slices, and queues it for scanning. */
SGC_INLINE void sgc_shade(sgc_pass *pass, void *object) {
    if (sgc_mark(pass, object)) {
        pass->tallies[SGC_OBJECTS_TRACED]++;
        sgc_set_flag(pass, sgc_header_of(object), QUEUED);
        sgc_push_scan(&pass->lists[SGC_QUEUED], object, 0);
    }
}

#endif
