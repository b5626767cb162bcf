/* Young objects are traced and only old ones counted, on one sliding view.
 *
 * A new object is first touched when an increment reaches it, so the many that die young cost
 * nothing, cycles included. Old cycles are left to a backup trace, which runs in slices so that
 * counting goes on freeing memory meanwhile. */
#include <slidegc/sdk.h>

typedef struct state {
    sgc_sliding parts;
    uint64_t trace_start_ns;
} state;

static sgc_progress cycle(void *context, bool full) {
    state *self = context;
    sgc_sliding *parts = &self->parts;
    uint64_t start_ns = sgc_now_ns();

    sgc_view_take(parts->view);
    sgc_sliding_count(parts, false, start_ns);

    if (!sgc_counts_is_tracing(parts->counts) && (full || sgc_sliding_trace_is_due(parts))) {
        self->trace_start_ns = sgc_now_ns();
        sgc_counts_start_trace(parts->counts);
    }
    return sgc_counts_is_tracing(parts->counts) ? SGC_TRACE_CONTINUES : SGC_NO_TRACE;
}

static sgc_progress slice(void *context) {
    state *self = context;
    sgc_progress progress = sgc_counts_trace_slice(self->parts.counts);
    if (progress == SGC_TRACE_DONE) {
        sgc_sliding_report(&self->parts, "backup trace", self->trace_start_ns, true);
    }
    return progress;
}

static bool create(sgc_heap *heap, void *context, sgc_error *error) {
    /* Counts change under a trace in slices, so it could not repair stuck ones. */
    const sgc_counts_config exact = {.sticky_bits = 0, .counts_all_new = false};
    const sgc_sliding_config config = {.counts = &exact, .cycle = cycle, .slice = slice};
    return sgc_sliding_create(heap, context, &config, error);
}

static const sgc_option_spec options[] = {SGC_SLIDING_OPTIONS("128"), SGC_BACKUP_OPTIONS, {0}};
static const sgc_counter_spec counters[] = {SGC_SLIDING_COUNTERS, SGC_COUNTS_COUNTERS, {0}};

SGC_POLICY(.info = {.name = "sliding-gen",
                    .summary = "on-the-fly; traces young objects and counts old ones",
                    .capabilities = SGC_RECLAIMS | SGC_RECLAIMS_CYCLES | SGC_CONCURRENT |
                                    SGC_ON_THE_FLY,
                    .options = options,
                    .counters = counters},
           .state_bytes = sizeof(state), .create = create, SGC_SLIDING_HOOKS);
