/* Gathering the threads' remembered entries, and the barriers' out-of-line forms. */
#include <pthread.h>
#include <slidegc/sdk/remembered.h>
#include <slidegc/sdk/threads.h>
#include <slidegc/sdk/trace.h>
#include <stdatomic.h>

struct sgc_remembered {
    sgc_heap *heap;
    sgc_counter *slow_paths, *slot_count, *object_count;
    _Atomic size_t buffer_bytes; /* relaxed: an estimate, which only times a collection */

    pthread_mutex_t lock; /* guards the rest against threads that detach */
    sgc_stack slots;
    sgc_stack objects;
};

static void destroy(void *set) {
    pthread_mutex_destroy(&((sgc_remembered *)set)->lock);
}

sgc_remembered *sgc_remembered_create(sgc_heap *heap, sgc_error *error) {
    sgc_remembered *set = sgc_heap_calloc(heap, sizeof *set, error);
    if (set == NULL) {
        return NULL;
    }
    set->heap = heap;
    set->slots.pool = set->objects.pool = heap->buffers;
    set->slow_paths = sgc_counter_named(heap, "barrier_slow_paths");
    set->slot_count = sgc_counter_named(heap, "remembered_slots");
    set->object_count = sgc_counter_named(heap, "remembered_objects");
    pthread_mutex_init(&set->lock, NULL);
    return sgc_heap_defer(heap, destroy, set, error) ? set : NULL;
}

void sgc_remembered_attach(sgc_remembered *set, sgc_remembered_local *local, sgc_mutator *m) {
    const sgc_heap *heap = set->heap;
    *local = (sgc_remembered_local){
        .slots = {.pool = heap->buffers}, .objects = {.pool = heap->buffers}, .set = set};
    m->barrier[SGC_OPERAND_OWNERS] =
        (uintptr_t)heap->block_owners - ((uintptr_t)heap->base >> SGC_BLOCK_SHIFT);
    m->barrier[SGC_OPERAND_REMEMBERED] = (uintptr_t)local;
}

/* Entries are counted here, so that the barriers need not count. */
static size_t hand_over(sgc_remembered *set, sgc_stack *stack, sgc_stack *shared,
                        sgc_counter *counter) {
    size_t entries = 0;
    SGC_EACH_BUFFER (buffer, stack) {
        entries += (size_t)(buffer->end - buffer->words);
    }
    sgc_counter_add(counter, entries);
    /* A few are copied, or each short-lived thread would leave a whole buffer behind. */
    if (entries > 0 && entries < SGC_BUFFER_WORDS) {
        atomic_fetch_sub_explicit(&set->buffer_bytes, SGC_BUFFER_BYTES - entries * sizeof(void *),
                                  memory_order_relaxed);
        for (void *entry; (entry = sgc_stack_pop(stack)) != NULL;) {
            sgc_stack_push(shared, entry);
        }
    } else if (entries > 0) {
        sgc_stack_move(shared, stack);
    }
    sgc_stack_clear(stack);
    return entries;
}

void sgc_remembered_retire(sgc_remembered_local *local) {
    sgc_remembered *set = local->set;
    pthread_mutex_lock(&set->lock);
    size_t entries = hand_over(set, &local->slots, &set->slots, set->slot_count) +
                     hand_over(set, &local->objects, &set->objects, set->object_count);
    pthread_mutex_unlock(&set->lock);
    sgc_counter_add(set->slow_paths, entries + local->long_array_stores);
    local->long_array_stores = 0;
}

void sgc_remembered_take(sgc_remembered *set, sgc_stack *work) {
    for (void *object; (object = sgc_stack_pop(&set->objects)) != NULL;) {
        sgc_header_of(object)->tag = SGC_TAG_WATCHED;
        if (work != NULL) {
            sgc_push_scan(work, object, 0);
        }
    }
    if (work != NULL) {
        sgc_stack_move(work, &set->slots);
    }
    sgc_stack_clear(&set->slots);
    sgc_stack_clear(&set->objects);
    atomic_store_explicit(&set->buffer_bytes, 0, memory_order_relaxed);
}

bool sgc_remembered_is_full(const sgc_remembered *set) {
    /* Up to the first bound they fit in what the heap sets aside for buffers. */
    size_t bytes = atomic_load_explicit(&set->buffer_bytes, memory_order_relaxed);
    return bytes > sgc_heap_capacity(set->heap) / 128 && bytes > sgc_heap_room(set->heap) / 2;
}

void sgc_remembered_grow(sgc_mutator *m, sgc_stack *stack) {
    sgc_remembered *set = sgc_remembered_of(m)->set;
    sgc_stack_grow(stack);
    atomic_fetch_add_explicit(&set->buffer_bytes, SGC_BUFFER_BYTES, memory_order_relaxed);
    if (sgc_remembered_is_full(set)) {
        sgc_request_safepoint(m);
    }
}

void sgc_slot_barrier_slow(sgc_mutator *m, void *slot) {
    sgc_remember_slot(m, slot);
}

void sgc_object_barrier_slow(sgc_mutator *m, void *object, void *slot, const void *value) {
    sgc_remember_object(m, object, slot, value);
}

void sgc_slot_barrier(sgc_mutator *m, void *object, void *slot, const void *value) {
    if (sgc_slot_is_due(m, object, value)) {
        sgc_remember_slot(m, slot);
    }
}

void sgc_object_barrier(sgc_mutator *m, void *object, void *slot, const void *value) {
    if (sgc_object_is_due(object)) {
        sgc_remember_object(m, object, slot, value);
    }
}
