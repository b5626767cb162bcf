/* The cases of `slidegc check`. Each runs in a process of its own, and passes by returning. */
#ifndef CHECK_CASE_H
#define CHECK_CASE_H

#include "check/harness/objects.h"
#include "check/stress/stress.h"

typedef struct check_case {
    const char *name;
    const char *summary;
    const char *cause;   /* what is most likely wrong with a policy that fails */
    unsigned needs;      /* capabilities without which the case is skipped */
    bool each_barrier;   /* it also runs with the policy's own kind of barrier */
    const char *options; /* of the heap; may be NULL */
    const char *report;  /* if set, it passes only when the library aborts with these words */
    /* Set one of these three. `run` gets a thread attached to a heap of `heap_megabytes`, or of
     * `full_heap_megabytes` if that is set and the sizes are full. */
    void (*run)(actor *self);
    void (*run_alone)(void);
    const stress_program *stress;
    size_t heap_megabytes, full_heap_megabytes;
} check_case;

/* Each ends with an entry that has no name. */
extern const check_case api_cases[], root_cases[], reclaim_cases[], exhaustion_cases[],
    thread_cases[], scale_cases[], process_cases[], misuse_cases[];

/* What this process checks. The runner sets it before the case starts. */
typedef struct trial {
    const char *options; /* the policy's, the user's and the case's, without heap= */
    unsigned capabilities;
    const char *own_barrier;
    uint64_t seed;
    bool is_full; /* sizes that take minutes rather than seconds */
    size_t heap_bytes;
} trial;

extern trial current;

static inline size_t sized(size_t quick, size_t full) {
    return current.is_full ? full : quick;
}

static inline bool policy_can(unsigned capabilities) {
    return (current.capabilities & capabilities) == capabilities;
}

static inline uint64_t counter(const actor *self, const char *name) {
    return sgc_heap_counter(self->arena->heap, name);
}

/* Opens a heap with the trial's options, and attaches this thread. 0 bytes gives no heap=. */
actor open_heap(arena *place, size_t heap_bytes);

/* Makes garbage until the policy has collected of its own accord, if it ever does. */
void provoke_collections(actor *self, unsigned count);

/* Provokes collections, asks for a full one, and overwrites what they freed. */
void shake(actor *self);

/* Puts `count` links in front of the list in the root `*head`. Their values count down to 0. */
void list_grow(actor *self, list_link **head, size_t count);
void list_expect(actor *self, list_link **head, size_t count);

/* The same until the heap is full. Returns how many links it added. */
size_t list_fill_heap(actor *self, list_link **head);

/* Waits, parked, for the other threads that share `meeting`. */
void meet(actor *self, pthread_barrier_t *meeting);

#endif
