/* One worker's share of an evacuation. Each fills regions of its own, so only forwarding needs an
 * atomic instruction. A young object's `state` is its age, and an old one has the tag and age 0. */
#include "parallel/copying.h"
#include "regions/evacuation.h"

#include <slidegc/sdk/threads.h>

enum {
    PREFETCHED_RUNS = 8
};

typedef enum origin {
    FROM_EDEN,
    FROM_SURVIVORS,
    FROM_OLD,
} origin;

typedef struct destination {
    sgc_run run;
    sgc_region *region;
    bool is_full; /* no other region is to be had */
} destination;

typedef struct evacuator {
    sgc_copier copier;
    sgc_regions regions; /* a copy, one load nearer */
    sgc_evacuation_job *job;
    sgc_worker *worker;
    unsigned tenuring_threshold;
    destination survivors, old;
    origin origin; /* of the object that was placed last */

    sgc_stack young_cards;
    size_t young_card_count;
    sgc_stack to_candidates; /* slots whose cards those regions' sets need */

    size_t bytes_from[FROM_OLD + 1];
    size_t bytes_by_age[SGC_MAX_AGE + 1]; /* age 0 is old */
    uint64_t copy_ns;
} evacuator;

static void open_region(const evacuator *self, destination *to, sgc_region *region) {
    to->region = region;
    to->run = (sgc_run){region->top, region->start + self->regions.region_bytes};
    sgc_memory_reused(self->copier.heap, to->run.cursor, (size_t)(to->run.limit - to->run.cursor));
}

static void close_region(const destination *to) {
    if (to->region != NULL) {
        to->region->live_bytes += (size_t)(to->run.cursor - to->region->top);
        to->region->top = to->run.cursor;
    }
}

static bool claim_survivor_region(sgc_evacuation_job *job) {
    pthread_mutex_lock(&job->lock);
    bool claimed = job->survivor_regions_left > 0;
    job->survivor_regions_left -= claimed ? 1 : 0;
    pthread_mutex_unlock(&job->lock);
    return claimed;
}

static bool next_region(evacuator *self, destination *to) {
    bool is_young = to == &self->survivors;
    sgc_region *fresh =
        !is_young || claim_survivor_region(self->job)
            ? sgc_region_take(&self->regions, is_young ? SGC_OWNER_SURVIVORS : SGC_OWNER_TENURED)
            : NULL;
    to->is_full = fresh == NULL;
    if (fresh != NULL) {
        close_region(to);
        open_region(self, to, fresh);
    }
    return fresh != NULL;
}

SGC_INLINE bool has_room(evacuator *self, destination *to, size_t bytes) {
    return SGC_LIKELY(sgc_run_fits(&to->run, bytes)) || (!to->is_full && next_region(self, to));
}

SGC_INLINE void *place(sgc_copier *copier, const void *object, sgc_header *header, size_t bytes) {
    (void)object;
    evacuator *self = (evacuator *)copier;
    self->origin = header->tag == 0 ? FROM_EDEN : header->state != 0 ? FROM_SURVIVORS : FROM_OLD;
    header->tag = SGC_REGION_TAG;
    if (self->origin != FROM_OLD && header->state < self->tenuring_threshold &&
        has_room(self, &self->survivors, bytes)) {
        header->state++;
        return sgc_run_take(&self->survivors.run, bytes);
    }
    header->state = 0;
    return has_room(self, &self->old, bytes) ? sgc_run_take(&self->old.run, bytes) : NULL;
}

SGC_INLINE void unplace(sgc_copier *copier, void *cell, size_t bytes) {
    (void)bytes;
    evacuator *self = (evacuator *)copier;
    bool is_young = sgc_block_owner(copier->heap, cell) == SGC_OWNER_SURVIVORS;
    (is_young ? &self->survivors : &self->old)->run.cursor = cell;
}

SGC_INLINE void copied(sgc_copier *copier, void *copy, size_t bytes) {
    evacuator *self = (evacuator *)copier;
    uint8_t age = sgc_header_of(copy)->state;
    self->bytes_from[self->origin] += bytes;
    self->bytes_by_age[age] += bytes;
    if (age == 0) {
        sgc_extents_add(&self->regions.live, self->old.run.cursor - bytes, bytes, false);
    }
}

