/* When to mark, which regions to take, and how large eden may grow. */
#include "state.h"

#include <stdlib.h>

enum {
    CYCLES_TO_LEARN = 2, /* before the growth during a cycle decides when the next starts */
    FIRST_EDEN_REGIONS = 2,
    LOG_SHARE = 128, /* of the heap, for each of the two logs */
};

static size_t part_of_heap(const g1_state *self, const char *percent_option) {
    return sgc_heap_capacity(self->heap) / 100 * g1_option(self, percent_option);
}

static double budget_ns(const g1_state *self) {
    return sgc_pause_model_budget(&self->model, g1_option(self, "pause-goal"));
}

static double cost_ns(const g1_state *self, sgc_pause_work work) {
    return sgc_pause_model_cost(&self->model, work);
}

bool sgc_g1_marking_is_due(const g1_state *self, const sgc_region_census *census) {
    size_t room = sgc_heap_room(self->heap);
    if (g1_option(self, "occupancy-only") != 0 || self->growth_in_cycle.samples < CYCLES_TO_LEARN) {
        return sgc_excess(sgc_heap_capacity(self->heap), room + census->survivor_bytes) >=
               part_of_heap(self, "start-occupancy");
    }
    /* The room must last through a cycle that takes twice as long as usual, and leave an eden. */
    double needed = 2 * sgc_average_padded(&self->growth_in_cycle, 2) +
                    (double)sgc_min(self->eden_bytes, sgc_heap_capacity(self->heap) / 4);
    return (double)sgc_excess(room, part_of_heap(self, "reserve") + part_of_heap(self, "waste")) <=
           needed;
}

static int by_garbage(const void *a, const void *b) {
    size_t first = (*(sgc_region *const *)a)->live_bytes;
    size_t second = (*(sgc_region *const *)b)->live_bytes;
    return (first < second) - (first > second);
}

void sgc_g1_choose_candidates(g1_state *self) {
    const sgc_regions *regions = self->regions;
    size_t most_live = regions->region_bytes * g1_option(self, "live-threshold") / 100;
    size_t count = 0;
    for (size_t i = 0, end = sgc_regions_count(regions); i < end; i++) {
        sgc_region *region = &regions->table[i];
        if (sgc_region_kind(regions, region) == SGC_OWNER_TENURED &&
            region->live_bytes < most_live) {
            self->candidates[count++] = region;
        }
    }
    qsort(self->candidates, count, sizeof *self->candidates, by_garbage);

    /* The dearest are left, while their garbage is no more than may be wasted. */
    size_t may_waste = part_of_heap(self, "waste");
    size_t garbage = 0;
    self->candidate_count = 0;
    for (size_t i = 0; i < count; i++) {
        garbage += regions->region_bytes - self->candidates[i]->live_bytes;
        if (garbage > may_waste) {
            sgc_remsets_track(self->remsets, self->candidates[i]);
            self->candidates[self->candidate_count++] = self->candidates[i];
        }
    }
    self->mixed_share = self->candidate_count / g1_option(self, "mixed-count") + 1;
}

/* Of evacuating a candidate; none if it is popular. */
static sgc_pause_work work_of(const g1_state *self, const sgc_region *region) {
    size_t cards = sgc_remsets_size(self->remsets, region);
    return cards != SGC_REMSET_POPULAR
               ? (sgc_pause_work){.regions = 1, .cards = cards, .bytes = region->live_bytes}
               : (sgc_pause_work){0};
}

/* The goal yields to the candidates' share only when the heap is into its reserve, as a full
 * collection would be far longer. Room for the copies never yields. */
