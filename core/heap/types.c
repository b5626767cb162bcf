/* Checking a layout, and working out how its objects are allocated. */
#include "heap/heap.h"
#include "spaces/size_classes.h"

#include <stdlib.h>
#include <string.h>

enum {
    TYPE_LIMIT = SGC_TYPE_RESERVED / 2, /* index 0 is not used */
    MAX_FIXED_BYTES = 1 << 30,
};

/* Where the inline allocator takes an object from; SGC_RUN_NONE leaves it to the policy. */
static sgc_size_class place(const sgc_heap *heap, size_t bytes, size_t slots) {
    const sgc_policy *policy = sgc_state_of(heap)->policy;
    if (bytes > SGC_INLINE_CELL_BYTES ||
        (policy->max_inline_bytes != 0 && bytes > policy->max_inline_bytes) ||
        (policy->max_inline_slots != 0 && slots > policy->max_inline_slots)) {
        return (sgc_size_class){SGC_INLINE_CELL_BYTES, SGC_RUN_NONE};
    }
    return policy->sizing == SGC_SIZE_CLASSES ? sgc_size_class_in(heap, bytes)
                                              : (sgc_size_class){(uint16_t)bytes, SGC_RUN_BUMP};
}

static sgc_size_class place_object(const sgc_heap *heap, const sgc_type *type, size_t length) {
    return place(heap, 8 * sgc_object_words(type, length), sgc_slot_count(type, length));
}

static int compare_offsets(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

static bool check_layout(const sgc_layout *layout, sgc_error *error) {
    if (layout->name == NULL) {
        return sgc_fail(error, "the layout's name is NULL");
    }
    const char *name = layout->name;
    if (layout->tail != SGC_TAIL_NONE && layout->tail != SGC_TAIL_REFS &&
        layout->tail != SGC_TAIL_BYTES) {
        return sgc_fail(error, "type %s: tail is %d, which is no SGC_TAIL_ value", name,
                        (int)layout->tail);
    }
    if (layout->size > MAX_FIXED_BYTES) {
        return sgc_fail(error, "type %s: size is %zu, and the limit is %d", name, layout->size,
                        MAX_FIXED_BYTES);
    }
    if (layout->tail == SGC_TAIL_REFS && layout->size % 8 != 0) {
        return sgc_fail(error,
                        "type %s: size is %zu, which leaves a tail of references misaligned; "
                        "it must be a multiple of 8",
                        name, layout->size);
    }
    if (layout->ref_count > 0 && layout->ref_offsets == NULL) {
        return sgc_fail(error, "type %s: ref_offsets is NULL, but ref_count is %zu", name,
                        layout->ref_count);
    }
    if (layout->ref_count > MAX_FIXED_BYTES / 8) {
        return sgc_fail(error, "type %s: ref_count is %zu, more than any size has room for", name,
                        layout->ref_count);
    }
    for (size_t i = 0; i < layout->ref_count; i++) {
        size_t offset = layout->ref_offsets[i];
        if (offset % 8 != 0) {
            return sgc_fail(error,
                            "type %s: ref_offsets[%zu] is %zu, which is misaligned; it must "
                            "be a multiple of 8",
                            name, i, offset);
        }
        if (offset >= layout->size || layout->size - offset < 8) {
            return sgc_fail(error,
                            "type %s: ref_offsets[%zu] is %zu, which is out of range for "
                            "size %zu",
                            name, i, offset, layout->size);
        }
    }
    return true;
}

/* One allocation holds the type, its offsets and its name. */
static sgc_type *copy_layout(const sgc_layout *layout, sgc_error *error) {
    size_t name_bytes = strlen(layout->name) + 1;
    sgc_type *type = malloc(sizeof *type + layout->ref_count * sizeof(uint32_t) + name_bytes);
    if (type == NULL) {
        sgc_fail(error, "out of memory");
        return NULL;
    }
    uint32_t *offsets = (uint32_t *)(type + 1);
    for (size_t i = 0; i < layout->ref_count; i++) {
        offsets[i] = (uint32_t)layout->ref_offsets[i];
    }
    qsort(offsets, layout->ref_count, sizeof *offsets, compare_offsets);
    for (size_t i = 1; i < layout->ref_count; i++) {
        if (offsets[i] == offsets[i - 1]) {
            sgc_fail(error, "type %s: the offset %u is repeated in ref_offsets", layout->name,
                     offsets[i]);
            free(type);
            return NULL;
        }
    }
    *type = (sgc_type){
        .element_shift = layout->tail == SGC_TAIL_REFS ? 3 : 0,
        .size = (uint32_t)layout->size,
        .ref_count = (uint32_t)layout->ref_count,
        .ref_offsets = offsets,
        .name = memcpy(offsets + layout->ref_count, layout->name, name_bytes),
        .tail = layout->tail,
    };
    return type;
}

static void plan_allocation(const sgc_heap *heap, sgc_type *type) {
    sgc_size_class size = place_object(heap, type, 0);
    type->cell_bytes = size.cell_bytes;
    type->run = type->tail == SGC_TAIL_NONE ? size.run : SGC_RUN_NONE;
    while (type->tail != SGC_TAIL_NONE &&
           place_object(heap, type, type->inline_lengths).run != SGC_RUN_NONE) {
        type->inline_lengths++;
    }
}

const sgc_type *sgc_type_add(sgc_heap *heap, const sgc_layout *layout, sgc_error *error) {
    sgc_heap_state *state = sgc_state_of(heap);
    sgc_type *type = check_layout(layout, error) ? copy_layout(layout, error) : NULL;
    if (type == NULL) {
        return NULL;
    }
    plan_allocation(heap, type);
    pthread_mutex_lock(&state->lock);
    size_t index = atomic_load_explicit(&state->type_count, memory_order_relaxed);
    if (index < TYPE_LIMIT) {
        type->header = (2 * index + (type->tail != SGC_TAIL_NONE ? 1 : 0)) << SGC_HEADER_TYPE_SHIFT;
        state->types[index] = type;
        /* Release pairs with the verifier's acquire. Others find a type through an object of it. */
        atomic_store_explicit(&state->type_count, index + 1, memory_order_release);
    }
    pthread_mutex_unlock(&state->lock);
    if (index == TYPE_LIMIT) {
        sgc_fail(error, "type %s: too many types; the limit is %d for a heap", layout->name,
                 TYPE_LIMIT - 2);
        free(type);
        return NULL;
    }
    return type;
}

static void free_types(void *argument) {
    sgc_heap_state *state = argument;
    for (size_t i = 1; i < atomic_load_explicit(&state->type_count, memory_order_relaxed); i++) {
        free((void *)state->types[i]);
    }
}

bool sgc_types_create(sgc_heap *heap, sgc_error *error) {
    sgc_heap_state *state = sgc_state_of(heap);
    for (size_t words = 2; words <= SGC_INLINE_CELL_BYTES / 8; words++) {
        state->size_classes[words] = place(heap, 8 * words, 0);
    }
    atomic_init(&state->type_count, 1);
    state->types = sgc_map_table(heap, TYPE_LIMIT * sizeof(void *), error);
    heap->types = state->types;
    if (state->types == NULL || !sgc_heap_defer(heap, free_types, state, error)) {
        return false;
    }
    state->global_table_type =
        sgc_type_add(heap, &(sgc_layout){.name = "globals", .tail = SGC_TAIL_REFS}, error);
    return state->global_table_type != NULL;
}
