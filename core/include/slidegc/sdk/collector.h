/* A collector thread that runs a policy's cycles beside the mutators, and paces the two.
 *
 * A cycle starts when the threads have taken a share of the headroom. If they would use up the
 * rest before it ends, each is slowed in small, even steps. An idle collector sleeps. */
#ifndef SLIDEGC_SDK_COLLECTOR_H
#define SLIDEGC_SDK_COLLECTOR_H

#include <slidegc/sdk/crew.h>

typedef struct sgc_collector sgc_collector;

/* Where the trace of the whole heap stands after a cycle or a slice. */
typedef enum sgc_progress {
    SGC_NO_TRACE,
    SGC_TRACE_CONTINUES, /* the collector thread will call `slice` between cycles */
    SGC_TRACE_DONE,
} sgc_progress;

/* Each is called on the collector thread, with `context`. */
typedef struct sgc_collector_config {
    /* With `full`, a thread waits for a trace that begins in this cycle. It is never set while a
     * trace continues. */
    sgc_progress (*cycle)(void *context, bool full);
    sgc_progress (*slice)(void *context); /* a millisecond or two of work */
    size_t (*headroom)(void *context);    /* what the threads can still allocate */
    void *context;
    size_t epoch_bytes; /* the most that they allocate before a cycle starts; 0 for no bound */
    sgc_crew *crew;     /* whose jobs a thread helps with before it is made to wait; may be NULL */
    size_t reserved[3];
} sgc_collector_config;

#define SGC_COLLECTOR_COUNTERS                                                                    \
    {.name = "assist_steps", .summary = "short steps of the collector's work that a thread did"}, \
        {.name = "paced_waits",                                                                   \
         .summary = "short waits that slowed a thread to the collector's pace"},                  \
    {                                                                                             \
        .name = "memory_stalls",                                                                  \
        .summary = "waits for a cycle to end, by a thread that found no room"                     \
    }

/* Start it last in `create`: it is stopped before the parts that were made earlier go. */
SGC_API sgc_collector *sgc_collector_start(sgc_heap *heap, const sgc_collector_config *config,
                                           sgc_error *error);

/* Notes memory that a thread has taken, and starts a cycle if one is due. */
SGC_API void sgc_collector_charge(sgc_collector *collector, size_t bytes);

/* The same, and then slows the thread if the collector is behind. It is a safepoint. */
SGC_API void sgc_collector_pace(sgc_collector *collector, sgc_mutator *m, size_t bytes);

/* For the `collect` hook: waits, parked, for the next cycle to end, which may be running already.
 * With SGC_FULL, it waits for a trace that begins after the call. */
SGC_API void sgc_collector_await(sgc_collector *collector, sgc_mutator *m, sgc_reason reason);

/* From `cycle`: this one traces about `live_bytes` before it frees anything. */
SGC_API void sgc_collector_expect_trace(sgc_collector *collector, size_t live_bytes);

#endif
