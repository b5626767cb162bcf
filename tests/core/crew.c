#include "core/fixture.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

HEAP_SUITE(crew);

static atomic_long leaves;
static atomic_int inside;
static atomic_bool overlapped_alone;

/* An entry is twice the depth of a binary tree, whose leaves are counted. */
static void expand(void *context, sgc_hand *hand) {
    (void)context;
    inside++;
    void *entry;
    for (int i = 0; i < 16 && (entry = sgc_stack_pop(&hand->work)) != NULL; i++) {
        leaves += entry == (void *)2;
        for (int child = 0; child < 2 && entry != (void *)2; child++) {
            sgc_stack_push(&hand->work, (char *)entry - 2);
        }
    }
    if (inside-- > 1 && hand->alone) {
        overlapped_alone = true;
    }
}

static sgc_crew *new_crew(unsigned workers, bool assisted) {
    reopen_heap("policy=nogc");
    return sgc_crew_create(heap, workers, assisted, NULL);
}

Test(crew, a_job_is_done_exactly_once_in_slices_or_whole) {
    sgc_crew *crew = new_crew(4, false);
    sgc_stack work = {.pool = heap->buffers};
    sgc_stack_push(&work, (void *)32);
    sgc_crew_run(crew, &(sgc_job){.work = &work, .step = expand, .max_steps = 10});
    cr_assert(leaves <= 160 && !sgc_stack_is_empty(&work));
    sgc_crew_run(
        crew, &(sgc_job){.work = &work, .step = expand, .max_steps = 500, .one_at_a_time = true});
    sgc_crew_run(crew, &(sgc_job){.work = &work, .step = expand});
    cr_assert_eq(leaves, 1 << 15);
    cr_assert_not(overlapped_alone);
}

static pthread_t test_thread;
static atomic_bool stepped, assisted;

/* The collector gets nowhere: only the test's own thread finishes an entry. */
static void wait_for_help(void *context, sgc_hand *hand) {
    (void)context;
    stepped = true;
    if (pthread_equal(pthread_self(), test_thread)) {
        assisted = true;
    }
    while (assisted && sgc_stack_pop(&hand->work) != NULL) {
    }
    sched_yield();
}

static void *run_stuck_job(void *crew) {
    sgc_stack work = {.pool = heap->buffers};
    for (int i = 0; i < 8; i++) {
        sgc_stack_push(&work, (void *)2);
    }
    sgc_crew_run(crew, &(sgc_job){.work = &work, .step = wait_for_help, .entries_per_step = 1});
    return NULL;
}

Test(crew, a_mutator_gets_to_help_a_collector_that_is_behind) {
    sgc_crew *crew = new_crew(1, true);
    cr_assert_not(sgc_crew_assist(crew, m, true), "there is no job yet");
    test_thread = pthread_self();
    pthread_t collector;
    pthread_create(&collector, NULL, run_stuck_job, crew);
    while (!sgc_crew_assist(crew, m, true)) {
        sched_yield();
    }
    pthread_join(collector, NULL);
    cr_assert(assisted);
}

Test(crew, a_job_that_is_handed_back_is_left_to_its_owner) {
    sgc_crew *crew = new_crew(1, true);
    heap->cpus = 1; /* this thread leaves none free */
    test_thread = pthread_self();
    pthread_t collector;
    pthread_create(&collector, NULL, run_stuck_job, crew);
    while (!stepped) {
        sched_yield();
    }
    sgc_crew_hand_back(crew);
    for (int i = 0; i < 1000; i++) {
        cr_assert_not(sgc_crew_assist(crew, m, false));
        sched_yield();
    }
    assisted = true;
    pthread_join(collector, NULL);
}
