/* What a heap does for its policy: options, memory that lasts as long as it does, counters, and the
 * bookkeeping around a collection. */
#ifndef SLIDEGC_SDK_HEAP_H
#define SLIDEGC_SDK_HEAP_H

#include <slidegc/observe.h>
#include <slidegc/sdk/buffers.h>
#include <slidegc/sdk/policy.h>

/* The part of a heap that policies read. It is constant. */
struct sgc_heap {
    const sgc_type *const *types; /* by a header's type / 2 */
    char *base;                   /* of the address range that blocks come from */
    size_t block_count;           /* in that range; more than `heap=` allows at one time */
    const uint8_t *block_owners;
    sgc_pool *buffers;
    const sgc_options *options;
    void *policy; /* the policy's state */
    unsigned cpus;
    bool verifying;
    size_t packed_bytes; /* what the policy's hook of that name said */
};

SGC_INLINE size_t sgc_min(size_t a, size_t b) {
    return a < b ? a : b;
}

SGC_INLINE size_t sgc_max(size_t a, size_t b) {
    return a > b ? a : b;
}

/* a - b, or 0 if that would be negative. */
SGC_INLINE size_t sgc_excess(size_t a, size_t b) {
    return a > b ? a - b : 0;
}

/* Calls `release` when the heap is destroyed or fails to be created, latest first. On failure it
 * calls `release` at once. Like the next two, it is for the `create` hook. */
SGC_API bool sgc_heap_defer(sgc_heap *heap, void (*release)(void *), void *argument,
                            sgc_error *error);

/* Zeroed memory, aligned to a cache line and freed with the heap. For small, fixed structures. */
SGC_API void *sgc_heap_calloc(sgc_heap *heap, size_t bytes, sgc_error *error);

SGC_API sgc_queue *sgc_queue_create(sgc_heap *heap, sgc_error *error);

typedef struct sgc_counter {
    uint64_t value;
} sgc_counter;

/* Never NULL: a counter that the policy does not declare can be written, and is not reported. */
SGC_API sgc_counter *sgc_counter_named(sgc_heap *heap, const char *name);

/* Relaxed, as both are statistics. Hot loops tally in a local and add once. */
SGC_INLINE void sgc_counter_add(sgc_counter *counter, uint64_t amount) {
    __atomic_fetch_add(&counter->value, amount, __ATOMIC_RELAXED);
}

SGC_INLINE void sgc_counter_set(sgc_counter *counter, uint64_t value) {
    __atomic_store_n(&counter->value, value, __ATOMIC_RELAXED);
}

/* Reports a phase that began at `start_ns` and ends now, and returns now. `name` is a literal. */
SGC_API uint64_t sgc_phase_end(sgc_heap *heap, const char *name, uint64_t start_ns);

typedef struct sgc_collection {
    const char *name; /* a literal */
    uint64_t start_ns;
    bool full; /* it traced the whole heap */
    bool
        concurrent; /* not `full`, but a concurrent trace found `live_bytes`: size the heap by it */
    size_t live_bytes; /* the whole cells of the objects that remain */
    size_t held_bytes; /* if more than `live_bytes`: what they need, such as a copy reserve */
    size_t reserved[3];
} sgc_collection;

/* Call this as each collection ends. It counts and reports the collection, resizes a heap that has
 * no `heap=`, gives back spare buffers, and sees that the verifier runs. */
SGC_API void sgc_collection_end(sgc_heap *heap, const sgc_collection *collection);

/* With `verify=1`, scribbles on freed memory and poisons it under AddressSanitizer. Blocks that
 * are given back or taken need neither call. */
SGC_API void sgc_scribble(void *start, size_t bytes);
SGC_API void sgc_unpoison(void *start, size_t bytes);

SGC_INLINE void sgc_memory_freed(const sgc_heap *heap, void *start, size_t bytes) {
    if (SGC_UNLIKELY(heap->verifying)) {
        sgc_scribble(start, bytes);
    }
}

SGC_INLINE void sgc_memory_reused(const sgc_heap *heap, void *start, size_t bytes) {
    if (SGC_UNLIKELY(heap->verifying)) {
        sgc_unpoison(start, bytes);
    }
}

#endif
