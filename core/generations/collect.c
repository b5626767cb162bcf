/* A generational collection:
 *
 * 1. Stop the world, and take the threads' blocks and remembered entries.
 * 2. Collect the nursery, or everything if that was asked for or planned.
 * 3. Report it, which may resize the heap.
 * 4. Let the policy plan the next one. */
#include <slidegc/sdk/generations.h>
#include <slidegc/sdk/threads.h>

/* Small enough to stay in a cache, and large enough for the stops to cost little. */
#define NURSERY_BYTES_PER_THREAD ((size_t)4 << 20)

static void plan_next(sgc_generations *parts, bool after_full) {
    if (after_full) {
        parts->room_after_full = sgc_heap_room(parts->heap);
        sgc_counter_set(&parts->born_old_bytes, 0);
    }
    parts->full_is_next = parts->config.plan_next(parts, after_full);
}

bool sgc_generations_create(sgc_heap *heap, sgc_generations *generations,
                            const sgc_generations_config *config, sgc_error *error) {
    generations->heap = heap;
    generations->config = *config;
    generations->remembering = (sgc_remembering)sgc_option(heap->options, "barrier");
    generations->old_tag =
        generations->remembering == SGC_REMEMBER_NOTHING ? SGC_TAG_UNWATCHED : SGC_TAG_WATCHED;
    generations->nursery = sgc_nursery_create(heap, config->nursery_reserve, error);
    generations->remembered = sgc_remembered_create(heap, error);
    if (generations->nursery == NULL || generations->remembered == NULL) {
        return false;
    }
    plan_next(generations, true);
    return true;
}

size_t sgc_generations_fix_nursery(sgc_generations *generations) {
    const sgc_heap *heap = generations->heap;
    size_t bytes = sgc_option(heap->options, "nursery");
    if (bytes == 0) {
        size_t running = sgc_max(sgc_min(sgc_mutator_count(heap), heap->cpus), 1);
        bytes = sgc_min(running * NURSERY_BYTES_PER_THREAD, sgc_heap_capacity(heap) / 16);
        bytes = sgc_max(bytes, 4 * SGC_BLOCK_BYTES);
        sgc_bump_set_limit(generations->nursery, bytes);
    }
    return bytes;
}

size_t sgc_generations_room_for(const sgc_generations *generations, size_t bytes) {
    size_t blocks = sgc_min(bytes / SGC_BLOCK_BYTES, generations->heap->block_count);
    return blocks * (SGC_BLOCK_BYTES + generations->config.nursery_reserve);
}

bool sgc_generations_lack_room(const sgc_generations *generations, size_t bytes) {
    return sgc_heap_room(generations->heap) <=
           sgc_min(sgc_generations_room_for(generations, bytes), generations->room_after_full / 2);
}

static void retire(void *context, sgc_mutator *m) {
    (void)context;
    sgc_generations_local *local = m->local;
    sgc_bump_retire(&local->young, m);
    sgc_cells_retire(&local->old, 0);
    sgc_remembered_retire(&local->remembered);
    if (local->stores != 0 && sgc_option(m->heap->options, "count-stores") != 0) {
        sgc_counter_add(sgc_counter_named(m->heap, "stores"), local->stores);
    }
    local->stores = 0;
}

bool sgc_generations_collect(sgc_mutator *m, sgc_reason reason) {
    sgc_generations *parts = m->policy;
    sgc_heap *heap = m->heap;
    if (!sgc_world_stop(m, reason)) {
        return false;
    }
    bool full = reason == SGC_FULL || parts->full_is_next;
    sgc_collection done = {
        .name = full ? "full" : "nursery", .start_ns = sgc_now_ns(), .full = full};
    sgc_each_mutator(heap, retire, NULL);
    sgc_counter_set(sgc_counter_named(heap, "nursery_bytes"), sgc_bump_bytes(parts->nursery));

    done.live_bytes =
        full ? parts->config.collect_all(parts) : parts->config.collect_nursery(parts);

    sgc_collection_end(heap, &done);
    plan_next(parts, full);
    sgc_world_resume(heap);
    return true;
}

/* Detaching may be a short thread's only safepoint. */
void sgc_generations_detach(sgc_mutator *m) {
    sgc_generations_safepoint(m);
    retire(NULL, m);
}
