/* Garbage-first, after Detlefs, Flood, Heller and Printezis, "Garbage-First Garbage Collection",
 * 2004. Each pause evacuates all young regions, and eden is as large as the pause goal allows.
 * Old regions are collected by a cycle:
 *
 * 1. An evacuation that finds a cycle due takes a snapshot.
 * 2. The collector thread marks it, and a remark pause ends that.
 * 3. It counts what lives in each region. A cleanup pause frees the empty ones, and makes
 *    candidates of those with much garbage.
 * 4. It builds their remembered sets.
 * 5. Mixed evacuations take the candidates, the most garbage first, as many as fit the goal.
 *
 * If evacuations make no room, the library asks for a full collection, which compacts. */
#include "state.h"

typedef struct local {
    sgc_region_local eden;
    sgc_store_batch cards, overwritten;
} local;

static void count(const g1_state *self, const char *name, bool happened) {
    sgc_counter_add(sgc_counter_named(self->heap, name), happened ? 1 : 0);
}

static void enter(g1_state *self, g1_phase next, const char *ended) {
    self->phase = next;
    self->phase_start_ns = sgc_phase_end(self->heap, ended, self->phase_start_ns);
}

static void attach(sgc_mutator *m) {
    const g1_state *self = m->policy;
    sgc_regions_attach(self->regions, m);
    sgc_snapshot_attach(self->snapshot, m);
}

static void hand_over_logs(void *state, sgc_mutator *m) {
    const g1_state *self = state;
    local *own = m->local;
    sgc_store_log_put(sgc_remsets_log(self->remsets), &own->cards);
    sgc_store_log_put(sgc_snapshot_log(self->snapshot), &own->overwritten);
}

static void retire(void *state, sgc_mutator *m) {
    sgc_regions_retire(((g1_state *)state)->regions, &((local *)m->local)->eden, m);
    hand_over_logs(state, m);
}

static void detach(sgc_mutator *m) {
    retire(m->policy, m);
}

static void *allocate(sgc_mutator *m, const sgc_request *request) {
    return sgc_regions_allocate(((g1_state *)m->policy)->regions, &((local *)m->local)->eden, m,
                                request);
}

static bool is_object(void *state, const void *address) {
    return sgc_regions_is_object(((g1_state *)state)->regions, address);
}

/* From here on the mutators refine cards themselves. */
static size_t most_cards(const g1_state *self) {
    return 2 * self->card_allowance + 4 * SGC_STORE_BATCH_WORDS;
}

SGC_INLINE void before_store(sgc_mutator *m, const void *slot) {
    const g1_state *self = m->policy;
    if (sgc_store_loses_snapshot(m, slot) &&
        sgc_snapshot_keep(self->snapshot, &((local *)m->local)->overwritten, slot) >
            self->most_overwritten) {
        sgc_request_safepoint(m);
    }
}

SGC_INLINE void after_store(sgc_mutator *m, void *slot, const void *value) {
    const g1_state *self = m->policy;
    if (!sgc_store_crosses_regions(m, slot, value)) {
        return;
    }
    size_t cards = sgc_remsets_dirty(self->remsets, &((local *)m->local)->cards, slot);
    bool became_too_many =
        cards > self->card_allowance && cards <= self->card_allowance + SGC_STORE_BATCH_WORDS;
    if (became_too_many || cards > most_cards(self)) {
        sgc_request_safepoint(m);
    }
}

static void store(sgc_mutator *m, void *object, void *slot, void *value) {
    (void)object;
    before_store(m, slot);
    sgc_slot_store(slot, value);
    after_store(m, slot, value);
}

static bool exchange(sgc_mutator *m, void *object, void *slot, void *expected, void *desired) {
    (void)object;
    before_store(m, slot);
    bool stored = sgc_slot_exchange(slot, expected, desired);
    after_store(m, slot, stored ? desired : NULL);
    return stored;
}

