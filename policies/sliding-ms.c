/* The on-the-fly trace as the only collector. Each cycle takes a view, marks from what it holds,
 * reading every object as the view has it, and sweeps all but the objects born since. */
#include <slidegc/sdk.h>

static sgc_progress cycle(void *context, bool full) {
    (void)full;
    sgc_sliding *parts = context;
    uint64_t start_ns = sgc_now_ns();
    sgc_sliding_expect_trace(parts);

    sgc_view_take(parts->view);
    sgc_cells_clear_marks(parts->cells);
    sgc_view_mark(parts->view, parts->crew);
    /* Newborn objects are safe unmarked: their blocks stay closed until the next cycle. */
    sgc_cells_sweep(parts->cells);
    sgc_view_close(parts->view, parts->crew);

    sgc_sliding_report(parts, "trace", start_ns, true);
    return SGC_TRACE_DONE;
}

static bool create(sgc_heap *heap, void *context, sgc_error *error) {
    return sgc_sliding_create(heap, context, &(sgc_sliding_config){.cycle = cycle}, error);
}

static const sgc_option_spec options[] = {SGC_SLIDING_OPTIONS("128"), {0}};
static const sgc_counter_spec counters[] = {SGC_SLIDING_COUNTERS, {0}};

SGC_POLICY(.info = {.name = "sliding-ms",
                    .summary = "on-the-fly mark-sweep of a sliding view",
                    .capabilities = SGC_RECLAIMS | SGC_RECLAIMS_CYCLES | SGC_CONCURRENT |
                                    SGC_ON_THE_FLY,
                    .options = options,
                    .counters = counters},
           .state_bytes = sizeof(sgc_sliding), .create = create, SGC_SLIDING_HOOKS);
