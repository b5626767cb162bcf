#include <slidegc/sdk/sliding.h>
#include <slidegc/sdk/threads.h>

enum {
    OPENING_DISCOUNT = 8,
    LOG_WEIGHT = 3, /* the collector makes work lists of a log, up to twice its size */
};

static size_t headroom(void *state) {
    return sgc_cells_headroom(((sgc_sliding *)state)->cells);
}

unsigned sgc_sliding_threads(const sgc_options *options) {
    return (unsigned)sgc_option(options, "workers");
}

bool sgc_sliding_create(sgc_heap *heap, sgc_sliding *sliding, const sgc_sliding_config *config,
                        sgc_error *error) {
    sliding->heap = heap;
    sliding->cells = sgc_cells_create(heap, error);
    if (sliding->cells == NULL) {
        return false;
    }
    bool lists_births = config->counts != NULL && config->counts->counts_all_new;
    sliding->view = sgc_view_create(sliding->cells, lists_births, error);
    sliding->crew = sgc_crew_create(heap, sgc_sliding_threads(heap->options),
                                    sgc_option(heap->options, "assist") != 0, error);
    if (sliding->view == NULL || sliding->crew == NULL) {
        return false;
    }
    if (config->counts != NULL) {
        sliding->counts = sgc_counts_create(sliding->view, sliding->crew, config->counts, error);
        if (sliding->counts == NULL) {
            return false;
        }
    }
    sgc_collector_config work = {.cycle = config->cycle,
                                 .slice = config->slice,
                                 .headroom = headroom,
                                 .context = sliding,
                                 .crew = sliding->crew,
                                 .epoch_bytes = sgc_option(heap->options, "epoch")};
    sliding->collector = sgc_collector_start(heap, &work, error);
    return sliding->collector != NULL;
}

bool sgc_sliding_create_sticky(sgc_heap *heap, sgc_sliding *sliding,
                               sgc_progress (*cycle)(void *state, bool full), sgc_error *error) {
    const sgc_counts_config sticky = {
        .sticky_bits = (unsigned)sgc_option(heap->options, "count-bits"), .counts_all_new = true};
    return sgc_sliding_create(heap, sliding,
                              &(sgc_sliding_config){.counts = &sticky, .cycle = cycle}, error);
}

bool sgc_sliding_trace_is_due(const sgc_sliding *sliding) {
    size_t room = sgc_excess(sgc_heap_capacity(sliding->heap), sliding->live_after_trace);
    size_t growth = sgc_excess(sgc_cells_live_bytes(sliding->cells), sliding->live_after_trace);
    return growth >= room / 100 * sgc_option(sliding->heap->options, "trace-at");
}

void sgc_sliding_expect_trace(sgc_sliding *sliding) {
    sgc_collector_expect_trace(sliding->collector, sgc_cells_live_bytes(sliding->cells));
}

void sgc_sliding_report(sgc_sliding *sliding, const char *name, uint64_t start_ns, bool full) {
    size_t live = sgc_cells_live_bytes(sliding->cells);
    sliding->live_after_trace = full ? live : sgc_min(sliding->live_after_trace, live);
    sgc_collection_end(
        sliding->heap,
        &(sgc_collection){.name = name, .start_ns = start_ns, .full = full, .live_bytes = live});
}

sgc_progress sgc_sliding_count(sgc_sliding *sliding, bool trace, uint64_t start_ns) {
    if (trace) {
        sgc_sliding_expect_trace(sliding);
        sgc_counts_recompute(sliding->counts);
    } else {
        sgc_counts_update(sliding->counts);
    }
    sgc_view_close(sliding->view, sliding->crew);
    sgc_sliding_report(sliding, trace ? "backup trace" : "count", start_ns, trace);
    return trace ? SGC_TRACE_DONE : SGC_NO_TRACE;
}

static sgc_collector *collector_of(const sgc_mutator *m) {
    return ((sgc_sliding *)m->policy)->collector;
}

/* The blocks and buffers that the thread has taken since it last paid. */
static size_t settle_debt(sgc_mutator *m) {
    sgc_view_local *local = m->local;
    size_t log_bytes = LOG_WEIGHT * local->logged_bytes + local->cells.listed_bytes;
    local->cells.classes[SGC_BUFFER_CLASS].wanted_bytes += log_bytes;
    size_t bytes = local->cells.taken_bytes + log_bytes;
    local->cells.taken_bytes = local->cells.opening_bytes = local->cells.listed_bytes = 0;
    local->logged_bytes = 0;
    return bytes;
}

void sgc_sliding_attach(sgc_mutator *m) {
    sgc_view_attach(((sgc_sliding *)m->policy)->view, m);
}

void sgc_sliding_detach(sgc_mutator *m) {
    sgc_view_detach(m);
    sgc_collector_charge(collector_of(m), settle_debt(m));
}

void *sgc_sliding_allocate(sgc_mutator *m, const sgc_request *request) {
    void *object = sgc_view_allocate(m, request);
    /* The new object has no root yet, so any wait comes at the next safepoint. */
    if (((sgc_view_local *)m->local)->cells.taken_bytes != 0) {
        sgc_request_safepoint(m);
    }
    return object;
}

void sgc_sliding_safepoint(sgc_mutator *m) {
    sgc_view_replenish(m);
    /* Each flip makes a thread take new blocks. At full price, in a tight heap, those alone would
     * make the next cycle due, and the thread would get nowhere. */
    sgc_cells_local *cells = &((sgc_view_local *)m->local)->cells;
    cells->taken_bytes -= cells->opening_bytes - cells->opening_bytes / OPENING_DISCOUNT;
    sgc_collector_pace(collector_of(m), m, settle_debt(m));
}

bool sgc_sliding_collect(sgc_mutator *m, sgc_reason reason) {
    sgc_collector_await(collector_of(m), m, reason);
    return true;
}

bool sgc_sliding_is_object(void *state, const void *address) {
    return sgc_cells_is_object(((sgc_sliding *)state)->cells, address);
}

bool sgc_sliding_each_counted(void *state, sgc_object_visitor *visit, void *context) {
    sgc_counts *counts = ((sgc_sliding *)state)->counts;
    return counts != NULL && sgc_counts_each(counts, visit, context);
}

size_t sgc_sliding_count_of(void *state, const void *object) {
    return sgc_counts_of(((sgc_sliding *)state)->counts, object);
}