/* A log has grown long: wakes the collector thread, and does its work if it is too far behind. */
static void safepoint(sgc_mutator *m) {
    g1_state *self = m->policy;
    sgc_delay_begin(m, SGC_EVENT_ASSIST, "logs");
    sgc_background_hold(self->background);
    /* Each is bounded by the length at its start, since other threads go on adding. */
    for (size_t cards = sgc_store_log_length(sgc_remsets_log(self->remsets));
         cards > most_cards(self); cards -= SGC_STORE_BATCH_WORDS) {
        sgc_remsets_refine_step(self->remsets);
    }
    for (size_t references = sgc_store_log_length(sgc_snapshot_log(self->snapshot));
         references > self->most_overwritten;
         references = sgc_excess(references, SGC_STORE_BATCH_WORDS)) {
        sgc_snapshot_finish_survivors(self->snapshot);
        sgc_snapshot_mark_step(self->snapshot);
    }
    sgc_background_release(self->background, true);
    sgc_delay_end(m);
}

static void end_pause(g1_state *self, uint64_t start_ns) {
    count(self, "pauses_over_goal", sgc_now_ns() - start_ns > g1_option(self, "pause-goal"));
}

static void report(const g1_state *self, sgc_collection collection,
                   const sgc_region_census *census) {
    collection.live_bytes = census->old_bytes + census->survivor_bytes;
    sgc_collection_end(self->heap, &collection);
}

static void note_growth(g1_state *self, size_t factor) {
    sgc_average_add(&self->growth_in_cycle, (double)(factor * self->grown_bytes));
}

static void evacuate(g1_state *self, uint64_t start_ns) {
    sgc_evacuation evacuation = {.survivor_bytes = self->survivor_bytes,
                                 .tenuring_threshold = self->tenuring_threshold};
    sgc_snapshot_finish_survivors(self->snapshot);
    if (self->phase == MIXED) {
        sgc_g1_choose_collection_set(self, &evacuation);
    }
    sgc_evacuate(self->regions, self->remsets, &evacuation);
    sgc_region_census census = sgc_regions_census(self->regions);
    self->grown_bytes += sgc_excess(census.old_bytes, self->old_bytes);
    self->old_bytes = census.old_bytes;

    if (self->phase == MIXED && self->candidate_count == 0) {
        sgc_remsets_untrack_all(self->remsets);
        self->phase = YOUNG_ONLY;
    }
    if (self->phase == YOUNG_ONLY && sgc_g1_marking_is_due(self, &census)) {
        self->cycle_start_ns = sgc_now_ns();
        self->phase_start_ns = self->cycle_start_ns;
        self->grown_bytes = 0;
        sgc_snapshot_begin(self->snapshot);
        enter(self, MARKING, "initial mark");
    }
    evacuation.sample.total_ns = sgc_now_ns() - start_ns;
    sgc_pause_model_learn(&self->model, &evacuation.sample);

    bool mixed = evacuation.candidate_count > 0;
    count(self, mixed ? "mixed_collections" : "young_collections", true);
    report(self, (sgc_collection){.name = mixed ? "mixed" : "young", .start_ns = start_ns},
           &census);
    sgc_g1_plan_next_pause(self, &census);
    self->tenuring_threshold =
        sgc_tenuring_threshold(self->heap, evacuation.bytes_by_age, self->survivor_bytes);
}

static void compact(g1_state *self, uint64_t start_ns) {
    if (self->phase != YOUNG_ONLY && sgc_heap_room(self->heap) < self->regions->region_bytes) {
        /* The cycle needed more than it got, so the next one starts earlier. */
        note_growth(self, 2);
    }
    self->phase = YOUNG_ONLY;
    sgc_snapshot_abandon(self->snapshot);
    sgc_remsets_clear(self->remsets);
    sgc_regions_compact(self->regions);
    sgc_region_census census = sgc_regions_census(self->regions);
    self->old_bytes = census.old_bytes;
    report(self, (sgc_collection){.name = "full", .start_ns = start_ns, .full = true}, &census);
    sgc_g1_plan_next_pause(self, &census);
}

