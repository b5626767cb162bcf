/* The address range that blocks come from, and the books that `heap=` is kept by. */
#ifndef SLIDEGC_CORE_ARENA_H
#define SLIDEGC_CORE_ARENA_H

#include <pthread.h>
#include <slidegc/sdk/blocks.h>
#include <stdatomic.h>

typedef struct sgc_arena {
    size_t max_bytes;
    bool grows;        /* there is no `heap=` */
    size_t block_cost; /* a block and its entries in the side tables */

    pthread_mutex_t lock; /* guards the rest; the atomics may be read without it, as estimates */
    _Atomic size_t capacity;
    _Atomic size_t used;
    _Atomic size_t peak;
    _Atomic size_t copy_reserve; /* in bytes of blocks; not part of `used` */
    _Atomic size_t buffer_blocks;
    _Atomic size_t high_water;
    size_t lowest_free; /* no block below this is free */
    size_t idle_blocks; /* free, but still backed by memory */
    uint64_t *taken;
    uint64_t *backed;
    uint8_t *owners;
} sgc_arena;

bool sgc_arena_create(sgc_heap *heap, sgc_error *error);

/* Sizes a heap that has no `heap=` by what a collection left. */
void sgc_arena_resize(sgc_heap *heap, const sgc_collection *collection);

/* Enlarges such a heap for an allocation. Returns false if it cannot grow. */
bool sgc_arena_grow(sgc_heap *heap, size_t bytes);

/* What new objects leave free for logs and work lists. */
size_t sgc_arena_reserve(const sgc_arena *arena);

/* What is used, and what the copy reserve would cost. */
size_t sgc_arena_committed(const sgc_arena *arena);

/* Under the lock: returns idle blocks to the system until they fit in the capacity. */
void sgc_arena_trim(sgc_heap *heap);

/* Lazily backed zeroed memory that goes with the heap. */
void *sgc_map_table(sgc_heap *heap, size_t bytes, sgc_error *error);

/* The memory that this process may use: the machine's, or its cgroup's limit. */
size_t sgc_memory_limit(void);

/* The same for a given /proc/self/cgroup file and cgroup mount; SIZE_MAX if there is no limit. */
size_t sgc_cgroup_limit(const char *membership_file, const char *mount);

static inline size_t sgc_estimate(const _Atomic size_t *amount) {
    return atomic_load_explicit(amount, memory_order_relaxed);
}

static inline void sgc_amend(_Atomic size_t *amount, size_t value) {
    atomic_store_explicit(amount, value, memory_order_relaxed);
}

/* Has the system back one more huge page, unless `bytes` of free blocks have memory already.
 * Returns whether it did. */
bool sgc_arena_prefault(sgc_heap *heap, size_t bytes);

#endif
