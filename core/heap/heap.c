/* Putting a heap together and taking it apart. Each part defers its own release, so that one path
 * serves both destruction and a creation that fails half-way. */
#include "heap/heap.h"
#include "buffers/pool.h"
#include "threads/registry.h"
#include "verify/verifier.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    CACHE_LINE = 64
};

typedef struct sgc_deferred {
    void (*release)(void *);
    void *argument;
    struct sgc_deferred *next;
} sgc_deferred;

void *sgc_calloc_lines(size_t bytes) {
    bytes = (bytes / CACHE_LINE + 1) * CACHE_LINE;
    void *memory = aligned_alloc(CACHE_LINE, bytes);
    return memory != NULL ? memset(memory, 0, bytes) : NULL;
}

bool sgc_heap_defer(sgc_heap *heap, void (*release)(void *), void *argument, sgc_error *error) {
    sgc_deferred *deferred = malloc(sizeof *deferred);
    if (deferred == NULL) {
        release(argument);
        sgc_fail(error, "out of memory");
        return false;
    }
    *deferred = (sgc_deferred){release, argument, sgc_state_of(heap)->deferred};
    sgc_state_of(heap)->deferred = deferred;
    return true;
}

/* Takes over `part`, which is NULL if there was no memory for it. */
static void *own(sgc_heap *heap, void *part, void (*release)(void *), sgc_error *error) {
    if (part == NULL) {
        sgc_fail(error, "out of memory");
        return NULL;
    }
    return sgc_heap_defer(heap, release, part, error) ? part : NULL;
}

void *sgc_heap_calloc(sgc_heap *heap, size_t bytes, sgc_error *error) {
    return own(heap, sgc_calloc_lines(bytes), free, error);
}

static void release_queue(void *queue) {
    sgc_queue_free(queue);
}

sgc_queue *sgc_queue_create(sgc_heap *heap, sgc_error *error) {
    return own(heap, sgc_queue_new(), release_queue, error);
}

static void report_stall(int thread_id, const char *awaited, uint64_t waited_ns) {
    char path[64];
    char name[32] = "";
    snprintf(path, sizeof path, "/proc/self/task/%d/comm", thread_id);
    FILE *file = fopen(path, "re");
    if (file != NULL) {
        name[fgets(name, sizeof name, file) != NULL ? strcspn(name, "\n") : 0] = '\0';
        fclose(file);
    }
    fprintf(stderr,
            "slidegc: thread %d (%s) has stalled a %s for %.0f ms: it needs sgc_poll in its "
            "loops, or sgc_park around a blocking call\n",
            thread_id, name, awaited, (double)waited_ns / 1e6);
}

static void release_placement(void *placement) {
    sgc_placement_destroy(placement);
}

static void release_registry(void *registry) {
    sgc_registry_destroy(registry);
}

static bool create_threads(sgc_heap *heap, sgc_error *error) {
    sgc_heap_state *state = sgc_state_of(heap);
    unsigned collectors = (state->policy->info.capabilities & SGC_CONCURRENT) != 0 ? 1 : 0;
    if (state->policy->concurrent_threads != NULL) {
        collectors = state->policy->concurrent_threads(heap->options);
    }
    state->placement =
        sgc_placement_create(sgc_option_text(heap->options, "pin"), collectors, error);
    if (state->placement == NULL || own(heap, state->placement, release_placement, error) == NULL) {
        return false;
    }
    heap->cpus = sgc_placement_cpus(state->placement);
    sgc_registry_config config = {heap->cpus, sgc_option(heap->options, "stall-warning"),
                                  report_stall};
    state->registry = own(heap, sgc_registry_create(&config), release_registry, error);
    return state->registry != NULL;
}

static void *take_slab(void *heap) {
    return sgc_blocks_take(heap, 1, SGC_OWNER_BUFFERS, SGC_OVERDRAW);
}

static void give_slab(void *heap, void *slab) {
    sgc_blocks_give(heap, slab, 1);
}

static void release_pool(void *pool) {
    sgc_pool_destroy(pool);
}

static bool create_buffers(sgc_heap *heap, sgc_error *error) {
    sgc_slab_source source = {SGC_BLOCK_BYTES, take_slab, give_slab, heap};
    heap->buffers = own(heap, sgc_pool_create(&source), release_pool, error);
    return heap->buffers != NULL;
}

static bool create_policy(sgc_heap *heap, sgc_error *error) {
    const sgc_policy *policy = sgc_state_of(heap)->policy;
    heap->policy = sgc_heap_calloc(heap, policy->state_bytes, error);
    return heap->policy != NULL &&
           (policy->create == NULL || policy->create(heap, heap->policy, error)) &&
           (policy->destroy == NULL || sgc_heap_defer(heap, policy->destroy, heap->policy, error));
}

static bool check_barrier(const sgc_options *options, const char *barrier, sgc_error *error) {
    const char *own_kind = sgc_options_barrier(options);
    return strcmp(barrier, "tag") == 0 || strcmp(barrier, own_kind) == 0 ||
           sgc_fail(error,
                    "the program was compiled for the barrier '%s', and policy %s needs '%s'",
                    barrier, options->policy->info.name, own_kind);
}

sgc_heap *sgc_heap_new(const char *options, const char *barrier, sgc_error *error) {
    sgc_options *read = sgc_options_read(options, error);
    if (read == NULL) {
        return NULL;
    }
    sgc_heap_state *state = sgc_calloc_lines(sizeof *state);
    if (state == NULL) {
        sgc_options_free(read);
        sgc_fail(error, "out of memory");
        return NULL;
    }
    sgc_heap *heap = &state->head;
    heap->options = read;
    heap->verifying = sgc_option(read, "verify") != 0;
    state->policy = read->policy;
    if (state->policy->packed_bytes != NULL) {
        heap->packed_bytes = sgc_min(state->policy->packed_bytes(read), SGC_MAX_PACKED_BYTES);
    }
    state->created_ns = sgc_now_ns();
    state->stress = sgc_option(read, "stress");
    state->logs = sgc_option(read, "log") != 0;
    pthread_mutex_init(&state->lock, NULL);
    pthread_mutex_init(&state->last_resort, NULL);

    if (check_barrier(read, barrier, error) && sgc_counters_create(heap, error) &&
        create_threads(heap, error) && sgc_arena_create(heap, error) &&
        create_buffers(heap, error) && sgc_types_create(heap, error) &&
        (!heap->verifying || sgc_verifier_create(heap, barrier, error)) &&
        create_policy(heap, error)) {
        return heap;
    }
    sgc_heap_delete(heap);
    return NULL;
}

void sgc_heap_delete(sgc_heap *heap) {
    sgc_heap_state *state = sgc_state_of(heap);
    for (sgc_deferred *deferred = state->deferred, *next; deferred != NULL; deferred = next) {
        next = deferred->next;
        deferred->release(deferred->argument);
        free(deferred);
    }
    /* Relaxed: the collector's threads have been joined. */
    sgc_global_table *table = atomic_load_explicit(&state->global_tables, memory_order_relaxed);
    for (sgc_global_table *next; table != NULL; table = next) {
        next = table->next;
        free(table);
    }
    pthread_mutex_destroy(&state->lock);
    pthread_mutex_destroy(&state->last_resort);
    sgc_options_free((sgc_options *)heap->options);
    free(state);
}
