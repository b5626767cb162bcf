/* A thread's part in the view, outside the barrier: joining, answering handshakes, allocating and
 * leaving. All of it runs on the thread itself, or for it while it is parked. */
#include "memory/map.h"
#include "view/view.h"

/* A unit is logged once in an epoch, but nothing else bounds how often it is snooped. */
enum {
    FIRST_PRUNE = 128 * SGC_BUFFER_WORDS
};

static sgc_stretch stretch_of(sgc_phase phase) {
    if (phase == SGC_PHASE_FLIPPED) {
        return SGC_LOGGED_EARLY;
    }
    return phase > SGC_PHASE_FLIPPED ? SGC_LOGGED_WINDOW : SGC_LOGGED_LATE;
}

/* Relaxed: the registry's lock or the handshake orders it. A thread that joins may read a stage
 * just before it is asked to move there, which is the same as being the first to answer. */
static unsigned read_stage(const sgc_view_state *state) {
    return atomic_load_explicit(&state->stage, memory_order_relaxed);
}

static void enter(sgc_mutator *m, unsigned stage) {
    sgc_view_local *local = m->local;
    local->epoch = (uint8_t)stage;
    local->phase = (uint8_t)(stage >> 8);
    local->snooping = local->phase != SGC_PHASE_IDLE;
    m->birth = (uint64_t)local->epoch << SGC_HEADER_TAG_SHIFT;
    /* Snooping needs to see every store, and costs nothing at other times. */
    sgc_set_fast_tag(m, local->snooping ? SGC_TAG_NEVER : local->epoch);
}

static void hand_over_log(sgc_view_state *state, sgc_view_local *local) {
    sgc_queue_put(state->logs[stretch_of(local->phase)], &local->log);
    sgc_counter_add(state->records, local->records);
    local->has_logged |= local->records != 0;
    local->records = 0;
}

static void leave_epoch(sgc_view_state *state, sgc_view_local *local) {
    atomic_fetch_add_explicit(&state->loggers[local->epoch - 1], local->has_logged,
                              memory_order_relaxed);
    local->has_logged = false;
    sgc_cells_retire(&local->cells, local->epoch);
    sgc_queue_put(state->births[local->epoch - 1], &local->births);
}

static void hand_over_snooped(sgc_view_state *state, sgc_view_local *local) {
    sgc_queue_put(state->held, &local->snooped);
    sgc_counter_add(state->snoops, local->snoops);
    local->snoops = 0;
    local->snoops_to_prune = FIRST_PRUNE;
}

void sgc_view_catch_up(void *view, sgc_mutator *m) {
    sgc_view_state *state = view;
    sgc_view_local *local = m->local;
    unsigned stage = read_stage(state);
    sgc_phase phase = stage >> 8;
    if (phase == local->phase) {
        return;
    }
    if (stretch_of(phase) != stretch_of(local->phase)) {
        hand_over_log(state, local);
    }
    if (phase == SGC_PHASE_FLIPPED) {
        leave_epoch(state, local);
    }
    if (phase == SGC_PHASE_IDLE) {
        sgc_each_thread_root(m, sgc_push_root, &local->snooped);
        hand_over_snooped(state, local);
    }
    enter(m, stage);
}

void sgc_view_attach(sgc_view *view, sgc_mutator *m) {
    sgc_view_local *local = m->local;
    const sgc_stack empty = {.pool = view->heap->buffers};
    local->view = view;
    local->log = local->snooped = local->births = empty;
    local->snoops_to_prune = FIRST_PRUNE;
    sgc_cells_attach(view->cells, &local->cells, m->runs);
    local->cells.births = sgc_view_state_of(view)->lists_births ? &local->births : NULL;
    enter(m, read_stage(sgc_view_state_of(view)));
}

void sgc_view_detach(sgc_mutator *m) {
    sgc_view_local *local = m->local;
    sgc_view_state *state = sgc_view_state_of(local->view);
    hand_over_log(state, local);
    leave_epoch(state, local);
    hand_over_snooped(state, local);
    sgc_stack_clear(&local->log);
    sgc_stack_clear(&local->snooped);
    sgc_stack_clear(&local->births);
}

static void prune_snooped(sgc_view_local *local) {
    sgc_map distinct = {0};
    for (void *object; (object = sgc_stack_pop(&local->snooped)) != NULL;) {
        sgc_map_at(&distinct, object);
    }
    for (size_t i = 0; i < distinct.capacity; i++) {
        if (distinct.entries[i].key != NULL) {
            sgc_stack_push(&local->snooped, (void *)distinct.entries[i].key);
        }
    }
    local->snoops_to_prune = local->snoops + sgc_max(distinct.count, FIRST_PRUNE);
    sgc_map_free(&distinct);
}

void sgc_view_refill(sgc_mutator *m, sgc_stack *stack) {
    sgc_view_local *local = m->local;
    if (stack == &local->snooped && local->snoops >= local->snoops_to_prune) {
        prune_snooped(local);
    }
    sgc_stack_grow(stack);
    local->logged_bytes += SGC_BUFFER_BYTES;
    sgc_request_safepoint(m);
}

void sgc_view_replenish(sgc_mutator *m) {
    sgc_view_local *local = m->local;
    if (local->log.buffer != NULL) {
        sgc_stack_prepare(&local->log);
    }
    if (local->snooped.buffer != NULL) {
        sgc_stack_prepare(&local->snooped);
    }
}

void *sgc_view_allocate(sgc_mutator *m, const sgc_request *request) {
    sgc_view_local *local = m->local;
    size_t slots = sgc_slot_count(request->type, request->length);
    size_t chunks = slots > SGC_WHOLE_SLOTS ? (slots - 1) / SGC_CHUNK_SLOTS + 1 : 0;
    char *cell = sgc_cells_take(&local->cells, m, request->bytes + chunks * sizeof(sgc_header));
    if (cell == NULL) {
        return NULL;
    }
    /* Plain stores: no other thread can see the object yet. */
    void *object = sgc_object_init(m, cell, request);
    if (chunks != 0) {
        sgc_header_of(object)->tag = SGC_TAG_CHUNKED;
    }
    for (size_t i = 0; i < chunks; i++) {
        ((sgc_header *)(cell + request->bytes))[i].tag = local->epoch;
    }
    return object;
}