static bool collect(sgc_mutator *m, sgc_reason reason) {
    g1_state *self = m->policy;
    if (!sgc_world_stop(m, reason)) {
        return false;
    }
    uint64_t start_ns = sgc_now_ns();
    sgc_background_hold(self->background);
    sgc_each_mutator(self->heap, retire, self);
    if (reason == SGC_FULL) {
        compact(self, start_ns);
    } else {
        evacuate(self, start_ns);
    }
    end_pause(self, start_ns);
    sgc_background_release(self->background, self->phase == MARKING);
    sgc_world_resume(self->heap);
    return true;
}

static sgc_step step(void *state) {
    g1_state *self = state;
    /* One step of each, so that neither starves the other. */
    bool refining = sgc_store_log_length(sgc_remsets_log(self->remsets)) > self->card_allowance / 2;
    if (refining) {
        sgc_remsets_refine_step(self->remsets);
    }
    switch (self->phase) {
    case MARKING:
        return sgc_snapshot_mark_step(self->snapshot) ? SGC_STEP_AGAIN : SGC_STEP_INTERLUDE;
    case COUNTING:
        return sgc_snapshot_count_step(self->snapshot) ? SGC_STEP_AGAIN : SGC_STEP_INTERLUDE;
    case BUILDING:
        if (!sgc_remsets_build_step(self->remsets)) {
            note_growth(self, 1);
            enter(self, MIXED, "build remembered sets");
        }
        return SGC_STEP_AGAIN;
    default:
        return refining ? SGC_STEP_AGAIN : SGC_STEP_IDLE;
    }
}

static void remark(g1_state *self, uint64_t start_ns) {
    enter(self, MARKING, "concurrent mark");
    sgc_each_mutator(self->heap, hand_over_logs, self);
    bool done = sgc_snapshot_remark(self->snapshot, start_ns + g1_option(self, "pause-goal") / 2);
    enter(self, done ? COUNTING : MARKING, "remark");
}

static void clean_up(g1_state *self) {
    enter(self, COUNTING, "count live bytes");
    sgc_snapshot_clean_up(self->snapshot);
    sgc_g1_choose_candidates(self);
    if (self->candidate_count > 0) {
        sgc_remsets_begin_build(self->remsets);
    } else {
        note_growth(self, 1);
    }
    enter(self, self->candidate_count > 0 ? BUILDING : YOUNG_ONLY, "cleanup");
    count(self, "concurrent_cycles", true);
    sgc_region_census census = sgc_regions_census(self->regions);
    self->old_bytes = census.old_bytes;
    report(self,
           (sgc_collection){
               .name = "concurrent", .start_ns = self->cycle_start_ns, .concurrent = true},
           &census);
}

/* The collector thread's own pauses. Since its last step a full collection may have dropped the
 * cycle, and another may have begun; but only this thread gets one as far as counting. */
static void interlude(void *state) {
    g1_state *self = state;
    sgc_world_stop_for_collector(self->heap);
    uint64_t start_ns = sgc_now_ns();
    sgc_background_hold(self->background);
    if (self->phase == MARKING) {
        remark(self, start_ns);
    } else if (self->phase == COUNTING) {
        clean_up(self);
    }
    end_pause(self, start_ns);
    sgc_background_release(self->background, false);
    sgc_world_resume(self->heap);
}

static bool check_options(const sgc_options *options, sgc_error *error) {
    if (!sgc_regions_check_options(options, error)) {
        return false;
    }
    if (sgc_option(options, "heap") != 0 &&
        sgc_option(options, "young") >= sgc_option(options, "heap")) {
        return sgc_fail(error, "young=%s leaves no room for old regions in heap=%s",
                        sgc_option_text(options, "young"), sgc_option_text(options, "heap"));
    }
    return sgc_option(options, "min-young") <= sgc_option(options, "max-young") ||
           sgc_fail(error, "min-young=%s is more than max-young=%s",
                    sgc_option_text(options, "min-young"), sgc_option_text(options, "max-young"));
}

