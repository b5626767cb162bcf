/* What the files of the sliding view share. */
#ifndef SLIDEGC_CORE_VIEW_H
#define SLIDEGC_CORE_VIEW_H

#include <slidegc/sdk/records.h>
#include <slidegc/sdk/threads.h>
#include <stdatomic.h>

/* Each handshake moves the threads to the next of these. */
typedef enum sgc_phase {
    SGC_PHASE_IDLE,
    SGC_PHASE_SNOOPING,
    SGC_PHASE_FLIPPED,
    SGC_PHASE_SETTLED,
    SGC_PHASE_REINFORCED,
} sgc_phase;

/* A queue for each stretch of an epoch. The collector empties one only while no thread is in that
 * stretch, so it never waits for a thread that is half-way through putting. */
typedef enum sgc_stretch {
    SGC_LOGGED_EARLY,  /* while some threads may still be in the old epoch */
    SGC_LOGGED_WINDOW, /* in the rest of the handshakes */
    SGC_LOGGED_LATE,
    SGC_STRETCHES,
} sgc_stretch;

typedef struct sgc_view_state {
    sgc_view head;
    _Atomic unsigned
        stage; /* phase << 8 | epoch: where the threads are, or are being asked to be */
    /* The threads that logged in each epoch. Relaxed: a thread adds itself before it answers the
     * flip or leaves the registry, and the collector reads after the next handshake. */
    _Atomic size_t loggers[SGC_EPOCHS];
    bool lists_births;
    sgc_stack kept; /* the present epoch's records up to the last handshake, consolidated */
    sgc_queue *logs[SGC_STRETCHES];
    sgc_queue *held;
    sgc_queue *births[SGC_EPOCHS];
    sgc_counter *records, *snoops;
} sgc_view_state;

static inline sgc_view_state *sgc_view_state_of(const sgc_view *view) {
    return (sgc_view_state *)view;
}

/* Release pairs with the acquire in sgc_view_correction, for the record's values. */
static inline void sgc_name_record(const sgc_view *view, sgc_header *header,
                                   const sgc_record *record) {
    size_t offset = (size_t)((const char *)record - view->heap->base);
    __atomic_store_n(&header->record, (uint32_t)(offset >> view->record_shift), __ATOMIC_RELEASE);
}

/* The answer to every handshake: moves the thread to the view's stage. */
void sgc_view_catch_up(void *view, sgc_mutator *m);

/* Gives one of a mutator's stacks a new buffer. It takes a lock only if no spare is left, which
 * needs a whole buffer's worth of stores since the last safepoint. */
void sgc_view_refill(sgc_mutator *m, sgc_stack *stack);

#endif
