/* The collector thread's loop, and the threads that wait for it. */
#include "concurrent/pacer.h"
#include "heap/heap.h"
#include "system/futex.h"
#include "system/spawn.h"
#include "threads/registry.h"

#include <pthread.h>
#include <slidegc/sdk/blocks.h>
#include <slidegc/sdk/collector.h>
#include <slidegc/sdk/threads.h>

enum {
    /* Under `verify=1` some cycles run with the world stopped, after which counts can be checked.
     * The rest must run as they always do, and several in a row. */
    STOPPED_CYCLE_EVERY = 4,
};

struct sgc_collector {
    sgc_heap *heap;
    sgc_collector_config config;
    sgc_task *task;
    sgc_counter *paced_waits, *stalls;

    /* The collector thread's own. */
    bool tracing;
    uint64_t trace_cycle; /* the cycle in which the latest trace began */
    size_t headroom_at_trace;
    uint64_t trace_owed_until_ns;

    _Alignas(64) sgc_pacer pacer;

    /* Changes whenever memory has come free. Relaxed: waiters then look under the lock, or only
     * end a wait early. */
    _Atomic uint32_t relief;

    pthread_mutex_t lock; /* guards the rest; cycles are numbered from 1 */
    pthread_cond_t wake;
    bool due, quit;
    uint64_t started, finished;
    uint64_t full_wanted, full_done; /* a trace that began in this cycle or later */
};

static size_t running_threads(const sgc_collector *collector) {
    return sgc_registry_running(sgc_state_of(collector->heap)->registry);
}

static void make_due(sgc_collector *collector) {
    pthread_mutex_lock(&collector->lock);
    collector->due = true;
    pthread_mutex_unlock(&collector->lock);
    pthread_cond_signal(&collector->wake);
}

/* Tells the pacer and the waiting threads of the memory that came free. */
static void publish(sgc_collector *collector, sgc_progress progress, uint64_t cycle_ns) {
    size_t headroom = collector->config.headroom(collector->config.context);
    if (progress == SGC_TRACE_CONTINUES && !collector->tracing) {
        collector->headroom_at_trace = headroom;
    }
    collector->tracing = progress == SGC_TRACE_CONTINUES;

    uint64_t owed_ns = collector->tracing
                           ? sgc_pacer_trace_ns(cycle_ns, collector->headroom_at_trace, headroom)
                           : 0;
    collector->trace_owed_until_ns = sgc_now_ns() + owed_ns;

    pthread_mutex_lock(&collector->lock);
    collector->due |= sgc_pacer_plan(&collector->pacer, headroom, owed_ns);
    collector->finished = collector->started;
    if (progress == SGC_TRACE_DONE) {
        collector->full_done = collector->trace_cycle;
    }
    atomic_fetch_add_explicit(&collector->relief, 1, memory_order_relaxed);
    pthread_mutex_unlock(&collector->lock);
    sgc_futex_wake_all(&collector->relief);
}

static void run_cycle(sgc_collector *collector, uint64_t number, bool full) {
    sgc_heap *heap = collector->heap;
    bool stopped = heap->verifying && number % STOPPED_CYCLE_EVERY == 0;
    if (!collector->tracing) {
        collector->trace_cycle = number;
    }
    sgc_pacer_begin_cycle(&collector->pacer);
    if (stopped) {
        sgc_world_stop_for_collector(heap);
    }
    sgc_progress progress = collector->config.cycle(collector->config.context, full);
    if (stopped) {
        sgc_verify_counts(heap);
        sgc_world_resume(heap);
    }
    publish(collector, progress, sgc_pacer_end_cycle(&collector->pacer));
}

static void run_slices(sgc_collector *collector) {
    uint64_t start_ns = sgc_now_ns();
    sgc_progress progress;
    bool interrupted;
    do {
        progress = collector->config.slice(collector->config.context);
        pthread_mutex_lock(&collector->lock);
        interrupted =
            collector->quit || (collector->due && sgc_now_ns() >= collector->trace_owed_until_ns);
        pthread_mutex_unlock(&collector->lock);
    } while (progress == SGC_TRACE_CONTINUES && !interrupted);
    sgc_phase_end(collector->heap, "trace", start_ns);
    if (progress != SGC_TRACE_CONTINUES) {
        publish(collector, progress, 0);
    }
}

/* A fresh huge page can take milliseconds to fault in. With a core to spare, this thread does that
 * for the threads, for as much as they should take before memory next comes free. */
static bool prefault(sgc_collector *collector) {
    sgc_heap *heap = collector->heap;
    return running_threads(collector) < heap->cpus &&
           sgc_arena_prefault(heap, collector->pacer.last_epoch_bytes / 2 * 3);
}

static void run(void *argument) {
    sgc_collector *collector = argument;
    /* A cycle wakes it a dozen times, and with no core free each wake would wait a time slice. */
    sgc_prefer_short_turns();
    pthread_mutex_lock(&collector->lock);
    for (bool prefaulting = false; !collector->quit;) {
        bool full = !collector->tracing && collector->full_wanted > collector->full_done;
        if (!collector->due && !full) {
            if (prefaulting) {
                pthread_mutex_unlock(&collector->lock);
                prefaulting = prefault(collector);
                pthread_mutex_lock(&collector->lock);
            } else {
                pthread_cond_wait(&collector->wake, &collector->lock);
            }
            continue;
        }
        collector->due = false;
        uint64_t number = ++collector->started;
        pthread_mutex_unlock(&collector->lock);
        run_cycle(collector, number, full);
        if (collector->tracing) {
            run_slices(collector);
        }
        /* One page even if the next cycle is due, or a busy collector would never get to it. */
        prefaulting = prefault(collector);
        pthread_mutex_lock(&collector->lock);
    }
    pthread_mutex_unlock(&collector->lock);
}

