/* Watching a heap: its options, its counters and its events. Any thread may call these. */
#ifndef SLIDEGC_OBSERVE_H
#define SLIDEGC_OBSERVE_H

#include <slidegc/abi.h>
#include <slidegc/catalog.h>

/* Its capabilities are those that the heap's options leave it. */
SGC_API const sgc_policy_info *sgc_heap_policy(const sgc_heap *heap);

/* The common options and then the policy's, by index from 0; NULL past the last. */
SGC_API const sgc_option_spec *sgc_heap_option_spec(const sgc_heap *heap, size_t index);

/* An option's value as it was written, or its default; NULL if there is no such option. */
SGC_API const char *sgc_heap_option_text(const sgc_heap *heap, const char *name);

/* The common counters and then the policy's, by index from 0; NULL past the last. */
SGC_API const sgc_counter_spec *sgc_heap_counter_spec(const sgc_heap *heap, size_t index);

/* A counter's value; 0 if there is no such counter. */
SGC_API uint64_t sgc_heap_counter(const sgc_heap *heap, const char *name);

typedef enum sgc_event_kind {
    SGC_EVENT_COLLECTION,  /* one whole collection or cycle */
    SGC_EVENT_PHASE,       /* a part of one */
    SGC_EVENT_HANDSHAKE,   /* a thread's answer, or the collector's wait for all answers */
    SGC_EVENT_STOP,        /* a thread's share of a stop of all threads, or the whole stop */
    SGC_EVENT_MEMORY_WAIT, /* a thread slowed or waiting until the collector frees memory */
    SGC_EVENT_ASSIST,      /* a thread doing the collector's work */
} sgc_event_kind;

typedef struct sgc_event {
    sgc_event_kind kind;
    const char *name; /* lasts as long as the heap */
    uint64_t start_ns, end_ns;
    /* The mutator that lost this time, or NULL for an event of the collector. The events of one
     * mutator do not overlap, and are reported on its own thread. */
    const sgc_mutator *mutator;
} sgc_event;

/* Called as each event ends, on any thread. It must not block or touch the heap's objects. */
typedef void sgc_observer(void *context, const sgc_event *event);

/* Sets the heap's one observer, which stays until the heap is destroyed. Returns false if the
 * heap has one already. */
SGC_API bool sgc_heap_observe(sgc_heap *heap, sgc_observer *observer, void *context);

#endif
