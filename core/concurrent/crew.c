#include "heap/heap.h"
#include "system/futex.h"
#include "threads/registry.h"

#include <slidegc/sdk/crew.h>
#include <slidegc/sdk/trace.h>
#include <string.h>

enum {
    TRACE_ENTRIES = 256,
    /* Mutators that have not come by for this long are not allocating, and so will not help. */
    PATIENCE_NS = 1000000,
};

typedef struct seat {
    _Alignas(64) sgc_hand hand;
    struct seat *next_free;
} seat;

struct sgc_crew {
    sgc_heap *heap;
    unsigned workers, hands;
    bool assisted;
    sgc_task **tasks;
    sgc_counter *assists;

    /* Relaxed: hints for the mutators and from them. What counts is decided under the lock. */
    atomic_bool open;
    atomic_bool crowded;
    _Atomic uint64_t last_offer_ns;

    /* Guards the rest, and orders each step after those that ended before it began. */
    _Alignas(64) pthread_mutex_t lock;
    const sgc_job *job;
    size_t steps_left;
    unsigned active;
    bool exclusive; /* the active step runs alone */
    bool contended; /* the job's steps from now on do not */
    bool quit;
    seat *free_seats;
    unsigned idle;         /* workers that wait for something to take */
    bool waits_for_end;    /* the job's owner sleeps, and wants nothing else */
    _Atomic uint32_t news; /* what they sleep on; relaxed, as they take the lock on waking */
};

static bool has_work(const sgc_crew *crew) {
    return crew->job != NULL && crew->steps_left > 0 && !sgc_stack_is_empty(crew->job->work);
}

static void wake_sleepers(sgc_crew *crew) {
    atomic_fetch_add_explicit(&crew->news, 1, memory_order_relaxed);
    pthread_mutex_unlock(&crew->lock);
    sgc_futex_wake_all(&crew->news);
    pthread_mutex_lock(&crew->lock);
}

static void sleep_unlocked(sgc_crew *crew, uint64_t timeout_ns) {
    uint32_t news = atomic_load_explicit(&crew->news, memory_order_relaxed);
    pthread_mutex_unlock(&crew->lock);
    sgc_futex_wait(&crew->news, news, timeout_ns);
    pthread_mutex_lock(&crew->lock);
}

static void copy_words(sgc_stack *to, sgc_stack *from, void **start) {
    size_t count = (size_t)(from->top - start);
    memcpy(sgc_stack_reserve(to, count), start, count * sizeof *start);
    to->top += count;
    from->top = start;
}

/* Leaves half of the last buffer for the others. */
static void deal(sgc_crew *crew, sgc_hand *hand) {
    sgc_stack *work = crew->job->work;
    size_t entries = crew->job->entries_per_step != 0 ? crew->job->entries_per_step : TRACE_ENTRIES;
    if (!hand->alone && work->buffer->next == NULL) {
        entries = sgc_min(entries, (size_t)(work->top - work->base + 1) / 2);
    }
    void **start = work->top;
    for (; entries > 0 && start > work->base; entries--) {
        start -= sgc_is_scan_entry(start[-1]) ? 2 : 1;
    }
    copy_words(&hand->work, work, start);
}

static void give_back(sgc_crew *crew, sgc_hand *hand) {
    if (sgc_stack_is_empty(&hand->work)) {
        return;
    }
    if (hand->work.buffer->next == NULL) {
        copy_words(crew->job->work, &hand->work, hand->work.base);
    } else {
        sgc_stack_move(crew->job->work, &hand->work);
    }
}

/* With the lock, which it drops during the step. A thread that `insists` ends the running of steps
 * alone, so that it gets in next time. */
static bool try_step(sgc_crew *crew, bool insists, sgc_mutator *m) {
    if (!has_work(crew) || crew->free_seats == NULL) {
        return false;
    }
    if (crew->exclusive) {
        crew->contended |= insists && !crew->job->one_at_a_time;
        return false;
    }
    const sgc_job *job = crew->job;
    seat *taken = crew->free_seats;
    crew->free_seats = taken->next_free;
    crew->active++;
    crew->steps_left--;
    crew->exclusive = taken->hand.alone = !crew->contended;
    deal(crew, &taken->hand);
    pthread_mutex_unlock(&crew->lock);

    if (m != NULL) {
        sgc_delay_begin(m, SGC_EVENT_ASSIST, "assist");
    }
    job->step(job->context, &taken->hand);
    if (m != NULL) {
        sgc_delay_end(m);
    }

    pthread_mutex_lock(&crew->lock);
    give_back(crew, &taken->hand);
    taken->next_free = crew->free_seats;
    crew->free_seats = taken;
    crew->active--;
    crew->exclusive = false;
    bool more = has_work(crew);
    if (more ? crew->idle > 0 : crew->active == 0 && (crew->idle > 0 || crew->waits_for_end)) {
        wake_sleepers(crew);
    }
    return true;
}

static void step_or_sleep(sgc_crew *crew) {
    if (!try_step(crew, true, NULL)) {
        crew->idle++;
        sleep_unlocked(crew, 0);
        crew->idle--;
    }
}