/* Relaxed: workers write the same, and it is read after the job. */
SGC_INLINE void raise_flag(bool *flag) {
    if (!__atomic_load_n(flag, __ATOMIC_RELAXED)) {
        __atomic_store_n(flag, true, __ATOMIC_RELAXED);
    }
}

SGC_INLINE void kept(sgc_copier *copier, void *object) {
    evacuator *self = (evacuator *)copier;
    sgc_extents_mark(&self->regions.live, object, true);
    self->bytes_from[self->origin] += sgc_object_bytes(copier->heap, object);
    raise_flag(&sgc_region_of(&self->regions, object)->is_reached);
}

static void hand_over_candidate_slots(evacuator *self) {
    pthread_mutex_lock(&self->job->lock);
    for (sgc_slot *slot; (slot = sgc_stack_pop(&self->to_candidates)) != NULL;) {
        sgc_remsets_add(self->job->remsets, slot, *slot);
    }
    pthread_mutex_unlock(&self->job->lock);
}

/* Keeps the invariant of the remembered sets. A slot that is still condemned will be old. */
SGC_INLINE void updated(sgc_copier *copier, sgc_slot *slot, void *object) {
    evacuator *self = (evacuator *)copier;
    uint8_t kind = sgc_block_owner(copier->heap, object);
    if (kind == SGC_OWNER_TENURED) {
        return;
    }
    bool from_young = sgc_block_owner(copier->heap, slot) == SGC_OWNER_SURVIVORS;
    if (kind == SGC_OWNER_HUMONGOUS) {
        sgc_region *region = sgc_region_of(&self->regions, object);
        raise_flag(from_young ? &region->is_reached : &region->is_tenured);
    } else if (kind == SGC_OWNER_SURVIVORS && !from_young) {
        self->young_card_count +=
            sgc_remember_young(&self->regions.cards, &self->young_cards, slot);
    } else if (kind == SGC_OWNER_CANDIDATE && !from_young) {
        if (!sgc_stack_has_room(&self->to_candidates, 1)) {
            hand_over_candidate_slots(self);
        }
        sgc_stack_push(&self->to_candidates, slot);
    }
}

#define CALLBACKS                                                                           \
    .is_condemned = sgc_in_condemned_block, .place = place, .copied = copied, .kept = kept, \
    .updated = updated

static const sgc_copy_plan alone = {CALLBACKS};
static const sgc_copy_plan together = {CALLBACKS, .unplace = unplace};

static void drain(evacuator *self) {
    uint64_t start_ns = sgc_now_ns();
    sgc_copy_drain_sharing(&self->copier, self->worker, &alone, &together);
    self->copy_ns += sgc_now_ns() - start_ns;
}

static void drain_if_long(evacuator *self) {
    if (sgc_copier_is_behind(&self->copier)) {
        drain(self);
    }
}

static void visit_root(void *context, sgc_slot *root) {
    evacuator *self = context;
    const void *object = sgc_copy_root(&self->copier, &together, root);
    if (sgc_block_owner(self->copier.heap, object) == SGC_OWNER_HUMONGOUS) {
        raise_flag(&sgc_region_of(&self->regions, object)->is_reached);
    }
    drain_if_long(self);
}

SGC_INLINE void visit_slot(void *copier, sgc_slot *slot) {
    sgc_copy_push_slot(copier, &alone, slot);
}

/* Runs of cards wait here while they are fetched, as they lie far apart. */
typedef struct card_queue {
    sgc_run runs[PREFETCHED_RUNS];
    size_t next;
} card_queue;

/* Puts `run` in the queue, and scans the one that has waited longest. */
static void scan_in_turn(evacuator *self, card_queue *queue, sgc_run run) {
    sgc_run *place = &queue->runs[queue->next++ % PREFETCHED_RUNS];
    if (place->cursor != NULL) {
        sgc_each_region_slot(&self->regions, place->cursor, place->limit, visit_slot, self);
        drain_if_long(self);
    }
    *place = run;
}

