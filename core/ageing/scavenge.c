/* The copying of a young collection. Worker 0 starts on the roots and the others on the cards, and
 * then all steal. The cards were cleaned beforehand, so that one that is set again stays set. */
#include "ageing/young.h"
#include "parallel/copying.h"

#include <slidegc/sdk/threads.h>

enum {
    CARD_GRAIN_BLOCKS = 32
};

typedef struct scavenge {
    sgc_ageing *generations;
    sgc_claims blocks;
    sgc_scavenge_tally total;
} scavenge;

typedef struct scavenger {
    sgc_copier copier;
    sgc_worker *worker;
    sgc_bump_local survivors;
    sgc_tenured_local *old;
    sgc_cards cards;
    unsigned tenuring_threshold;
    bool survivors_full;
    sgc_scavenge_tally tally;
} scavenger;

/* A young object's `state` is its age. */
SGC_INLINE void *place(sgc_copier *copier, const void *object, sgc_header *header, size_t bytes) {
    (void)object;
    scavenger *self = (scavenger *)copier;
    if (header->state < self->tenuring_threshold && bytes <= SGC_BUMP_MAX_BYTES) {
        void *cell =
            self->survivors_full ? NULL : sgc_bump_take(&self->survivors, bytes, SGC_WITHIN_BOUND);
        if (cell != NULL) {
            header->state++;
            return cell;
        }
        self->survivors_full = true;
        self->tally.overflow_bytes += bytes;
    }
    header->state = 0;
    header->tag = SGC_TENURED_TAG;
    return bytes <= SGC_TENURED_MAX_BYTES && !self->tally.failed
               ? sgc_tenured_take(self->old, bytes)
               : NULL;
}

SGC_INLINE void unplace(sgc_copier *copier, void *cell, size_t bytes) {
    (void)bytes;
    scavenger *self = (scavenger *)copier;
    if (sgc_is_tenured(copier->heap, cell)) {
        sgc_tenured_untake(self->old, cell);
    } else {
        sgc_bump_untake(&self->survivors, cell);
    }
}

SGC_INLINE void copied(sgc_copier *copier, void *copy, size_t bytes) {
    ((scavenger *)copier)->tally.bytes_by_age[sgc_header_of(copy)->state] += bytes;
}

SGC_INLINE void kept(sgc_copier *copier, void *object) {
    if (sgc_object_bytes(copier->heap, object) <= SGC_TENURED_MAX_BYTES) {
        ((scavenger *)copier)->tally.failed = true;
    }
}

/* Also sets cards of survivors, which nobody reads: that is cheaper than a test. */
SGC_INLINE void updated(sgc_copier *copier, sgc_slot *slot, void *object) {
    if (sgc_block_owner(copier->heap, object) == SGC_OWNER_SURVIVORS) {
        sgc_cards_remember(&((scavenger *)copier)->cards, slot);
    }
}

#define CALLBACKS                                                                           \
    .is_condemned = sgc_in_condemned_block, .place = place, .copied = copied, .kept = kept, \
    .updated = updated

static const sgc_copy_plan alone = {CALLBACKS};
static const sgc_copy_plan together = {CALLBACKS, .unplace = unplace};

static void drain(scavenger *self) {
    sgc_copy_drain_sharing(&self->copier, self->worker, &alone, &together);
}

static void copy_root(void *context, sgc_slot *root) {
    scavenger *self = context;
    sgc_copy_root(&self->copier, &together, root);
    if (sgc_copier_is_behind(&self->copier)) {
        drain(self);
    }
}

SGC_INLINE void list_slot(void *copier, sgc_slot *slot) {
    sgc_copy_push_slot(copier, &alone, slot);
}

/* Inlined, as gcc drops the calls of a function that only prefetches. */
SGC_INLINE void prefetch_cards(const sgc_tenured *old, size_t index) {
    for (uint64_t cards = old->blocks[index].to_scan; cards != 0; cards &= cards - 1) {
        const char *card =
            sgc_block_start(old->heap, index) + (size_t)__builtin_ctzll(cards) * SGC_CARD_BYTES;
        sgc_prefetch_card(&old->live, card);
    }
}

static void scan_cards(scavenger *self, sgc_claims *blocks) {
    const sgc_tenured *old = self->old->space;
    for (size_t index, end; sgc_claim(blocks, &index, &end);) {
        for (; index < end; index++) {
            if (index + 1 < end) {
                prefetch_cards(old, index + 1);
            }
            sgc_tenured_each_slot(old, &old->live, index, old->blocks[index].to_scan, list_slot,
                                  self);
            if (sgc_copier_is_behind(&self->copier)) {
                drain(self);
            }
        }
    }
}

static void add_tally(scavenge *job, scavenger *self) {
    sgc_young *young = job->generations->young;
    pthread_mutex_lock(&young->lock);
    for (size_t age = 0; age <= SGC_MAX_AGE; age++) {
        job->total.bytes_by_age[age] += self->tally.bytes_by_age[age];
    }
    job->total.overflow_bytes += self->tally.overflow_bytes;
    job->total.failed = job->total.failed || self->tally.failed;
    sgc_copier_finish(job->generations->heap, &self->copier);
    pthread_mutex_unlock(&young->lock);
}

static void work(void *context, sgc_worker *worker) {
    scavenge *job = context;
    const sgc_ageing *generations = job->generations;
    scavenger self = {.copier = {.heap = generations->heap, .work = worker->work},
                      .worker = worker,
                      .survivors = {.space = generations->survivors},
                      .old = &generations->old->locals[worker->index],
                      .cards = generations->old->cards,
                      .tenuring_threshold = generations->young->tenuring_threshold};
    if (worker->index == 0) {
        sgc_each_root(generations->heap, copy_root, &self);
    }
    scan_cards(&self, &job->blocks);
    while (sgc_copier_has_work(&self.copier, worker)) {
        drain(&self);
    }
    sgc_bump_retire(&self.survivors, NULL);
    sgc_tenured_publish(self.old);
    add_tally(job, &self);
}

sgc_scavenge_tally sgc_scavenge(sgc_ageing *generations) {
    sgc_heap *heap = generations->heap;
    sgc_counter_add(sgc_counter_named(heap, "scanned_cards"),
                    sgc_tenured_take_cards(generations->old, generations->workers));
    scavenge job = {.generations = generations,
                    .blocks = {.count = sgc_blocks_high_water(heap), .grain = CARD_GRAIN_BLOCKS}};
    sgc_workers_run(generations->workers, work, &job);
    return job.total;
}
