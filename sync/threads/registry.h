/* The threads of one heap, and the two ways to get their attention: a handshake, which each
 * answers in its own time, and a stop, which holds them all.
 *
 * Only the thread that holds the lead may start either, or walk the threads. */
#ifndef SLIDEGC_SYNC_REGISTRY_H
#define SLIDEGC_SYNC_REGISTRY_H

#include <slidegc/base.h>

typedef struct sgc_registry sgc_registry;
typedef struct sgc_thread sgc_thread;

typedef struct sgc_registry_config {
    unsigned cpus;
    uint64_t stall_ns; /* 0 never calls `stalled` */
    void (*stalled)(int thread_id, const char *awaited, uint64_t waited_ns);
} sgc_registry_config;

/* `owner` is what the thread joined with. `by_itself` is false when the leader stands in for it. */
typedef void sgc_thread_action(void *context, void *owner, bool by_itself);

sgc_registry *sgc_registry_create(const sgc_registry_config *config);
void sgc_registry_destroy(sgc_registry *registry);
size_t sgc_registry_count(const sgc_registry *registry);

/* The most threads that a recent handshake or stop found not parked. */
size_t sgc_registry_running(const sgc_registry *registry);

/* Joins as a parked thread. `admit` runs under the lock that starts each handshake, so the thread
 * either is asked or sees all that was written before the handshake began. `*attention` is set
 * whenever the running thread should call sgc_thread_poll. */
sgc_thread *sgc_thread_join(sgc_registry *registry, void *owner, uint8_t *attention,
                            void (*admit)(void *owner));

/* For a running thread. Leaving counts as its answer to whatever is pending. */
void sgc_thread_leave(sgc_thread *thread);

/* Clear `*attention` first. Answers a pending handshake, and returns true if a stop is pending:
 * park, then unpark. */
bool sgc_thread_poll(sgc_thread *thread);

void sgc_thread_park(sgc_thread *thread);

typedef enum sgc_obstacle {
    SGC_NO_OBSTACLE,
    SGC_BEING_SERVED,
    SGC_BEING_STOPPED,
} sgc_obstacle;

/* Unparks if that needs no wait. Otherwise says what is in the way. */
sgc_obstacle sgc_thread_try_unpark(sgc_thread *thread);
void sgc_thread_unpark(sgc_thread *thread);

/* The lead nests. A joined thread parks before it asks for it. */
void sgc_registry_take_lead(sgc_registry *registry);
void sgc_registry_drop_lead(sgc_registry *registry);

/* Returns once `answer` has run for each thread: on that thread, or here if it is parked. */
void sgc_registry_handshake(sgc_registry *registry, sgc_thread_action *answer, void *context);

/* Returns once all threads are parked. They, and threads that want to join, wait for resume. */
void sgc_registry_stop(sgc_registry *registry);
void sgc_registry_resume(sgc_registry *registry);

/* While stopped. */
void sgc_registry_each(sgc_registry *registry, sgc_thread_action *visit, void *context);

#endif