static void queue_region(evacuator *self, card_queue *queue, size_t index) {
    sgc_remsets *remsets = self->job->remsets;
    char *end = remsets->scan_ends[index];
    size_t blocks = sgc_blocks_for(self->regions.region_bytes);
    remsets->scan_ends[index] = NULL;
    for (size_t block = index * blocks; block < (index + 1) * blocks; block++) {
        char *start = sgc_block_start(self->copier.heap, block);
        for (sgc_run run;
             sgc_cards_next_run(&remsets->masks[block], start, &run.cursor, &run.limit);) {
            if (run.cursor < end) {
                sgc_prefetch_card(&self->regions.live, run.cursor);
                scan_in_turn(self, queue, (sgc_run){run.cursor, run.limit < end ? run.limit : end});
            }
        }
    }
}

static void scan_cards(evacuator *self) {
    card_queue queue = {0};
    for (size_t index, end; sgc_claim(&self->job->card_regions, &index, &end);) {
        for (; index < end; index++) {
            if (self->job->remsets->scan_ends[index] != NULL) {
                queue_region(self, &queue, index);
            }
        }
    }
    for (size_t i = 0; i < PREFETCHED_RUNS; i++) {
        scan_in_turn(self, &queue, (sgc_run){NULL, NULL});
    }
}

/* Returns the time that it took, without the copying. */
static uint64_t timed(evacuator *self, void (*scan)(evacuator *)) {
    uint64_t start_ns = sgc_now_ns() - self->copy_ns;
    scan(self);
    return sgc_now_ns() - self->copy_ns - start_ns;
}

static void scan_roots(evacuator *self) {
    sgc_each_root(self->regions.heap, visit_root, self);
}

/* With the job's lock. */
static void add_results(evacuator *self) {
    sgc_evacuation_job *job = self->job;
    sgc_pause_sample *sample = &job->evacuation->sample;
    sample->eden_survived += self->bytes_from[FROM_EDEN];
    sample->survivors_survived += self->bytes_from[FROM_SURVIVORS];
    sample->work.bytes +=
        self->bytes_from[FROM_EDEN] + self->bytes_from[FROM_SURVIVORS] + self->bytes_from[FROM_OLD];
    job->promoted_bytes += sgc_excess(self->bytes_by_age[0], self->bytes_from[FROM_OLD]);
    for (size_t age = 1; age <= SGC_MAX_AGE; age++) {
        job->evacuation->bytes_by_age[age] += self->bytes_by_age[age];
    }
    sgc_stack_move(&job->remsets->young, &self->young_cards);
    job->remsets->young_size += self->young_card_count;
}

void sgc_evacuation_work(void *context, sgc_worker *worker) {
    sgc_evacuation_job *job = context;
    sgc_heap *heap = job->regions->heap;
    sgc_region **open = &job->regions->open[worker->index];
    uint64_t start_ns = sgc_now_ns();
    evacuator self = {.copier = {.heap = heap, .work = worker->work},
                      .regions = *job->regions,
                      .job = job,
                      .worker = worker,
                      .tenuring_threshold = job->evacuation->tenuring_threshold,
                      .young_cards = {.pool = heap->buffers},
                      .to_candidates = {.pool = heap->buffers}};
    if (*open != NULL) {
        open_region(&self, &self.old, *open);
    }
    uint64_t root_ns = worker->index == 0 ? timed(&self, scan_roots) : 0;
    uint64_t card_ns = timed(&self, scan_cards);
    while (sgc_copier_has_work(&self.copier, worker)) {
        drain(&self);
    }

    close_region(&self.survivors);
    close_region(&self.old);
    *open = self.old.region;
    hand_over_candidate_slots(&self);
    sgc_stack_clear(&self.to_candidates);
    sgc_copier_finish(heap, &self.copier);
    pthread_mutex_lock(&job->lock);
    add_results(&self);
    job->root_ns += root_ns;
    job->card_ns += card_ns;
    job->worker_ns += sgc_now_ns() - start_ns;
    pthread_mutex_unlock(&job->lock);
}
