/* The side table for counts that outgrow the header. Its orderings are those of counts.h. */
#include "counting/counts.h"

/* Half of what the header holds, so that a count which hovers seldom goes to the table. */
enum {
    SPILL_STEP = (COUNT_MASK + 1) / 2
};

static size_t shard_of(const void *object) {
    return (sgc_map_hash(object) >> 56) % SGC_SPILL_SHARDS;
}

/* Replaces the count and SPILLED, if the count is `expected`, and keeps the other flags. */
static bool replace_count(void *object, unsigned expected, unsigned next) {
    uint8_t state = __atomic_load_n(sgc_state_byte(object), __ATOMIC_ACQUIRE);
    while ((state & COUNT_MASK) == expected) {
        if (__atomic_compare_exchange_n(
                sgc_state_byte(object), &state,
                (uint8_t)((state & ~(unsigned)(COUNT_MASK | SPILLED)) | next), true,
                __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE)) {
            return true;
        }
    }
    return false;
}

static void charge_growth(sgc_counts *counts, const sgc_map *shard, size_t old_capacity) {
    size_t bytes = (shard->capacity - old_capacity) * sizeof(sgc_map_entry);
    if (bytes != 0) {
        sgc_heap_charge(counts->heap, bytes, SGC_OVERDRAW);
    }
}

bool sgc_counts_spill(sgc_counts *counts, void *object) {
    sgc_map *shard = &counts->spills[shard_of(object)];
    pthread_mutex_lock(&counts->spill_lock);
    size_t capacity = shard->capacity;
    bool full = replace_count(object, COUNT_MASK, SPILLED | (COUNT_MASK + 1 - SPILL_STEP));
    if (full) {
        size_t *spilled = sgc_map_at(shard, object);
        sgc_counter_add(counts->counters[SGC_OVERFLOWS], *spilled == 0);
        *spilled += SPILL_STEP;
    }
    charge_growth(counts, shard, capacity);
    pthread_mutex_unlock(&counts->spill_lock);
    return full;
}

bool sgc_counts_unspill(sgc_counts *counts, void *object) {
    sgc_map *shard = &counts->spills[shard_of(object)];
    pthread_mutex_lock(&counts->spill_lock);
    size_t capacity = shard->capacity;
    size_t spilled = sgc_map_get(shard, object);
    bool last =
        spilled != 0 && replace_count(object, 1, SPILL_STEP | (spilled > SPILL_STEP ? SPILLED : 0));
    if (last && spilled > SPILL_STEP) {
        *sgc_map_at(shard, object) -= SPILL_STEP;
    } else if (last) {
        sgc_map_remove(shard, object);
    }
    charge_growth(counts, shard, capacity);
    pthread_mutex_unlock(&counts->spill_lock);
    return last;
}

void sgc_counts_forget_spill(sgc_counts *counts, void *object) {
    pthread_mutex_lock(&counts->spill_lock);
    sgc_map_remove(&counts->spills[shard_of(object)], object);
    pthread_mutex_unlock(&counts->spill_lock);
}

size_t sgc_counts_spilled(const sgc_counts *counts, const void *object) {
    return sgc_map_get(&counts->spills[shard_of(object)], object);
}

static void free_shards(sgc_counts *counts, bool only_empty) {
    for (sgc_map *shard = counts->spills; shard < counts->spills + SGC_SPILL_SHARDS; shard++) {
        if (shard->capacity != 0 && (shard->count == 0 || !only_empty)) {
            sgc_heap_refund(counts->heap, shard->capacity * sizeof(sgc_map_entry));
            sgc_map_free(shard);
        }
    }
}

void sgc_counts_clear_spills(sgc_counts *counts) {
    free_shards(counts, false);
}

void sgc_counts_trim_spills(sgc_counts *counts) {
    free_shards(counts, true);
}
