#include "core/interleavings/stage.h"

#include "system/race_window.h"
#include "view/view.h"

#include <sched.h>
#include <stdio.h>

enum {
    PLAYERS = 2
};

const collector_kind generational = {"policy=sliding-gen", false};
const collector_kind counting = {"policy=sliding-rc,count-bits=2", false};
const collector_kind recomputing = {"policy=sliding-rc,count-bits=2", true};
const collector_kind tracing = {"policy=sliding-ms", false};

node *g, *h, *a, *b;
player *x, *y;

static player players[PLAYERS];
static actor collector;
static bool recomputes, collector_is_held;
static sgc_phase phase; /* that all players have reached */

static sgc_sliding *parts(void) {
    return heap->policy;
}

static void cycle_task(void *unused) {
    (void)unused;
    sgc_view_take(parts()->view);
    if (parts()->counts == NULL) {
        sgc_cells_clear_marks(parts()->cells);
        sgc_view_mark(parts()->view, parts()->crew);
        sgc_cells_sweep(parts()->cells);
    } else {
        (recomputes ? sgc_counts_recompute : sgc_counts_update)(parts()->counts);
    }
    sgc_view_close(parts()->view, parts()->crew);
}

static void run(player *self, actor_task *task) {
    actor_start(&self->actor, task, self, NULL);
    actor_await_end(&self->actor);
}

static void store_task(void *context) {
    const player *self = context;
    sgc_store(self->m, self->object, self->slot, self->value);
}

static void start_store(const char *window, player *self, node *object, node **slot, node *value) {
    self->object = object;
    self->slot = slot;
    self->value = value;
    actor_start(&self->actor, store_task, self, window);
}

void store(player *self, node *object, node **slot, node *value) {
    start_store(NULL, self, object, slot, value);
    actor_await_end(&self->actor);
}

void store_until(const char *window, player *self, node *object, node **slot, node *value) {
    start_store(window, self, object, slot, value);
    actor_await_window(&self->actor);
}

void finish_store(player *self) {
    actor_release(&self->actor);
    actor_await_end(&self->actor);
}

static void allocate_task(void *context) {
    player *self = context;
    self->root = sgc_alloc(self->m, node_type);
}

node *allocate(player *self) {
    run(self, allocate_task);
    cr_assert_not_null(self->root);
    return self->root;
}

static void attach_task(void *context) {
    player *self = context;
    self->m = sgc_attach(heap);
    sgc_root(self->m, &self->root);
}

void attach(player *self) {
    run(self, attach_task);
}

static void detach_task(void *context) {
    sgc_detach(((player *)context)->m);
}

void detach(player *self) {
    run(self, detach_task);
    self->m = NULL;
    self->root = NULL;
    self->parked = false;
}

static void park_task(void *context) {
    sgc_park(((player *)context)->m);
}

void park(player *self) {
    run(self, park_task);
    self->parked = true;
}

static bool is_running(const player *self) {
    return self->m != NULL && !self->parked;
}

static sgc_phase phase_of(const player *self) {
    return ((const sgc_view_local *)self->m->local)->phase;
}

static void answer_task(void *context) {
    const player *self = context;
    for (sgc_phase before = phase_of(self); phase_of(self) == before; sched_yield()) {
        sgc_poll(self->m);
    }
}

void answer(player *self) {
    run(self, answer_task);
    self->answered = true;
}

static void finish_handshake(void) {
    sgc_phase reached = SGC_PHASE_IDLE;
    for (player *each = players; each < players + PLAYERS; each++) {
        if (is_running(each) && !each->answered) {
            answer(each);
            reached = phase_of(each);
        }
        each->answered = false;
    }
    phase = reached;
}

void begin_cycle_until(const char *window) {
    actor_start(&collector, cycle_task, NULL, window);
    finish_handshake();
}

void begin_cycle(void) {
    begin_cycle_until(NULL);
}

void advance_to_roots(void) {
    while (phase != SGC_PHASE_REINFORCED) {
        finish_handshake();
    }
}

static void finish_view(void) {
    while (phase != SGC_PHASE_IDLE) {
        finish_handshake();
    }
}

void await_collector(void) {
    finish_view();
    actor_await_window(&collector);
    collector_is_held = true;
}

void finish_cycle(void) {
    finish_view();
    if (collector_is_held) {
        collector_is_held = false;
        actor_release(&collector);
    }
    actor_await_end(&collector);
}

void run_cycles(int count) {
    for (int i = 0; i < count; i++) {
        begin_cycle();
        finish_cycle();
    }
}

void start_trace(void) {
    sgc_counts_start_trace(parts()->counts);
}

void trace_one_slice(void) {
    cr_assert_eq(sgc_counts_trace_slice(parts()->counts), SGC_TRACE_CONTINUES);
}

void finish_trace(void) {
    while (sgc_counts_trace_slice(parts()->counts) != SGC_TRACE_DONE) {
    }
}

bool is_live(const node *object) {
    return sgc_cells_is_live(parts()->cells, object);
}

void open_stage(void) {
    sgc_watch_race_windows(actor_pass_window);
    open_heap();
}

static void set_up(collector_kind kind) {
    char options[128];
    snprintf(options, sizeof options, "%s,verify=1,assist=0", kind.options);
    reopen_heap(options);
    recomputes = kind.recomputes;
    g = h = NULL;
    sgc_root(m, &g);
    sgc_root(m, &h);
    g = new_list(m, 2);
    h = new_list(m, 2);
    a = g->next;
    b = h->next;
    sgc_park(m);
    cycle_task(NULL);

    actor_create(&collector);
    for (player *each = players; each < players + PLAYERS; each++) {
        *each = (player){0};
        actor_create(&each->actor);
        attach(each);
    }
}

/* These cycles count, as recomputing would repair what the schedule did to the counts. */
static void verify(void) {
    recomputes = false;
    for (player *each = players; each < players + PLAYERS; each++) {
        if (is_running(each)) {
            park(each);
        }
    }
    for (int i = 0; i < SGC_EPOCHS; i++) {
        sgc_world_stop_for_collector(heap);
        cycle_task(NULL);
        sgc_verify_counts(heap);
        sgc_world_resume(heap);
    }
}

static void tear_down(void) {
    for (player *each = players; each < players + PLAYERS; each++) {
        if (each->m != NULL) {
            detach(each);
        }
        actor_join(&each->actor);
    }
    actor_join(&collector);
    sgc_unpark(m);
    g = h = NULL;
    cr_assert_eq(live_bytes(), 0, "garbage was not freed");
}

void play(void (*schedule)(void), collector_kind kind) {
    for (size_t first = 0; first < PLAYERS; first++) {
        set_up(kind);
        x = &players[first];
        y = &players[1 - first];
        schedule();
        verify();
        tear_down();
    }
}

void play_on_all(void (*schedule)(void)) {
    play(schedule, generational);
    play(schedule, counting);
    play(schedule, recomputing);
    play(schedule, tracing);
}
