/* What all policies on the sliding view share: a cell space, the view and its barrier, a paced
 * collector thread, and the hooks that tie them to the mutators. The policy supplies the cycle. */
#ifndef SLIDEGC_SDK_SLIDING_H
#define SLIDEGC_SDK_SLIDING_H

#include <slidegc/sdk/collector.h>
#include <slidegc/sdk/counts.h>
#include <slidegc/sdk/view.h>

/* The policy's state is this, or begins with it. */
typedef struct sgc_sliding {
    sgc_heap *heap;
    sgc_cells *cells;
    sgc_view *view;
    sgc_counts *counts; /* NULL in a policy that only traces */
    sgc_crew *crew;
    sgc_collector *collector;
    size_t live_after_trace;
    size_t reserved[4];
} sgc_sliding;

typedef struct sgc_sliding_config {
    const sgc_counts_config *counts; /* NULL for none */
    /* As in sgc_collector_config. Their context is the policy's state. */
    sgc_progress (*cycle)(void *state, bool full);
    sgc_progress (*slice)(void *state);
    size_t reserved[3];
} sgc_sliding_config;

#define SGC_SLIDING_OPTIONS(default_pack)                                                      \
    {.name = "epoch",                                                                          \
     .kind = SGC_OPTION_SIZE,                                                                  \
     .fallback = "auto",                                                                       \
     .min = 64 << 10,                                                                          \
     .summary = "the most that is allocated between cycles; auto is a third of the headroom"}, \
        SGC_PACK_OPTION(default_pack),                                                         \
        {.name = "workers",                                                                    \
         .kind = SGC_OPTION_INTEGER,                                                           \
         .fallback = "1",                                                                      \
         .min = 1,                                                                             \
         .max = 256,                                                                           \
         .summary = "collector threads"},                                                      \
    {                                                                                          \
        .name = "assist", .kind = SGC_OPTION_FLAG, .fallback = "1",                            \
        .summary = "threads help a collector that is behind, or has no core, in short steps"   \
    }

#define SGC_BACKUP_OPTIONS                                                                  \
    {                                                                                       \
        .name = "trace-at", .kind = SGC_OPTION_INTEGER, .fallback = "50", .max = 100,       \
        .summary = "percent of the room left by the last backup trace that starts the next" \
    }

#define SGC_STICKY_OPTIONS                                                                      \
    {                                                                                           \
        .name = "count-bits", .kind = SGC_OPTION_INTEGER, .fallback = "4", .min = 2,            \
        .max = SGC_COUNT_BITS, .summary = "bits of a count, which sticks when they are all set" \
    }

#define SGC_SLIDING_COUNTERS SGC_VIEW_COUNTERS, SGC_COLLECTOR_COUNTERS

#define SGC_SLIDING_HOOKS                                                                   \
    .local_bytes = sizeof(sgc_view_local), .sizing = SGC_SIZE_CLASSES,                      \
    .packed_bytes = sgc_cells_pack_option, .max_inline_slots = SGC_WHOLE_SLOTS,             \
    .concurrent_threads = sgc_sliding_threads, .attach = sgc_sliding_attach,                \
    .detach = sgc_sliding_detach, .allocate = sgc_sliding_allocate,                         \
    .collect = sgc_sliding_collect, .store = sgc_view_store, .exchange = sgc_view_exchange, \
    .safepoint = sgc_sliding_safepoint, .is_object = sgc_sliding_is_object,                 \
    .each_counted = sgc_sliding_each_counted, .count_of = sgc_sliding_count_of

/* Makes the parts and starts the collector thread. The policy needs SGC_SLIDING_OPTIONS. */
SGC_API bool sgc_sliding_create(sgc_heap *heap, sgc_sliding *sliding,
                                const sgc_sliding_config *config, sgc_error *error);

/* Whether the counted objects have grown enough for a backup trace. Needs SGC_BACKUP_OPTIONS. */
SGC_API bool sgc_sliding_trace_is_due(const sgc_sliding *sliding);

/* Tells the pacer that this cycle traces the whole heap. */
SGC_API void sgc_sliding_expect_trace(sgc_sliding *sliding);

/* The rest of a cycle once its view is taken: updates the counts or, with `trace`, recomputes them;
 * then closes the view and reports. */
SGC_API sgc_progress sgc_sliding_count(sgc_sliding *sliding, bool trace, uint64_t start_ns);

/* sgc_sliding_create with the paper's counts: all new objects are counted, and counts stick. Needs
 * SGC_STICKY_OPTIONS. */
SGC_API bool sgc_sliding_create_sticky(sgc_heap *heap, sgc_sliding *sliding,
                                       sgc_progress (*cycle)(void *state, bool full),
                                       sgc_error *error);

/* Reports a cycle, after sgc_view_close, or the end of a trace in slices. */
SGC_API void sgc_sliding_report(sgc_sliding *sliding, const char *name, uint64_t start_ns,
                                bool full);

SGC_API unsigned sgc_sliding_threads(const sgc_options *options);
SGC_API void sgc_sliding_attach(sgc_mutator *m);
SGC_API void sgc_sliding_detach(sgc_mutator *m);
SGC_API void *sgc_sliding_allocate(sgc_mutator *m, const sgc_request *request);
SGC_API bool sgc_sliding_collect(sgc_mutator *m, sgc_reason reason);
SGC_API void sgc_sliding_safepoint(sgc_mutator *m);
SGC_API bool sgc_sliding_is_object(void *state, const void *address);
SGC_API bool sgc_sliding_each_counted(void *state, sgc_object_visitor *visit, void *context);
SGC_API size_t sgc_sliding_count_of(void *state, const void *object);

#endif
