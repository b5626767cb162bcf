/* Reading objects: their types, sizes and reference slots. */
#ifndef SLIDEGC_SDK_OBJECTS_H
#define SLIDEGC_SDK_OBJECTS_H

#include <slidegc/sdk/heap.h>

/* No registered type has a header value from here up. Policies may use them, for instance for
 * forwarding words and fillers. The last is what freed memory reads as under `verify=1`. */
#define SGC_TYPE_RESERVED 0xFFF0
#define SGC_TYPE_SCRIBBLED 0xFFFD

/* No object may have this tag, so as a mutator's fast tag it sends every store to the policy. */
#define SGC_TAG_NEVER 0xFF

/* Relaxed, as it orders nothing. It is atomic for the compare-and-swap of sgc_copy_claim, which a
 * worker may still try, in vain, on the header of an object that another has kept in place. */
SGC_INLINE unsigned sgc_header_type(const void *object) {
    return __atomic_load_n(&sgc_header_of(object)->type, __ATOMIC_RELAXED);
}

SGC_INLINE const sgc_type *sgc_type_of(const sgc_heap *heap, const void *object) {
    return heap->types[sgc_header_type(object) >> 1];
}

/* Header and length included; not rounded to a size class. */
SGC_INLINE size_t sgc_object_bytes(const sgc_heap *heap, const void *object) {
    unsigned type = sgc_header_type(object);
    size_t length = (type & 1) != 0 ? ((const sgc_word *)object)[-2] : 0;
    return 8 * sgc_object_words(heap->types[type >> 1], length);
}

SGC_INLINE char *sgc_cell_of(const void *object) {
    return (char *)object - ((sgc_header_type(object) & 1) != 0 ? 16 : 8);
}

/* The object in a cell that has one. A length is too small to reach where a header has its type. */
SGC_INLINE void *sgc_object_in(const void *cell) {
    return (char *)cell + (((const sgc_header *)cell)->type == 0 ? 16 : 8);
}

/* An object's reference slots, numbered from 0: first the fixed ones by address, then the tail. */
typedef struct sgc_slots {
    char *object;
    const uint32_t *offsets;
    size_t fixed;
    size_t tail_offset;
    size_t count;
} sgc_slots;

SGC_INLINE size_t sgc_slot_count(const sgc_type *type, size_t length) {
    return type->ref_count + (type->tail == SGC_TAIL_REFS ? length : 0);
}

SGC_INLINE sgc_slots sgc_slots_of(const sgc_heap *heap, void *object) {
    const sgc_type *type = sgc_type_of(heap, object);
    size_t tail = type->tail == SGC_TAIL_REFS ? ((const sgc_word *)object)[-2] : 0;
    sgc_slots slots = {(char *)object, type->ref_offsets, type->ref_count, type->size,
                       type->ref_count + tail};
    return slots;
}

SGC_INLINE sgc_slot *sgc_slot_at(const sgc_slots *slots, size_t index) {
    size_t offset = index < slots->fixed ? slots->offsets[index]
                                         : slots->tail_offset + 8 * (index - slots->fixed);
    return (sgc_slot *)(slots->object + offset);
}

/* The number of the first slot at or after `address`; `slots->count` or more if there is none. */
SGC_INLINE size_t sgc_slot_index(const sgc_slots *slots, const void *address) {
    size_t offset = (size_t)((const char *)address - slots->object);
    if (offset >= slots->tail_offset) {
        return slots->fixed + (offset - slots->tail_offset) / 8;
    }
    size_t low = 0;
    size_t high = slots->fixed;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (slots->offsets[middle] < offset) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

#endif
