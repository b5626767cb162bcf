/* Shares a concurrent collector's work among its own threads and the mutators.
 *
 * A job is a stack of work and a function that does one short step of it. For each step a thread
 * takes a hand, with a few of the entries, and it gives back those that are left. So a mutator can
 * help for microseconds and go, and nobody waits for it in between.
 *
 * While only one thread works, its steps run alone and need no atomic read-modify-write. */
#ifndef SLIDEGC_SDK_CREW_H
#define SLIDEGC_SDK_CREW_H

#include <slidegc/sdk/heap.h>

/* A step of a trace takes about this many entries. */
#define SGC_STEP_REFERENCES 1024

typedef struct sgc_crew sgc_crew;

typedef struct sgc_hand {
    sgc_stack work;
    unsigned index; /* below sgc_crew_hands, for state that the job keeps for each hand */
    bool alone;     /* no other step runs until this one ends */
} sgc_hand;

typedef struct sgc_job {
    sgc_stack *work; /* as for sgc_trace: an odd word is the upper one of a pair */
    void (*step)(void *context, sgc_hand *hand);
    void *context;
    size_t entries_per_step; /* 0 for as many as suit a trace */
    size_t max_steps;        /* after which the rest stays in `work`; 0 for no limit */
    bool one_at_a_time;
    size_t reserved[2];
} sgc_job;

/* `workers` counts the thread that will call sgc_crew_run. With `assisted`, mutators may help. */
SGC_API sgc_crew *sgc_crew_create(sgc_heap *heap, unsigned workers, bool assisted,
                                  sgc_error *error);
SGC_API unsigned sgc_crew_hands(const sgc_crew *crew);

/* Returns when the job is done. If the mutators leave no core free, this thread sleeps for as long
 * as they keep helping: it would only take a core from one of them for a whole time slice. */
SGC_API void sgc_crew_run(sgc_crew *crew, const sgc_job *job);

/* For a mutator at a safepoint: does one step, if the collector is `behind` or has no core.
 * Returns whether it did. */
SGC_API bool sgc_crew_assist(sgc_crew *crew, sgc_mutator *m, bool behind);

/* For a mutator that is about to sleep: the job's owner has a core now, and does the rest. */
SGC_API void sgc_crew_hand_back(sgc_crew *crew);

#endif