static bool create(sgc_heap *heap, void *state, sgc_error *error) {
    g1_state *self = state;
    self->heap = heap;
    sgc_workers *workers = sgc_workers_create(heap, g1_option(self, "workers"), error);
    self->regions = workers != NULL ? sgc_regions_create(heap, workers, error) : NULL;
    if (self->regions == NULL) {
        return false;
    }
    self->remsets = sgc_remsets_create(self->regions, error);
    self->snapshot = sgc_snapshot_create(self->regions, error);
    self->candidates = sgc_region_table(self->regions, sizeof *self->candidates, error);
    if (self->remsets == NULL || self->snapshot == NULL || self->candidates == NULL) {
        return false;
    }
    self->tenuring_threshold = (unsigned)g1_option(self, "max-tenuring");
    sgc_g1_plan_next_pause(self, &(sgc_region_census){0});
    self->background = sgc_background_start(
        heap, &(sgc_background_config){.step = step, .interlude = interlude, .context = self},
        error);
    return self->background != NULL;
}

#define PERCENT(option, percent, text)                                                   \
    {                                                                                    \
        .name = (option), .kind = SGC_OPTION_INTEGER, .fallback = (percent), .max = 100, \
        .summary = (text)                                                                \
    }

static const sgc_option_spec options[] = {
    {.name = "pause-goal",
     .kind = SGC_OPTION_DURATION,
     .fallback = "10ms",
     .min = 1000,
     .summary = "the length that pauses should stay within"},
    SGC_WORKERS_OPTIONS,
    SGC_REGIONS_OPTIONS,
    {.name = "young",
     .kind = SGC_OPTION_SIZE,
     .fallback = "auto",
     .min = SGC_BLOCK_BYTES,
     .summary = "eden and the survivors; auto goes by pause-goal"},
    PERCENT("min-young", "1", "percent of the heap that eden gets whatever the goal"),
    PERCENT("max-young", "60", "percent of the heap that eden gets at most"),
    SGC_SURVIVOR_OPTIONS("15"),
    PERCENT("start-occupancy", "45", "percent of the heap in old regions that starts marking"),
    {.name = "occupancy-only",
     .kind = SGC_OPTION_FLAG,
     .fallback = "0",
     .summary = "keep to start-occupancy, rather than learn when to start from the first cycles"},
    PERCENT("reserve", "10", "percent of the heap that eden leaves free for evacuations"),
    PERCENT("live-threshold", "85", "a region with this percent live is not evacuated"),
    PERCENT("waste", "5", "percent of the heap that may stay garbage after a cycle"),
    {.name = "mixed-count",
     .kind = SGC_OPTION_INTEGER,
     .fallback = "8",
     .min = 1,
     .summary = "mixed evacuations that a cycle should need, if the goal allows"},
    PERCENT("mixed-limit", "10", "percent of the heap in old regions that one of them may take"),
    PERCENT("refine-percent", "10", "percent of the goal for dirty cards; more are refined"),
    {0},
};

static const sgc_counter_spec counters[] = {
    {.name = "young_collections", .summary = "evacuations of the young regions alone"},
    {.name = "mixed_collections", .summary = "evacuations that took old regions too"},
    {.name = "concurrent_cycles", .summary = "markings that ran to their cleanup"},
    {.name = "pauses_over_goal", .summary = "stops whose work took longer than pause-goal"},
    {.name = "eden_bytes", .summary = "what may be allocated between pauses", .is_level = true},
    SGC_REGIONS_COUNTERS,
    SGC_REMSETS_COUNTERS,
    SGC_SNAPSHOT_COUNTERS,
    SGC_EVACUATION_COUNTERS,
    SGC_COMPACTION_COUNTERS,
    SGC_WORKERS_COUNTERS,
    {0},
};

SGC_POLICY(.info = {.name = "g1",
                    .summary = "regions evacuated within a pause goal, the most garbage first",
                    .capabilities = SGC_RECLAIMS | SGC_RECLAIMS_CYCLES | SGC_MOVES | SGC_CONCURRENT,
                    .options = options,
                    .counters = counters},
           .state_bytes = sizeof(g1_state), .local_bytes = sizeof(local), .sizing = SGC_EXACT_SIZES,
           .barrier = "region", .check_options = check_options, .create = create, .attach = attach,
           .detach = detach, .allocate = allocate, .collect = collect, .store = store,
           .exchange = exchange, .safepoint = safepoint, .is_object = is_object);
