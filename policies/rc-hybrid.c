/* A copied nursery over a reference-counted mature space: Blackburn and McKinley (2002).
 *
 * Stores into young objects are ignored, just as roots are. A collection promotes the nursery's
 * survivors, and counts their slots as it scans them. After that all objects are mature, and it
 * goes on as deferred-rc does. */
#include <slidegc/sdk.h>

/* With less room than this the free memory is gaps between mature objects, where no nursery fits.
 * Objects are then born in those. */
#define SMALLEST_ROOM (8 * SGC_BLOCK_BYTES)
#define FETCH_AHEAD 8
#define WAITING_INCREMENTS 32

typedef struct state {
    sgc_bump *nursery;
    sgc_remembered *remembered;
    sgc_cells *cells;
    sgc_buffered *counts;
    sgc_cells_local promoted;
    sgc_run runs[SGC_RUN_COUNT];
    size_t nursery_bytes;
    bool overflows;
} state;

typedef struct local {
    sgc_buffered_local mature;
    sgc_bump_local young;
    sgc_remembered_local remembered;
    size_t mature_stores;
} local;

static bool create(sgc_heap *heap, void *context, sgc_error *error) {
    state *self = context;
    self->nursery_bytes = sgc_option(heap->options, "nursery");
    self->nursery = sgc_nursery_create(heap, SGC_RESERVE_FOR_CELLS, error);
    self->remembered = sgc_remembered_create(heap, error);
    self->cells = sgc_cells_create(heap, error);
    if (self->nursery == NULL || self->remembered == NULL || self->cells == NULL) {
        return false;
    }
    sgc_cells_attach(self->cells, &self->promoted, self->runs);
    self->promoted.urgency = SGC_OVERDRAW;
    self->counts = sgc_buffered_create(self->cells, self->nursery_bytes, error);
    return self->counts != NULL;
}

static void attach(sgc_mutator *m) {
    const state *self = m->policy;
    local *own = m->local;
    own->young.space = self->nursery;
    sgc_buffered_attach(self->counts, m);
    sgc_remembered_attach(self->remembered, &own->remembered, m);
    sgc_set_fast_tag(m, SGC_TAG_UNWATCHED);
}

static void *allocate(sgc_mutator *m, const sgc_request *request) {
    const state *self = m->policy;
    if (request->bytes <= SGC_BUMP_MAX_BYTES) {
        void *young = sgc_bump_allocate(&((local *)m->local)->young, m, request);
        if (young != NULL || !self->overflows) {
            return young;
        }
    }
    void *object = sgc_buffered_allocate(m, request);
    if (object != NULL) {
        sgc_header_of(object)->tag = SGC_TAG_WATCHED;
    }
    return object;
}

/* A slot of a mature object went from `old` to `value`. A young value is counted when it is
 * promoted, if the slot still has it; so a young `old` has no count to lose, and the slot is
 * remembered already. Unlike in the paper's listing, a mature `old` always loses its count. */
SGC_INLINE void note(sgc_mutator *m, void *slot, void *old, void *value) {
    local *own = m->local;
    bool was_young = sgc_points_to_nursery(m, old);
    bool is_young = sgc_points_to_nursery(m, value);
    own->mature_stores++;
    if (is_young && !was_young) {
        if (SGC_UNLIKELY(!sgc_stack_has_room(&own->remembered.slots, 1))) {
            sgc_buffered_charge(m, SGC_BUFFER_BYTES);
        }
        sgc_remember_slot(m, slot);
    }
    sgc_buffered_note(m, was_young ? NULL : old, is_young ? NULL : value);
}

static void store(sgc_mutator *m, void *object, void *slot, void *value) {
    (void)object;
    SGC_RACE_WINDOW(256);
    note(m, slot, sgc_slot_swap(slot, value), value);
}

static bool exchange(sgc_mutator *m, void *object, void *slot, void *expected, void *desired) {
    (void)object;
    bool stored = sgc_slot_exchange(slot, expected, desired);
    if (stored) {
        note(m, slot, expected, desired);
    }
    return stored;
}

typedef struct promotion {
    sgc_copier copier;
    state *policy;
    size_t increments;
    void *waiting[WAITING_INCREMENTS];
} promotion;

SGC_INLINE void *place(sgc_copier *copier, const void *object, sgc_header *header, size_t bytes) {
    (void)object;
    header->tag = SGC_TAG_WATCHED;
    return sgc_cells_take_inline(&((promotion *)copier)->policy->promoted, bytes);
}

SGC_INLINE void keep(sgc_copier *copier, void *copy, size_t bytes) {
    (void)bytes;
    sgc_cells_make_live(((promotion *)copier)->policy->cells, copy);
}

/* An increment waits its turn while the object is fetched, which most of a promotion's time would
 * otherwise go to. */
SGC_INLINE void count(sgc_copier *copier, sgc_slot *slot, void *object) {
    (void)slot;
    promotion *run = (promotion *)copier;
    void **turn = &run->waiting[run->increments++ % WAITING_INCREMENTS];
    __builtin_prefetch(sgc_header_of(object), 1);
    if (SGC_LIKELY(*turn != NULL)) {
        sgc_count_increment(*turn);
    }
    *turn = object;
}

