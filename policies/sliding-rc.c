/* Levanoni and Petrank, "An On-the-Fly Reference Counting Garbage Collector for Java" (2001).
 *
 * Every new object is counted and goes into the zero count table. Counts are small and stick. Now
 * and then a cycle traces its view instead, which frees cycles and recomputes the counts. */
#include <slidegc/sdk.h>

static sgc_progress cycle(void *context, bool full) {
    sgc_sliding *parts = context;
    uint64_t start_ns = sgc_now_ns();
    sgc_view_take(parts->view);
    return sgc_sliding_count(parts, full || sgc_sliding_trace_is_due(parts), start_ns);
}

static bool create(sgc_heap *heap, void *context, sgc_error *error) {
    return sgc_sliding_create_sticky(heap, context, cycle, error);
}

static const sgc_option_spec options[] = {
    SGC_SLIDING_OPTIONS("0"), SGC_BACKUP_OPTIONS, SGC_STICKY_OPTIONS, {0}};
static const sgc_counter_spec counters[] = {SGC_SLIDING_COUNTERS, SGC_COUNTS_COUNTERS, {0}};

SGC_POLICY(.info = {.name = "sliding-rc",
                    .summary = "on-the-fly reference counting with a backup trace",
                    .capabilities = SGC_RECLAIMS | SGC_RECLAIMS_CYCLES | SGC_CONCURRENT |
                                    SGC_ON_THE_FLY,
                    .options = options,
                    .counters = counters},
           .state_bytes = sizeof(sgc_sliding), .create = create, SGC_SLIDING_HOOKS);
