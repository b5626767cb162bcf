/* Writing a workload for `slidegc run`, built in or as a plug-in.
 *
 * One source is compiled once for each kind of barrier and once for each baseline. The work_ calls
 * follow the rules of the sgc_ calls with the same names, and on a baseline the barriers, roots and
 * safepoints compile to nothing. work_lock is a safepoint too. Two things differ: allocation never
 * returns NULL but ends the run, and an object without references does not start zeroed. */
#ifndef SLIDEGC_WORKLOAD_H
#define SLIDEGC_WORKLOAD_H

#include <pthread.h>
#include <slidegc/workload/descriptor.h>

#if defined(WORK_FOR_BOEHM) || defined(WORK_FOR_MALLOC)
#include <slidegc/workload/baseline.h>
#else
#include <slidegc/workload/collected.h>
#endif

/* Defines the file's workload, from initialisers for a work_descriptor. */
#define WORKLOAD(...)                                                                 \
    __attribute__((weak, visibility("protected"))) work_descriptor *work_descriptors; \
    __attribute__((constructor)) static void work_register(void) {                    \
        static work_descriptor self = {.version = WORK_VERSION,                       \
                                       .size = sizeof(work_descriptor),               \
                                       .layout_size = sizeof(sgc_layout),             \
                                       .thread_size = sizeof(work_thread),            \
                                       .target = WORK_TARGET,                         \
                                       .create_heap = WORK_CREATE_HEAP,               \
                                       __VA_ARGS__};                                  \
        self.next = work_descriptors;                                                 \
        work_descriptors = &self;                                                     \
    }

/* In an sgc_layout: WORK_REFS(offsetof(Pair, left), offsetof(Pair, right)). */
#define WORK_REFS(...)                            \
    .ref_offsets = (const size_t[]){__VA_ARGS__}, \
    .ref_count = sizeof((size_t[]){__VA_ARGS__}) / sizeof(size_t)

/* What an object of `bytes` adds to the live size, without and with a tail. */
#define WORK_CELL(bytes) (8 + ((bytes) + 7) / 8 * 8)
#define WORK_ARRAY_CELL(bytes) (8 + WORK_CELL(bytes))

/* Declares `Type *name = value` as a root until the scope closes. */
#define WORK_ROOTED(t, Type, name, value)                          \
    Type *name = (value); /* NOLINT(bugprone-macro-parentheses) */ \
    work_root(t, &(name))

/* The finaliser of Steele, Lea and Flood's SplitMix64. */
SGC_INLINE uint64_t work_hash(uint64_t value) {
    value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9U;
    value = (value ^ value >> 27) * 0x94d049bb133111ebU;
    return value ^ value >> 31;
}

SGC_INLINE uint64_t work_random(work_thread *t) {
    t->random += 0x9e3779b97f4a7c15U;
    return work_hash(t->random);
}

/* From 0 to `bound` - 1. */
SGC_INLINE uint64_t work_below(work_thread *t, uint64_t bound) {
    return (uint64_t)(__extension__(unsigned __int128) work_random(t) * bound >> 64);
}

SGC_INLINE bool work_chance(work_thread *t, uint64_t percent) {
    return work_below(t, 100) < percent;
}

/* Adds to the checksum. Neither the order of these calls nor the thread that makes one matters. */
SGC_INLINE void work_checksum(work_thread *t, uint64_t value) {
    t->checksum += work_hash(value + 1);
}

/* Ends the run as `wrong-checksum` unless the heap holds what the workload put there. */
SGC_INLINE void work_expect(work_thread *t, bool holds, const char *expectation) {
    if (SGC_UNLIKELY(!holds)) {
        t->end_corrupt(expectation);
        __builtin_unreachable();
    }
}

SGC_INLINE void work_lock(work_thread *t, pthread_mutex_t *mutex) {
    if (SGC_UNLIKELY(pthread_mutex_trylock(mutex) != 0)) {
        work_park(t);
        pthread_mutex_lock(mutex);
        work_unpark(t);
    }
}

#endif
