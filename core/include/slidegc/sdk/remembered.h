/* Remembered sets: where the references from old objects into the nursery may be. A thread fills
 * its own buffers, with no lock or atomic operation. There are two barriers, each a test and a slow
 * path; the headers in slidegc/barriers/ differ in how much of them they inline.
 *
 * - The slot barrier remembers a slot of an old object that is given a young value, each time.
 * - The object barrier remembers an old object at its first store, whatever the value, and the
 *   collector scans it. Long arrays would cost too much to scan, so they get the slot barrier. */
#ifndef SLIDEGC_SDK_REMEMBERED_H
#define SLIDEGC_SDK_REMEMBERED_H

#include <slidegc/sdk/blocks.h>

/* An object is born with the first, which the object barrier also gives to those it remembers. */
#define SGC_TAG_UNWATCHED 0
#define SGC_TAG_WATCHED 1

/* The longest tail of an object that is remembered whole. */
#define SGC_REMEMBERED_LENGTH 128

/* What m->barrier[] holds. */
enum {
    SGC_OPERAND_OWNERS,     /* the table of block owners, offset to take a shifted address */
    SGC_OPERAND_REMEMBERED, /* the thread's sgc_remembered_local */
};

typedef struct sgc_remembered sgc_remembered;

typedef struct sgc_remembered_local {
    sgc_stack slots;
    sgc_stack objects;
    size_t long_array_stores; /* slow paths of the object barrier that remembered nothing */
    sgc_remembered *set;
    size_t reserved[4];
} sgc_remembered_local;

#define SGC_REMEMBERED_COUNTERS                                                            \
    {.name = "barrier_slow_paths", .summary = "stores that left the barrier's fast path"}, \
        {.name = "remembered_slots", .summary = "slots put in the remembered set"}, {      \
        .name = "remembered_objects", .summary = "objects put in the remembered set"       \
    }

SGC_API sgc_remembered *sgc_remembered_create(sgc_heap *heap, sgc_error *error);

/* Also sets the mutator's operands. */
SGC_API void sgc_remembered_attach(sgc_remembered *set, sgc_remembered_local *local,
                                   sgc_mutator *m);

/* Hands the thread's entries to the set, when it detaches or is stopped. */
SGC_API void sgc_remembered_retire(sgc_remembered_local *local);

/* With the world stopped and all locals retired: empties the set onto a copier's `work`, or drops
 * its entries if that is NULL. The remembered objects are watched again. */
SGC_API void sgc_remembered_take(sgc_remembered *set, sgc_stack *work);

/* Whether the entries are crowding out the heap. A thread that finds so asks for the `safepoint`
 * hook, which should collect: a program can store for ever without allocating. */
SGC_API bool sgc_remembered_is_full(const sgc_remembered *set);

/* Gives one of the thread's two stacks another buffer. */
SGC_API void sgc_remembered_grow(sgc_mutator *m, sgc_stack *stack);

SGC_INLINE sgc_remembered_local *sgc_remembered_of(const sgc_mutator *m) {
    return (sgc_remembered_local *)m->barrier[SGC_OPERAND_REMEMBERED];
}

SGC_INLINE void sgc_remembered_push(sgc_mutator *m, sgc_stack *stack, void *entry) {
    if (SGC_UNLIKELY(!sgc_stack_has_room(stack, 1))) {
        sgc_remembered_grow(m, stack);
    }
    *stack->top++ = entry;
}

/* Relaxed: threads that race to remember an object both do, which is harmless. Nobody else reads
 * the entries or the tag before the next stop. */
SGC_INLINE bool sgc_is_watched_object(const void *object) {
    return __atomic_load_n(&sgc_header_of(object)->tag, __ATOMIC_RELAXED) != SGC_TAG_UNWATCHED;
}

SGC_INLINE bool sgc_points_to_nursery(const sgc_mutator *m, const void *value) {
    uintptr_t owner = m->barrier[SGC_OPERAND_OWNERS] + ((uintptr_t)value >> SGC_BLOCK_SHIFT);
    return sgc_is_reference(value) && *(const uint8_t *)owner == SGC_OWNER_NURSERY;
}

/* The slot barrier's test and its slow path. */
SGC_INLINE bool sgc_slot_is_due(const sgc_mutator *m, const void *object, const void *value) {
    return SGC_UNLIKELY(sgc_is_watched_object(object) && sgc_points_to_nursery(m, value));
}

SGC_INLINE void sgc_remember_slot(sgc_mutator *m, void *slot) {
    sgc_remembered_push(m, &sgc_remembered_of(m)->slots, slot);
}

/* The object barrier's. */
SGC_INLINE bool sgc_object_is_due(const void *object) {
    return SGC_UNLIKELY(sgc_is_watched_object(object));
}

SGC_INLINE void sgc_remember_object(sgc_mutator *m, void *object, void *slot, const void *value) {
    if (sgc_length(object) <= SGC_REMEMBERED_LENGTH) {
        __atomic_store_n(&sgc_header_of(object)->tag, SGC_TAG_UNWATCHED, __ATOMIC_RELAXED);
        sgc_remembered_push(m, &sgc_remembered_of(m)->objects, object);
    } else if (sgc_points_to_nursery(m, value)) {
        sgc_remember_slot(m, slot);
    } else {
        sgc_remembered_of(m)->long_array_stores++;
    }
}

/* Out of line: each slow path alone, and each whole barrier. */
SGC_API void sgc_slot_barrier_slow(sgc_mutator *m, void *slot);
SGC_API void sgc_object_barrier_slow(sgc_mutator *m, void *object, void *slot, const void *value);
SGC_API void sgc_slot_barrier(sgc_mutator *m, void *object, void *slot, const void *value);
SGC_API void sgc_object_barrier(sgc_mutator *m, void *object, void *slot, const void *value);

#endif
