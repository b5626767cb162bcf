/* The mutators' side of a generational policy: where objects are born, and which barrier runs. */
#include <slidegc/sdk/generations.h>
#include <slidegc/sdk/threads.h>

const char *sgc_generations_barrier(const sgc_options *options) {
    /* In the order of the options' choices. */
    static const char *const kinds[][3] = {{"slot-inline", "slot-partial", "slot-call"},
                                           {"object-inline", "object-partial", "object-call"},
                                           {"none", "none", "none"}};
    return sgc_option(options, "count-stores") != 0
               ? "tag"
               : kinds[sgc_option(options, "barrier")][sgc_option(options, "placement")];
}

void sgc_generations_attach(sgc_mutator *m) {
    const sgc_generations *parts = m->policy;
    sgc_generations_local *local = m->local;
    local->young.space = parts->nursery;
    sgc_cells_attach(parts->config.cells, &local->old, m->runs);
    sgc_remembered_attach(parts->remembered, &local->remembered, m);
    bool counting = sgc_option(m->heap->options, "count-stores") != 0;
    sgc_set_fast_tag(m, counting ? SGC_TAG_NEVER : SGC_TAG_UNWATCHED);
}

static void *allocate_old(sgc_mutator *m, const sgc_request *request) {
    sgc_generations *parts = m->policy;
    sgc_generations_local *local = m->local;
    void *object = sgc_cells_allocate(&local->old, m, request);
    if (object != NULL) {
        sgc_header_of(object)->tag = parts->old_tag;
    }
    if (local->old.taken_bytes != 0) {
        sgc_counter_add(&parts->born_old_bytes, local->old.taken_bytes);
        local->old.taken_bytes = 0;
    }
    return object;
}

void *sgc_generations_allocate(sgc_mutator *m, const sgc_request *request) {
    const sgc_generations *parts = m->policy;
    sgc_generations_local *local = m->local;
    if (request->bytes > SGC_BUMP_MAX_BYTES) {
        return allocate_old(m, request);
    }
    void *object = sgc_bump_allocate(&local->young, m, request);
    return object == NULL && parts->overflows ? allocate_old(m, request) : object;
}

static void remember(sgc_mutator *m, void *object, void *slot, const void *value) {
    const sgc_generations *parts = m->policy;
    sgc_generations_local *local = m->local;
    local->stores++;
    if (parts->remembering == SGC_REMEMBER_OBJECTS) {
        sgc_object_barrier(m, object, slot, value);
    } else if (sgc_slot_is_due(m, object, value)) {
        sgc_remember_slot(m, slot);
    }
}

void sgc_generations_store(sgc_mutator *m, void *object, void *slot, void *value) {
    sgc_slot_store(slot, value);
    remember(m, object, slot, value);
}

bool sgc_generations_exchange(sgc_mutator *m, void *object, void *slot, void *expected,
                              void *desired) {
    bool stored = sgc_slot_exchange(slot, expected, desired);
    if (stored) {
        remember(m, object, slot, desired);
    }
    return stored;
}

void sgc_generations_safepoint(sgc_mutator *m) {
    const sgc_generations *parts = m->policy;
    if (sgc_remembered_is_full(parts->remembered)) {
        sgc_generations_collect(m, SGC_FOR_ALLOCATION);
    }
}
