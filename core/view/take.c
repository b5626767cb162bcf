/* Taking a view. No thread ever waits for another:
 *
 * 1. Snoop. Every thread starts to note the references that it stores.
 * 2. Flip. Every thread hands over its log and its blocks, and moves to the next epoch. To that
 *    thread, all objects are now clean.
 * 3. Settle. Every thread hands over what it has logged since. A thread that had not flipped yet
 *    may have written its old tag over the new one in those records' units.
 * 4. Reinforce. The collector tags those units again, and a handshake makes that seen.
 * 5. Roots. Every thread stops snooping, and hands over its roots, its snooped objects and its log.
 * 6. Consolidate. Since step 2, threads may have logged one unit with different values. The
 *    collector lets one record stand and names it in the unit. All later records agree with it. */
#include "view/view.h"

/* Records are named by 32 bits, and a buffer's words are aligned to no more than this. */
enum {
    MAX_RECORD_SHIFT = 6
};

static bool create_queues(sgc_heap *heap, sgc_queue **queues, size_t count, sgc_error *error) {
    for (size_t i = 0; i < count; i++) {
        queues[i] = sgc_queue_create(heap, error);
        if (queues[i] == NULL) {
            return false;
        }
    }
    return true;
}

sgc_view *sgc_view_create(sgc_cells *cells, bool lists_births, sgc_error *error) {
    sgc_heap *heap = cells->heap;
    unsigned shift = 3;
    while (heap->block_count * SGC_BLOCK_BYTES >> shift > UINT32_MAX) {
        shift++;
    }
    if (shift > MAX_RECORD_SHIFT) {
        sgc_fail(error, "heap: the range is 1M to 127G for a policy with a sliding view");
        return NULL;
    }
    sgc_view_state *state = sgc_heap_calloc(heap, sizeof *state, error);
    if (state == NULL || !create_queues(heap, state->logs, SGC_STRETCHES, error) ||
        !create_queues(heap, state->births, SGC_EPOCHS, error) ||
        !create_queues(heap, &state->held, 1, error)) {
        return NULL;
    }
    const sgc_stack empty = {.pool = heap->buffers};
    state->head = (sgc_view){.heap = heap,
                             .cells = cells,
                             .record_shift = shift,
                             .now = 1,
                             .history = empty,
                             .held = empty,
                             .births = empty};
    state->kept = empty;
    state->lists_births = lists_births;
    state->records = sgc_counter_named(heap, "logged_records");
    state->snoops = sgc_counter_named(heap, "snooped_references");
    atomic_init(&state->stage, SGC_PHASE_IDLE << 8 | state->head.now);
    return &state->head;
}

static void announce(sgc_view_state *state, sgc_phase phase) {
    /* Relaxed: see read_stage. */
    atomic_store_explicit(&state->stage, (unsigned)phase << 8 | state->head.now,
                          memory_order_relaxed);
}

static void advance(sgc_view_state *state, sgc_phase phase, const char *name) {
    SGC_RACE_WINDOW(2);
    announce(state, phase);
    SGC_RACE_WINDOW(4);
    sgc_handshake(state->head.heap, name, sgc_view_catch_up, state);
    SGC_RACE_WINDOW(2);
}

static void begin_epoch(sgc_view *view) {
    view->closed = view->now;
    view->now = sgc_next_epoch(view->now);
}

static void gather_closed_epoch(sgc_view_state *state) {
    sgc_view *view = &state->head;
    view->has_duplicates =
        atomic_exchange_explicit(&state->loggers[view->closed - 1], 0, memory_order_relaxed) > 1;
    sgc_stack_move(&view->history, &state->kept);
    sgc_queue_take(state->logs[SGC_LOGGED_LATE], &view->history);
    sgc_queue_take(state->births[view->closed - 1], &view->births);
}

static void gather_held(sgc_view_state *state) {
    sgc_queue_take(state->held, &state->head.held);
    sgc_each_heap_root(state->head.heap, sgc_push_root, &state->head.held);
}

static void reinforce(void *context, sgc_record *record, const sgc_slots *slots, sgc_unit unit) {
    (void)record;
    (void)slots;
    const sgc_view *view = context;
    /* Release pairs with sgc_tag_of, as the barrier's store of a tag does. */
    __atomic_store_n(&unit.header->tag, view->now, __ATOMIC_RELEASE);
}

static void consolidate(void *context, sgc_record *record, const sgc_slots *slots, sgc_unit unit) {
    sgc_view *view = context;
    if ((unit.header->state & SGC_STATE_VISITED) != 0) {
        record->object = NULL;
        return;
    }
    unit.header->state |= SGC_STATE_VISITED;
    sgc_name_record(view, unit.header, record);
    /* The next cycle reads this record, so its object must last that long. */
    sgc_stack_push(&view->held, slots->object);
}

SGC_INLINE void each_kept(sgc_view_state *state, sgc_record_visitor *visit) {
    SGC_EACH_BUFFER (buffer, &state->kept) {
        sgc_view_each_record(&state->head, buffer, visit, &state->head);
    }
}

void sgc_view_take(sgc_view *view) {
    sgc_view_state *state = sgc_view_state_of(view);
    uint64_t start_ns = sgc_now_ns();

    advance(state, SGC_PHASE_SNOOPING, "snoop");

    begin_epoch(view);
    advance(state, SGC_PHASE_FLIPPED, "flip");

    advance(state, SGC_PHASE_SETTLED, "settle");
    gather_closed_epoch(state);

    sgc_queue_take(state->logs[SGC_LOGGED_EARLY], &state->kept);
    each_kept(state, reinforce);
    advance(state, SGC_PHASE_REINFORCED, "reinforce");

    advance(state, SGC_PHASE_IDLE, "roots");
    gather_held(state);

    sgc_queue_take(state->logs[SGC_LOGGED_WINDOW], &state->kept);
    each_kept(state, consolidate);
    each_kept(state, sgc_view_unvisit);
    sgc_phase_end(view->heap, "view", start_ns);
}

void sgc_view_take_stopped(sgc_view *view) {
    sgc_view_state *state = sgc_view_state_of(view);
    uint64_t start_ns = sgc_now_ns();
    sgc_world_stop_for_collector(view->heap);
    begin_epoch(view);
    announce(state, SGC_PHASE_FLIPPED);
    sgc_each_mutator(view->heap, sgc_view_catch_up, state);
    gather_closed_epoch(state);
    announce(state, SGC_PHASE_IDLE);
    sgc_each_mutator(view->heap, sgc_view_catch_up, state);
    gather_held(state);
    sgc_world_resume(view->heap);
    sgc_phase_end(view->heap, "snapshot", start_ns);
}

void sgc_view_close(sgc_view *view, sgc_crew *crew) {
    sgc_stack_clear(&view->history);
    sgc_stack_clear(&view->held);
    sgc_stack_clear(&view->births);
    sgc_cells_reopen_in_steps(view->cells, view->closed, crew);
}