static void stop(void *argument) {
    sgc_collector *collector = argument;
    if (collector->task != NULL) {
        pthread_mutex_lock(&collector->lock);
        collector->quit = true;
        pthread_cond_signal(&collector->wake);
        pthread_mutex_unlock(&collector->lock);
        sgc_task_join(collector->task);
    }
    pthread_cond_destroy(&collector->wake);
    pthread_mutex_destroy(&collector->lock);
}

sgc_collector *sgc_collector_start(sgc_heap *heap, const sgc_collector_config *config,
                                   sgc_error *error) {
    sgc_collector *collector = sgc_heap_calloc(heap, sizeof *collector, error);
    if (collector == NULL) {
        return NULL;
    }
    collector->heap = heap;
    collector->config = *config;
    collector->paced_waits = sgc_counter_named(heap, "paced_waits");
    collector->stalls = sgc_counter_named(heap, "memory_stalls");
    sgc_pacer_init(&collector->pacer, config->epoch_bytes, config->headroom(config->context));
    pthread_mutex_init(&collector->lock, NULL);
    pthread_cond_init(&collector->wake, NULL);
    if (!sgc_heap_defer(heap, stop, collector, error)) {
        return NULL;
    }
    collector->task = sgc_task_start(heap, "sgc-collector", run, collector, error);
    return collector->task != NULL ? collector : NULL;
}

void sgc_collector_expect_trace(sgc_collector *collector, size_t live_bytes) {
    sgc_pacer_expect_trace(&collector->pacer, live_bytes);
}

void sgc_collector_charge(sgc_collector *collector, size_t bytes) {
    if (sgc_pacer_charge(&collector->pacer, bytes)) {
        make_due(collector);
    }
}

static uint32_t relief_so_far(const sgc_collector *collector) {
    return atomic_load_explicit(&collector->relief, memory_order_relaxed);
}

static bool assist(sgc_collector *collector, sgc_mutator *m, bool behind) {
    return collector->config.crew != NULL && sgc_crew_assist(collector->config.crew, m, behind);
}

static void nap(sgc_collector *collector, sgc_mutator *m, uint32_t relief, uint64_t duration_ns) {
    sgc_counter_add(collector->paced_waits, 1);
    sgc_delay_begin(m, SGC_EVENT_MEMORY_WAIT, "pacing");
    sgc_mutator_park(m);
    sgc_futex_wait(&collector->relief, relief, duration_ns);
    sgc_mutator_unpark(m);
    sgc_delay_end(m);
}

void sgc_collector_pace(sgc_collector *collector, sgc_mutator *m, size_t bytes) {
    uint32_t relief = relief_so_far(collector);
    sgc_collector_charge(collector, bytes);
    double free_share =
        (double)sgc_heap_room(collector->heap) / (double)sgc_heap_capacity(collector->heap);
    uint64_t until_ns = bytes != 0 ? sgc_pacer_toll(&collector->pacer, bytes, free_share) : 0;
    if (until_ns == 0) {
        assist(collector, m, false);
        return;
    }
    /* Two hands that must share the counts do less than one alone. So a lone thread only waits, and
     * so do two on two CPUs, whose waits free a CPU for the collector thread. */
    size_t running = running_threads(collector);
    bool two_on_two = running == 2 && collector->heap->cpus == 2;
    if (two_on_two && collector->config.crew != NULL) {
        sgc_crew_hand_back(collector->config.crew);
    }
    bool help_pays = running > 1 && !two_on_two;
    /* Time that the thread must lose anyway is better spent on the collector's work. A nap takes
     * half of what is left, so that a long wait looks for work again. */
    for (uint64_t now; (now = sgc_now_ns()) < until_ns && relief_so_far(collector) == relief;) {
        if (!assist(collector, m, help_pays)) {
            nap(collector, m, relief, (until_ns - now) / 2 + 1);
        }
    }
}

void sgc_collector_await(sgc_collector *collector, sgc_mutator *m, sgc_reason reason) {
    bool full = reason == SGC_FULL;
    sgc_delay_begin(m, SGC_EVENT_MEMORY_WAIT, full ? "full collection" : "cycle");
    sgc_mutator_park(m);
    pthread_mutex_lock(&collector->lock);
    uint64_t wanted = collector->started + 1;
    if (full) {
        collector->full_wanted = wanted;
    } else if (collector->finished < collector->started) {
        wanted = collector->started;
    } else {
        collector->due = true;
    }
    sgc_counter_add(collector->stalls, full ? 0 : 1);
    pthread_cond_signal(&collector->wake);
    while ((full ? collector->full_done : collector->finished) < wanted) {
        uint32_t relief = relief_so_far(collector);
        pthread_mutex_unlock(&collector->lock);
        sgc_futex_wait(&collector->relief, relief, 0);
        pthread_mutex_lock(&collector->lock);
    }
    pthread_mutex_unlock(&collector->lock);
    sgc_mutator_unpark(m);
    sgc_delay_end(m);
}