void sgc_g1_choose_collection_set(g1_state *self, sgc_evacuation *evacuation) {
    sgc_region_census census = sgc_regions_census(self->regions);
    sgc_pause_work young =
        sgc_pause_model_young(&self->model, census.eden_bytes, census.survivor_bytes);
    young.regions = (census.eden_bytes + census.survivor_bytes) / self->regions->region_bytes;
    young.cards = sgc_remsets_pending(self->remsets);
    double time_left = budget_ns(self) - cost_ns(self, young);
    size_t room = sgc_heap_room(self->heap);
    size_t least = room + census.eden_bytes < part_of_heap(self, "reserve") ? self->mixed_share : 1;
    size_t most = part_of_heap(self, "mixed-limit") / self->regions->region_bytes;
    room = sgc_excess(room, young.bytes + self->regions->region_bytes);

    /* The chosen gather at the end of the list, over any popular ones. */
    sgc_region **chosen = self->candidates + self->candidate_count;
    size_t count = 0;
    for (; self->candidate_count > 0; self->candidate_count--) {
        sgc_region *region = self->candidates[self->candidate_count - 1];
        sgc_pause_work work = work_of(self, region);
        if (work.regions == 0) {
            continue;
        }
        time_left -= cost_ns(self, work);
        if (work.bytes > room || (count >= least && (time_left < 0 || count >= most))) {
            break;
        }
        room -= work.bytes;
        *--chosen = region;
        count++;
    }
    evacuation->candidates = chosen;
    evacuation->candidate_count = count;
}

/* The time that the next evacuation's share of the candidates needs. */
static double mixed_share_ns(const g1_state *self) {
    size_t count = self->phase == MIXED ? sgc_min(self->mixed_share, self->candidate_count) : 0;
    double total = 0;
    for (size_t i = 1; i <= count; i++) {
        total += cost_ns(self, work_of(self, self->candidates[self->candidate_count - i]));
    }
    return total;
}

/* The most regions of eden that fit the goal, and that leave room for what survives them. */
static size_t eden_regions(const g1_state *self, const sgc_region_census *census) {
    size_t region_bytes = self->regions->region_bytes;
    sgc_pause_work carried = sgc_pause_model_young(&self->model, 0, census->survivor_bytes);
    carried.cards = sgc_remsets_pending(self->remsets);
    sgc_pause_work each = sgc_pause_model_young(&self->model, region_bytes, 0);
    each.regions = 1;

    double time = budget_ns(self) - cost_ns(self, carried);
    double old_time = mixed_share_ns(self);
    time -= old_time < time / 2 ? old_time : time / 2;
    double by_goal = time > 0 ? time / cost_ns(self, each) : 0;
    /* Doubling at most, since a few short pauses say little about a much larger eden. */
    size_t most = sgc_min(part_of_heap(self, "max-young") / region_bytes,
                          sgc_max(2 * self->eden_bytes / region_bytes, FIRST_EDEN_REGIONS));
    size_t wanted = sgc_max(by_goal < (double)most ? (size_t)by_goal : most,
                            part_of_heap(self, "min-young") / region_bytes);

    /* A heap that is into its reserve still gets half of its room, or it would do little but pause.
     */
    size_t room = sgc_excess(sgc_heap_room(self->heap), carried.bytes);
    room -= sgc_min(part_of_heap(self, "reserve"), room / 2);
    return sgc_max(sgc_min(wanted, room / (region_bytes + each.bytes)), 1);
}

void sgc_g1_plan_next_pause(g1_state *self, const sgc_region_census *census) {
    size_t fixed = g1_option(self, "young");
    size_t region_bytes = self->regions->region_bytes;
    self->eden_bytes = fixed != 0 ? sgc_max(sgc_excess(fixed, census->survivor_bytes), region_bytes)
                                  : eden_regions(self, census) * region_bytes;
    self->survivor_bytes = self->eden_bytes / g1_option(self, "survivor-ratio");
    sgc_regions_allow(self->regions, self->eden_bytes);
    sgc_counter_set(sgc_counter_named(self->heap, "eden_bytes"), self->eden_bytes);

    size_t log_words = sgc_heap_capacity(self->heap) / LOG_SHARE / sizeof(void *);
    double cards = (double)g1_option(self, "pause-goal") / 100 *
                   (double)g1_option(self, "refine-percent") /
                   cost_ns(self, (sgc_pause_work){.cards = 1});
    self->card_allowance = cards < (double)log_words ? (size_t)cards : log_words;
    self->most_overwritten = log_words;
}
