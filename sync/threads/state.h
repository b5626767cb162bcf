/* What the files of this folder share. A thread's whole status is one word, so that each change,
 * by the thread or by the leader, is one atomic step. */
#ifndef SLIDEGC_SYNC_THREADS_STATE_H
#define SLIDEGC_SYNC_THREADS_STATE_H

#include "threads/registry.h"

#include <pthread.h>
#include <stdatomic.h>
#include <urcu/list.h>

enum {
    PARKED = 1 << 0,  /* touches neither the heap nor its roots */
    ASKED = 1 << 1,   /* owes an answer to the handshake */
    SERVED = 1 << 2,  /* the leader is answering for it */
    STOPPED = 1 << 3, /* may not unpark; while running, owes its arrival at the stop */
    WAITING = 1 << 4, /* sleeps in sgc_thread_unpark, until the leader unparks it */
};

struct sgc_thread {
    _Atomic uint32_t status;
    struct cds_list_head link;
    sgc_thread *next_departed;
    sgc_registry *registry;
    void *owner;
    uint8_t *attention;
    int id;
};

struct sgc_registry {
    sgc_registry_config config;
    pthread_mutex_t lead;

    pthread_mutex_t lock; /* guards the rest of this group, and writes to `threads` */
    pthread_cond_t resumed;
    struct cds_list_head threads; /* RCU list; the leader is its only reader without the lock */
    sgc_thread *departed;         /* off the list, but a walk may still stand on them */
    uint64_t running_seen_ns;
    bool walking;
    bool stopped;
    _Atomic size_t count;
    _Atomic size_t running; /* relaxed: an estimate */

    sgc_thread_action *answer; /* published by setting ASKED */
    void *answer_context;
    _Atomic uint32_t outstanding; /* threads that the leader still waits for */
};

/* The thread after `thread`, or the first after NULL; NULL at the end. */
sgc_thread *sgc_registry_next(sgc_registry *registry, const sgc_thread *thread);

/* Ends the grace period of the threads that left during a walk. */
void sgc_registry_end_walk(sgc_registry *registry);

/* One thread fewer to wait for. Returns how many remain. */
uint32_t sgc_registry_arrive(sgc_registry *registry);

#endif
