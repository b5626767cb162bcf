/* Deferred reference counting: the RC of Blackburn and McKinley (2002). Every store to a slot
 * buffers an increment and a decrement, and roots are ignored between collections. A collection
 * comes after each epoch of allocation, or when the buffers pass their limit. */
#include <slidegc/sdk.h>

typedef struct state {
    sgc_cells *cells;
    sgc_buffered *counts;
} state;

static bool create(sgc_heap *heap, void *context, sgc_error *error) {
    state *self = context;
    size_t epoch_bytes = sgc_option(heap->options, "epoch");
    self->cells = sgc_cells_create(heap, error);
    self->counts =
        self->cells != NULL ? sgc_buffered_create(self->cells, epoch_bytes, error) : NULL;
    return self->counts != NULL;
}

static void attach(sgc_mutator *m) {
    const state *self = m->policy;
    sgc_buffered_attach(self->counts, m);
    m->birth = SGC_BIRTH_COUNT;
    sgc_set_fast_tag(m, SGC_TAG_NEVER);
}

static void store(sgc_mutator *m, void *object, void *slot, void *value) {
    (void)object;
    SGC_RACE_WINDOW(256);
    sgc_buffered_note(m, sgc_slot_swap(slot, value), value);
}

static bool exchange(sgc_mutator *m, void *object, void *slot, void *expected, void *desired) {
    (void)object;
    bool stored = sgc_slot_exchange(slot, expected, desired);
    if (stored) {
        sgc_buffered_note(m, expected, desired);
    }
    return stored;
}

static bool collect(sgc_mutator *m, sgc_reason reason) {
    const state *self = m->policy;
    if (!sgc_world_stop(m, reason)) {
        return false;
    }
    uint64_t start_ns = sgc_now_ns();
    sgc_buffered_increment(self->counts);
    sgc_buffered_finish(self->counts, reason, "counts", start_ns);
    sgc_world_resume(m->heap);
    return true;
}

static void safepoint(sgc_mutator *m) {
    const state *self = m->policy;
    if (sgc_buffered_is_due(self->counts)) {
        collect(m, SGC_FOR_ALLOCATION);
    }
}

static void detach(sgc_mutator *m) {
    safepoint(m);
    sgc_buffered_detach(m);
}

static bool is_object(void *context, const void *address) {
    return sgc_cells_is_object(((state *)context)->cells, address);
}

static bool each_counted(void *context, sgc_object_visitor *visit, void *visitor_context) {
    return sgc_buffered_each(((state *)context)->counts, visit, visitor_context);
}

static const sgc_option_spec options[] = {
    {.name = "epoch",
     .kind = SGC_OPTION_SIZE,
     .fallback = "4M",
     .min = 64 << 10,
     .summary = "the most that is allocated between collections"},
    SGC_BUFFERED_OPTIONS,
    {0}};

static const sgc_counter_spec counters[] = {SGC_BUFFERED_COUNTERS, {0}};

SGC_POLICY(.info = {.name = "deferred-rc",
                    .summary = "buffered reference counts, with trial deletion for cycles",
                    .capabilities = SGC_RECLAIMS | SGC_RECLAIMS_CYCLES,
                    .options = options,
                    .counters = counters},
           .state_bytes = sizeof(state), .local_bytes = sizeof(sgc_buffered_local),
           .sizing = SGC_SIZE_CLASSES, .barrier = "counting", .create = create, .attach = attach,
           .detach = detach, .allocate = sgc_buffered_allocate, .collect = collect, .store = store,
           .exchange = exchange, .safepoint = safepoint, .is_object = is_object,
           .each_counted = each_counted, .count_of = sgc_buffered_count_of,
           .lost_capabilities = sgc_buffered_lost_capabilities);
