/* The leader's side of handshakes and stops. follower.c has the other side of each ordering. */
#include "system/futex.h"
#include "threads/state.h"

#include <slidegc/sdk/race_window.h>

enum {
    /* A running thread answers within microseconds, which is less than a sleep and a wake cost. */
    SPIN_NS = 20000,
    /* A thread that was seen running this recently is taken to be parked only for a moment. */
    RUNNING_HOLDS_NS = 250000000,
};

static void note_running(sgc_registry *registry, size_t running) {
    uint64_t now = sgc_now_ns();
    size_t recent = sgc_registry_running(registry);
    if (running >= recent || now >= registry->running_seen_ns + RUNNING_HOLDS_NS) {
        recent = running;
        registry->running_seen_ns = now;
    }
    size_t attached = sgc_registry_count(registry);
    atomic_store_explicit(&registry->running, recent < attached ? recent : attached,
                          memory_order_relaxed);
}

/* Sets `request` on every thread and begins a walk. Returns the first thread. */
static sgc_thread *post(sgc_registry *registry, uint32_t request) {
    pthread_mutex_lock(&registry->lock);
    registry->walking = true;
    registry->stopped |= request == STOPPED;
    /* Relaxed: setting the request publishes it. */
    atomic_store_explicit(&registry->outstanding, (uint32_t)sgc_registry_count(registry),
                          memory_order_relaxed);
    size_t running = 0;
    sgc_thread *first = sgc_registry_next(registry, NULL);
    for (sgc_thread *thread = first; thread != NULL; thread = sgc_registry_next(registry, thread)) {
        uint32_t status = atomic_fetch_or_explicit(&thread->status, request, memory_order_acq_rel);
        if ((status & PARKED) == 0) {
            /* Relaxed: sgc_thread_poll says why no request is lost. */
            __atomic_store_n(thread->attention, 1, __ATOMIC_RELAXED);
            running++;
        } else if (request == STOPPED) {
            atomic_fetch_sub_explicit(&registry->outstanding, 1, memory_order_relaxed);
        }
        SGC_RACE_WINDOW(16);
    }
    note_running(registry, running);
    pthread_mutex_unlock(&registry->lock);
    return first;
}

/* Clears `hold`. A thread that waits to unpark is unparked here rather than left to try again, so
 * that one stop after another cannot starve it. */
static void release(sgc_thread *thread, uint32_t hold) {
    uint32_t status = atomic_load_explicit(&thread->status, memory_order_relaxed);
    uint32_t next;
    do {
        next = status & ~hold;
        if (next == (PARKED | WAITING)) {
            next = 0;
        }
    } while (!atomic_compare_exchange_weak_explicit(&thread->status, &status, next,
                                                    memory_order_release, memory_order_relaxed));
    if (next == 0) {
        sgc_futex_wake_all(&thread->status);
    }
}

static void serve_if_parked(sgc_registry *registry, sgc_thread *thread) {
    uint32_t status = atomic_load_explicit(&thread->status, memory_order_relaxed);
    do {
        if ((status & (PARKED | ASKED)) != (PARKED | ASKED)) {
            return;
        }
        SGC_RACE_WINDOW(16);
    } while (!atomic_compare_exchange_weak_explicit(&thread->status, &status,
                                                    (status & ~(uint32_t)ASKED) | SERVED,
                                                    memory_order_acquire, memory_order_relaxed));
    registry->answer(registry->answer_context, thread->owner, false);
    release(thread, SERVED);
    atomic_fetch_sub_explicit(&registry->outstanding, 1, memory_order_relaxed);
}

static void report_stalls(sgc_registry *registry, sgc_thread *first, uint64_t waited_ns) {
    for (sgc_thread *thread = first; thread != NULL; thread = sgc_registry_next(registry, thread)) {
        /* Relaxed: only for the report. */
        uint32_t status = atomic_load_explicit(&thread->status, memory_order_relaxed);
        if ((status & PARKED) == 0 && status != 0) {
            registry->config.stalled(thread->id, (status & ASKED) != 0 ? "handshake" : "stop",
                                     waited_ns);
        }
    }
}

static void await_all(sgc_registry *registry, sgc_thread *first) {
    uint64_t start = sgc_now_ns();
    uint64_t spin_ns = sgc_registry_running(registry) < registry->config.cpus ? SPIN_NS : 0;
    uint64_t report_after = registry->config.stall_ns;
    uint32_t left;
    /* Acquire pairs with the release in sgc_registry_arrive. */
    while ((left = atomic_load_explicit(&registry->outstanding, memory_order_acquire)) != 0) {
        uint64_t waited = sgc_now_ns() - start;
        if (report_after != 0 && waited >= report_after) {
            report_stalls(registry, first, waited);
            report_after = 0;
        } else if (waited >= spin_ns) {
            sgc_futex_wait(&registry->outstanding, left,
                           report_after != 0 ? report_after - waited : 0);
        }
    }
}

void sgc_registry_handshake(sgc_registry *registry, sgc_thread_action *answer, void *context) {
    registry->answer = answer;
    registry->answer_context = context;
    sgc_thread *first = post(registry, ASKED);
    for (sgc_thread *thread = first; thread != NULL; thread = sgc_registry_next(registry, thread)) {
        serve_if_parked(registry, thread);
    }
    await_all(registry, first);
    sgc_registry_end_walk(registry);
}

void sgc_registry_stop(sgc_registry *registry) {
    await_all(registry, post(registry, STOPPED));
    sgc_registry_end_walk(registry);
}

void sgc_registry_each(sgc_registry *registry, sgc_thread_action *visit, void *context) {
    for (sgc_thread *thread = sgc_registry_next(registry, NULL); thread != NULL;
         thread = sgc_registry_next(registry, thread)) {
        visit(context, thread->owner, false);
    }
}

void sgc_registry_resume(sgc_registry *registry) {
    pthread_mutex_lock(&registry->lock);
    registry->stopped = false;
    for (sgc_thread *thread = sgc_registry_next(registry, NULL); thread != NULL;
         thread = sgc_registry_next(registry, thread)) {
        release(thread, STOPPED);
    }
    pthread_cond_broadcast(&registry->resumed);
    pthread_mutex_unlock(&registry->lock);
}