static const sgc_copy_plan plan = {
    .is_condemned = sgc_in_condemned_block, .place = place, .copied = keep, .updated = count};

static void drain(sgc_copier *copier) {
    sgc_copy_drain(copier, &plan, SIZE_MAX);
}

static void promote_root(void *copier, sgc_slot *root) {
    sgc_copy_root(copier, &plan, root);
}

/* The copying loop would count a slot each time that it is listed, and whatever it holds. */
static void promote_remembered(sgc_copier *copier, sgc_slot **slots, size_t slot_count) {
    for (size_t i = 0; i < slot_count; i++) {
        __builtin_prefetch(slots[sgc_min(i + 2 * FETCH_AHEAD, slot_count - 1)]);
        __builtin_prefetch(*slots[sgc_min(i + FETCH_AHEAD, slot_count - 1)]);
        void *value = *slots[i];
        if (sgc_is_reference(value) && sgc_in_condemned_block(copier, value)) {
            count(copier, slots[i], sgc_copy_update(copier, &plan, slots[i], value));
        }
    }
    drain(copier);
}

static void promote(state *self, sgc_heap *heap, uint64_t start_ns) {
    promotion run = {.copier = sgc_copier_for(heap), .policy = self};
    sgc_stack remembered = {.pool = heap->buffers};
    sgc_bump_condemn(self->nursery);
    sgc_remembered_take(self->remembered, &remembered);
    SGC_EACH_BUFFER (buffer, &remembered) {
        promote_remembered(&run.copier, (sgc_slot **)buffer->words,
                           (size_t)(buffer->end - buffer->words));
    }
    sgc_stack_clear(&remembered);
    sgc_each_root(heap, promote_root, &run);
    drain(&run.copier);
    for (size_t i = 0; i < sgc_min(run.increments, WAITING_INCREMENTS); i++) {
        sgc_count_increment(run.waiting[i]);
    }

    sgc_cells_retire(&self->promoted, 0);
    sgc_bump_release(self->nursery);
    sgc_copier_finish(heap, &run.copier);
    sgc_counter_add(sgc_counter_named(heap, "increments"), run.increments);
    sgc_phase_end(heap, "promote", start_ns);
}

static void retire(void *context, sgc_mutator *m) {
    (void)context;
    local *own = m->local;
    sgc_bump_retire(&own->young, m);
    sgc_remembered_retire(&own->remembered);
    if (own->mature_stores != 0) {
        sgc_counter_add(sgc_counter_named(m->heap, "mature_stores"), own->mature_stores);
        own->mature_stores = 0;
    }
}

static bool collect(sgc_mutator *m, sgc_reason reason) {
    state *self = m->policy;
    sgc_heap *heap = m->heap;
    if (!sgc_world_stop(m, reason)) {
        return false;
    }
    uint64_t start_ns = sgc_now_ns();
    sgc_each_mutator(heap, retire, NULL);
    promote(self, heap, start_ns);
    sgc_buffered_increment(self->counts);
    /* Garbage that waits must not squeeze the nursery. */
    if (sgc_heap_room(heap) < sgc_min(self->nursery_bytes, sgc_heap_capacity(heap) / 32)) {
        sgc_buffered_hurry(self->counts);
    }
    sgc_buffered_finish(self->counts, reason, "nursery", start_ns);
    self->overflows = sgc_heap_room(heap) < SMALLEST_ROOM;
    sgc_world_resume(heap);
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
    retire(NULL, m);
    sgc_buffered_detach(m);
}

static bool is_object(void *context, const void *address) {
    const state *self = context;
    return sgc_bump_contains(self->nursery, address) || sgc_cells_is_object(self->cells, address);
}

static bool each_counted(void *context, sgc_object_visitor *visit, void *visitor_context) {
    return sgc_buffered_each(((state *)context)->counts, visit, visitor_context);
}

static const sgc_option_spec options[] = {
    SGC_NURSERY_OPTIONS("4M", "the nursery's size"), SGC_BUFFERED_OPTIONS, {0}};

static const sgc_counter_spec counters[] = {
    SGC_COPY_COUNTERS,
    {.name = "mature_stores", .summary = "stores into mature objects: the barrier's slow path"},
    {.name = "remembered_slots", .summary = "slots put in the remembered set"},
    SGC_BUFFERED_COUNTERS,
    {0}};

SGC_POLICY(.info = {.name = "rc-hybrid",
                    .summary = "a copied nursery over a reference-counted mature space",
                    .capabilities = SGC_RECLAIMS | SGC_RECLAIMS_CYCLES | SGC_MOVES,
                    .options = options,
                    .counters = counters},
           .state_bytes = sizeof(state), .local_bytes = sizeof(local), .sizing = SGC_EXACT_SIZES,
           .create = create, .attach = attach, .detach = detach, .allocate = allocate,
           .collect = collect, .store = store, .exchange = exchange, .safepoint = safepoint,
           .is_object = is_object, .each_counted = each_counted, .count_of = sgc_buffered_count_of,
           .lost_capabilities = sgc_buffered_lost_capabilities);