static bool mutators_are_helping(const sgc_crew *crew) {
    return atomic_load_explicit(&crew->crowded, memory_order_relaxed) &&
           sgc_now_ns() <
               atomic_load_explicit(&crew->last_offer_ns, memory_order_relaxed) + PATIENCE_NS;
}

void sgc_crew_run(sgc_crew *crew, const sgc_job *job) {
    if (sgc_stack_is_empty(job->work)) {
        return;
    }
    size_t running = sgc_registry_running(sgc_state_of(crew->heap)->registry);
    bool crowded = crew->assisted && running >= crew->heap->cpus;
    atomic_store_explicit(&crew->crowded, crowded, memory_order_relaxed);

    pthread_mutex_lock(&crew->lock);
    crew->job = job;
    crew->steps_left = job->max_steps != 0 ? job->max_steps : SIZE_MAX;
    /* A thread that loses its core in a step must not shut the others out. */
    crew->contended =
        !job->one_at_a_time && (crew->workers > 1 || (crowded && running > crew->heap->cpus));
    atomic_store_explicit(&crew->open, true, memory_order_relaxed);
    if (crew->idle > 0) {
        wake_sleepers(crew);
    }
    while (has_work(crew) || crew->active > 0) {
        if (mutators_are_helping(crew)) {
            crew->waits_for_end = true;
            sleep_unlocked(crew, PATIENCE_NS);
            crew->waits_for_end = false;
        } else {
            step_or_sleep(crew);
        }
    }
    atomic_store_explicit(&crew->open, false, memory_order_relaxed);
    crew->job = NULL;
    pthread_mutex_unlock(&crew->lock);
}

bool sgc_crew_assist(sgc_crew *crew, sgc_mutator *m, bool behind) {
    bool crowded = atomic_load_explicit(&crew->crowded, memory_order_relaxed);
    if (crowded) {
        atomic_store_explicit(&crew->last_offer_ns, sgc_now_ns(), memory_order_relaxed);
    }
    /* Not waiting for the lock: its holder may have lost its core. */
    if (!crew->assisted || !(behind || crowded) ||
        !atomic_load_explicit(&crew->open, memory_order_relaxed) ||
        pthread_mutex_trylock(&crew->lock) != 0) {
        return false;
    }
    bool stepped = try_step(crew, behind, m);
    pthread_mutex_unlock(&crew->lock);
    if (stepped) {
        sgc_counter_add(crew->assists, 1);
    }
    return stepped;
}

/* Without the lock, the owner may miss the wake. It then sleeps for PATIENCE_NS at most. */
void sgc_crew_hand_back(sgc_crew *crew) {
    if (atomic_load_explicit(&crew->crowded, memory_order_relaxed)) {
        atomic_store_explicit(&crew->crowded, false, memory_order_relaxed);
        atomic_fetch_add_explicit(&crew->news, 1, memory_order_relaxed);
        sgc_futex_wake_all(&crew->news);
    }
}

static void work(void *argument) {
    sgc_crew *crew = argument;
    pthread_mutex_lock(&crew->lock);
    while (!crew->quit) {
        step_or_sleep(crew);
    }
    pthread_mutex_unlock(&crew->lock);
}

static void stop(void *argument) {
    sgc_crew *crew = argument;
    pthread_mutex_lock(&crew->lock);
    crew->quit = true;
    wake_sleepers(crew);
    pthread_mutex_unlock(&crew->lock);
    for (sgc_task **task = crew->tasks; *task != NULL; task++) {
        sgc_task_join(*task);
    }
    pthread_mutex_destroy(&crew->lock);
}

sgc_crew *sgc_crew_create(sgc_heap *heap, unsigned workers, bool assisted, sgc_error *error) {
    /* More hands than can run at once, as some threads lose their cores in a step. */
    unsigned hands = workers + (assisted ? 2 * heap->cpus : 0);
    sgc_crew *crew = sgc_heap_calloc(heap, sizeof *crew, error);
    seat *seats = sgc_heap_calloc(heap, hands * sizeof *seats, error);
    sgc_task **tasks = sgc_heap_calloc(heap, workers * sizeof(void *), error);
    if (crew == NULL || seats == NULL || tasks == NULL) {
        return NULL;
    }
    crew->heap = heap;
    crew->workers = workers;
    crew->hands = hands;
    crew->assisted = assisted;
    crew->tasks = tasks;
    crew->assists = sgc_counter_named(heap, "assist_steps");
    for (unsigned i = hands; i-- > 0;) {
        seats[i] = (seat){{.work = {.pool = heap->buffers}, .index = i}, crew->free_seats};
        crew->free_seats = &seats[i];
    }
    pthread_mutex_init(&crew->lock, NULL);
    bool started = sgc_heap_defer(heap, stop, crew, error);
    for (unsigned i = 0; started && i + 1 < workers; i++) {
        tasks[i] = sgc_task_start(heap, "sgc-worker", work, crew, error);
        started = tasks[i] != NULL;
    }
    return started ? crew : NULL;
}

unsigned sgc_crew_hands(const sgc_crew *crew) {
    return crew->hands;
}
