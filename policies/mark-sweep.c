/* Stop-the-world mark-sweep. The thread that finds the heap full stops the others and marks from
 * the roots. Sweeping is lazy: the marks become the map of live cells, and threads find and zero
 * the gaps as they allocate. */
#include <slidegc/sdk.h>

typedef struct state {
    sgc_cells *cells;
    sgc_counter *references;
} state;

static bool create(sgc_heap *heap, void *context, sgc_error *error) {
    state *self = context;
    self->cells = sgc_cells_create(heap, error);
    self->references = sgc_counter_named(heap, "traced_references");
    return self->cells != NULL;
}

static void attach(sgc_mutator *m) {
    const state *self = m->policy;
    sgc_cells_attach(self->cells, m->local, m->runs);
}

static void detach(sgc_mutator *m) {
    sgc_cells_retire(m->local, 0);
}

static void *allocate(sgc_mutator *m, const sgc_request *request) {
    return sgc_cells_allocate(m->local, m, request);
}

static void take_blocks(void *context, sgc_mutator *m) {
    (void)context;
    sgc_cells_retire(m->local, 0);
}

static bool collect(sgc_mutator *m, sgc_reason reason) {
    const state *self = m->policy;
    sgc_heap *heap = m->heap;
    if (!sgc_world_stop(m, reason)) {
        return false;
    }
    uint64_t start_ns = sgc_now_ns();
    sgc_each_mutator(heap, take_blocks, NULL);

    sgc_stack work = {.pool = heap->buffers};
    sgc_cells_clear_marks(self->cells);
    sgc_each_root(heap, sgc_push_root, &work);
    sgc_counter_add(self->references, sgc_cells_mark_from(self->cells, &work));
    sgc_stack_clear(&work);
    uint64_t marked_ns = sgc_phase_end(heap, "mark", start_ns);

    sgc_cells_sweep(self->cells);
    sgc_cells_reopen(self->cells, 0);
    sgc_phase_end(heap, "sweep", marked_ns);

    sgc_collection_end(heap, &(sgc_collection){.name = "mark-sweep",
                                               .start_ns = start_ns,
                                               .full = true,
                                               .live_bytes = sgc_cells_live_bytes(self->cells)});
    sgc_world_resume(heap);
    return true;
}

static bool is_object(void *context, const void *address) {
    const state *self = context;
    return sgc_cells_is_object(self->cells, address);
}

static const char *barrier(const sgc_options *options) {
    return sgc_option(options, "tag-test") != 0 ? "tag" : "none";
}

static const sgc_option_spec options[] = {
    SGC_PACK_OPTION("0"),
    {.name = "tag-test",
     .kind = SGC_OPTION_FLAG,
     .fallback = "0",
     .summary = "adds the default barrier's test to each store, to measure what it costs"},
    {0}};
static const sgc_counter_spec counters[] = {
    {.name = "traced_references", .summary = "references that marking followed"}, {0}};

SGC_POLICY(.info = {.name = "mark-sweep",
                    .summary = "stop-the-world mark-sweep with lazy sweeping",
                    .capabilities = SGC_RECLAIMS | SGC_RECLAIMS_CYCLES,
                    .options = options,
                    .counters = counters},
           .state_bytes = sizeof(state), .local_bytes = sizeof(sgc_cells_local),
           .sizing = SGC_SIZE_CLASSES, .packed_bytes = sgc_cells_pack_option,
           .choose_barrier = barrier, .create = create, .attach = attach, .detach = detach,
           .allocate = allocate, .collect = collect, .is_object = is_object);
