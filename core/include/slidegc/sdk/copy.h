/* The one copying loop. A plan of callbacks says what moves and where to. Make the plan a
 * `static const` and its callbacks SGC_INLINE, and the compiler makes a loop for it alone.
 *
 * The work stack holds the addresses of slots, and the scan entries of sgc_push_scan. A slot passes
 * through a short queue, so that its object is in the cache by the time it is copied, and a copy is
 * scanned at once, while it is still there. A slot may be listed twice, or hold no reference.
 *
 * The queue would scatter an object's children among those of others. So children that lay near
 * their parent skip it: they are cheap to reach now, and the program will want them near again.
 *
 * Several workers can run the loop, each with a copier of its own. They balance their load between
 * calls, by passing whole buffers or entries of their stacks. */
#ifndef SLIDEGC_SDK_COPY_H
#define SLIDEGC_SDK_COPY_H

#include <slidegc/sdk/blocks.h>
#include <slidegc/sdk/forwarding.h>
#include <slidegc/sdk/trace.h>

/* In the `state` of a condemned object that found no room. Only plans with `kept` use the bit. */
#define SGC_STATE_KEPT 0x80

/* One worker. Put it first in a struct of your own, and callbacks can cast it to that. */
typedef struct sgc_copier {
    const sgc_heap *heap;
    sgc_stack work;
    size_t copied_bytes;
    size_t copied_objects;
    size_t scanned_slots;
    size_t reserved[3];
} sgc_copier;

/* Only the first two callbacks are required. */
typedef struct sgc_copy_plan {
    /* By its address alone: the header may be a forwarding word. */
    bool (*is_condemned)(sgc_copier *copier, const void *object);

    /* A cell of `bytes` for the copy. `header` will be the copy's: set its tag or age here, and do
     * not read the object's own. Only a plan with `kept` may return NULL. */
    void *(*place)(sgc_copier *copier, const void *object, sgc_header *header, size_t bytes);

    /* With it, workers forward by compare-and-swap. Takes back the cell that `place` just gave,
     * as another worker won the object. */
    void (*unplace)(sgc_copier *copier, void *cell, size_t bytes);

    /* Once for each whole copy, before it is scanned. */
    void (*copied)(sgc_copier *copier, void *copy, size_t bytes);

    /* Once for each object that `place` had no room for. It stays, is scanned in place, and has
     * SGC_STATE_KEPT until the policy clears that, after the loop. Other workers may still try to
     * claim its header, so read that through <slidegc/sdk/objects.h>. */
    void (*kept)(sgc_copier *copier, void *object);

    /* For each reference to an object that is not condemned. Returns whether to scan it: mark
     * objects that never move here. A root or slot that comes twice brings a copy the second time.
     */
    bool (*reach)(sgc_copier *copier, void *object);

    /* For each scanned or listed slot that holds a reference, moved or not, once `object` is its
     * final value. Not for roots. With several workers, only the object's header is ready. */
    void (*updated)(sgc_copier *copier, sgc_slot *slot, void *object);
} sgc_copy_plan;

SGC_INLINE sgc_copier sgc_copier_for(const sgc_heap *heap) {
    sgc_copier copier = {.heap = heap, .work = {.pool = heap->buffers}};
    return copier;
}

/* The usual `is_condemned`. */
SGC_INLINE bool sgc_in_condemned_block(sgc_copier *copier, const void *object) {
    return sgc_block_owner(copier->heap, object) == SGC_OWNER_CONDEMNED;
}

/* Relaxed, here and where the loop writes a slot: workers that share one write the same value. */
SGC_INLINE void *sgc_copy_read(const sgc_slot *slot) {
    return __atomic_load_n(slot, __ATOMIC_RELAXED);
}

/* Whether the loop has work for a slot that holds `value`. If not, the slot is done with. */
SGC_INLINE bool sgc_copy_is_needed(sgc_copier *copier, const sgc_copy_plan *plan, sgc_slot *slot,
                                   void *value) {
    if (!sgc_is_reference(value)) {
        return false;
    }
    if (plan->reach != NULL || plan->is_condemned(copier, value)) {
        return true;
    }
    if (plan->updated != NULL) {
        plan->updated(copier, slot, value);
    }
    return false;
}

/* Lists one slot at `*top`, where the caller has reserved room on the work stack. */
SGC_INLINE void sgc_copy_list_slot(sgc_copier *copier, const sgc_copy_plan *plan, sgc_slot *slot,
                                   void ***top) {
    if (sgc_copy_is_needed(copier, plan, slot, sgc_copy_read(slot))) {
        *(*top)++ = slot;
    }
}

#define SGC_NEAR_BYTES 1024
#define SGC_NEAR_SLOTS 64

/* The slots that skip the queue. Only sgc_copy_drain has one; other callers pass NULL. */
typedef struct sgc_near_slots {
    size_t count;
    sgc_slot *slots[SGC_NEAR_SLOTS];
} sgc_near_slots;

/* Lists the slots of `object`, which lay at `origin`, from `first` on; a long array in slices. */
SGC_INLINE void sgc_copy_list(sgc_copier *copier, const sgc_copy_plan *plan, sgc_near_slots *near,
                              void *object, const void *origin, size_t first) {
    sgc_slots slots = sgc_slots_of(copier->heap, object);
    size_t end = slots.count;
    if (end == 0) {
        return;
    }
    if (SGC_UNLIKELY(end - first > SGC_SCAN_SLOTS)) {
        end = first + SGC_SCAN_SLOTS;
        sgc_push_scan(&copier->work, object, end);
    }
    void **top = sgc_stack_reserve(&copier->work, end - first);
    /* Backwards, so that the objects are copied in the order of their slots. */
    for (size_t i = end; i > first; i--) {
        sgc_slot *slot = sgc_slot_at(&slots, i - 1);
        void *value = sgc_copy_read(slot);
        if (!sgc_copy_is_needed(copier, plan, slot, value)) {
            continue;
        }
        if (near != NULL && near->count < SGC_NEAR_SLOTS &&
            (uintptr_t)value - (uintptr_t)origin + SGC_NEAR_BYTES < 2 * SGC_NEAR_BYTES) {
            __builtin_prefetch(sgc_header_of(value), 1);
            near->slots[near->count++] = slot;
        } else {
            *top++ = slot;
        }
    }
    copier->work.top = top;
    copier->scanned_slots += end - first;
}

/* Lists the slots of an object that stays where it is, from `first` on. */
SGC_INLINE void sgc_copy_scan(sgc_copier *copier, const sgc_copy_plan *plan, void *object,
                              size_t first) {
    sgc_copy_list(copier, plan, NULL, object, object, first);
}

/* Most objects are too short to repay a call of memcpy. */
SGC_INLINE void sgc_copy_payload(char *to, const char *from, size_t bytes) {
    if (bytes < 16) {
        __builtin_memcpy(to, from, 8);
    } else if (bytes <= 32) {
        __builtin_memcpy(to, from, 16);
        __builtin_memcpy(to + bytes - 16, from + bytes - 16, 16);
    } else if (bytes <= 64) {
        __builtin_memcpy(to, from, 32);
        __builtin_memcpy(to + bytes - 32, from + bytes - 32, 32);
    } else {
        __builtin_memcpy(to, from, bytes);
    }
}

SGC_INLINE bool sgc_copy_is_settled(const sgc_copy_plan *plan, uint64_t word) {
    return sgc_is_forwarding_word(word) ||
           (plan->kept != NULL && (word >> SGC_HEADER_STATE_SHIFT & SGC_STATE_KEPT) != 0);
}

/* Replaces the header `*word`, or else reads what another worker replaced it with. Release pairs
 * with the acquires here and in sgc_copy_object: a copy's header is written before it is known. */
SGC_INLINE bool sgc_copy_claim(const sgc_copy_plan *plan, void *object, uint64_t *word,
                               uint64_t claim) {
    if (plan->unplace == NULL) {
        *sgc_header_word(object) = claim;
        return true;
    }
    return __atomic_compare_exchange_n(sgc_header_word(object), word, claim, false,
                                       __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);
}

/* Where a condemned object ends up. The first to ask copies it and lists its slots. */
SGC_INLINE void *sgc_copy_object(sgc_copier *copier, const sgc_copy_plan *plan,
                                 sgc_near_slots *near, void *object) {
    uint64_t word = plan->unplace != NULL
                        ? __atomic_load_n(sgc_header_word(object), __ATOMIC_ACQUIRE)
                        : *sgc_header_word(object);
    if (!sgc_copy_is_settled(plan, word)) {
        sgc_header header;
        __builtin_memcpy(&header, &word, sizeof header);
        size_t prefix = (header.type & 1) != 0 ? 16 : 8;
        size_t length = (header.type & 1) != 0 ? sgc_header_word(object)[-1] : 0;
        size_t bytes = 8 * sgc_object_words(copier->heap->types[header.type >> 1], length);
        char *cell = (char *)plan->place(copier, object, &header, bytes);

        if (plan->kept == NULL || SGC_LIKELY(cell != NULL)) {
            char *copy = cell + prefix;
            __builtin_prefetch(cell + 384, 1); /* later cells are likely to follow this one */
            *(sgc_word *)cell = length;        /* or the header's place, if there is no tail */
            *sgc_header_of(copy) = header;
            if (sgc_copy_claim(plan, object, &word, sgc_forwarding_word(copy))) {
                sgc_copy_payload(copy, (const char *)object, bytes - prefix);
                copier->copied_bytes += bytes;
                copier->copied_objects++;
                if (plan->copied != NULL) {
                    plan->copied(copier, copy, bytes);
                }
                sgc_copy_list(copier, plan, near, copy, object, 0);
                return copy;
            }
            if (plan->unplace != NULL) {
                plan->unplace(copier, cell, bytes);
            }
        } else if (sgc_copy_claim(plan, object, &word,
                                  word | (uint64_t)SGC_STATE_KEPT << SGC_HEADER_STATE_SHIFT)) {
            plan->kept(copier, object);
            sgc_push_scan(&copier->work, object, 0);
        }
    }
    return sgc_is_forwarding_word(word) ? sgc_forwarding_address(word) : object;
}

SGC_INLINE void *sgc_copy_follow(sgc_copier *copier, const sgc_copy_plan *plan,
                                 sgc_near_slots *near, sgc_slot *slot, void *object) {
    if (plan->is_condemned(copier, object)) {
        object = sgc_copy_object(copier, plan, near, object);
        __atomic_store_n(slot, object, __ATOMIC_RELAXED);
    } else if (plan->reach != NULL && plan->reach(copier, object)) {
        sgc_push_scan(&copier->work, object, 0);
    }
    return object;
}

/* Brings up to date a root or slot that holds `object`, and returns what it holds then. */
SGC_INLINE void *sgc_copy_update(sgc_copier *copier, const sgc_copy_plan *plan, sgc_slot *slot,
                                 void *object) {
    return sgc_copy_follow(copier, plan, NULL, slot, object);
}

/* For a root visitor. Returns the root's new value; sgc_copy_drain does the rest. */
SGC_INLINE void *sgc_copy_root(sgc_copier *copier, const sgc_copy_plan *plan, sgc_slot *root) {
    return sgc_copy_update(copier, plan, root, sgc_copy_read(root));
}

/* Works until the stack is empty or it has taken `budget` entries. Returns how many it took. */
SGC_INLINE size_t sgc_copy_drain(sgc_copier *copier, const sgc_copy_plan *plan, size_t budget) {
    sgc_stack *work = &copier->work;
    sgc_slot *slots[SGC_PREFETCH_DEPTH];
    void *objects[SGC_PREFETCH_DEPTH];
    sgc_near_slots near;
    near.count = 0;
    size_t entered = 0;
    size_t left = 0;
    size_t taken = 0;
    for (;;) {
        while (entered - left < SGC_PREFETCH_DEPTH && taken < budget && !sgc_stack_is_empty(work)) {
            void *entry = *--work->top;
            taken++;
            if (SGC_UNLIKELY(sgc_is_scan_entry(entry))) {
                void *object = *--work->top;
                sgc_copy_scan(copier, plan, object, (uintptr_t)entry >> 1);
                continue;
            }
            /* A remembered slot, unlike one just scanned, is not in the cache. */
            if (work->top - work->base >= SGC_PREFETCH_DEPTH) {
                __builtin_prefetch(work->top[-SGC_PREFETCH_DEPTH], 1);
            }
            void *value = sgc_copy_read((sgc_slot *)entry);
            if (SGC_LIKELY(sgc_is_reference(value))) {
                __builtin_prefetch(sgc_header_of(value), 1);
                __builtin_prefetch((char *)value + 40);
                slots[entered % SGC_PREFETCH_DEPTH] = (sgc_slot *)entry;
                objects[entered++ % SGC_PREFETCH_DEPTH] = value;
            }
        }
        if (entered == left) {
            return taken;
        }
        sgc_slot *slot = slots[left % SGC_PREFETCH_DEPTH];
        void *object = objects[left++ % SGC_PREFETCH_DEPTH];
        for (;;) {
            object = sgc_copy_follow(copier, plan, &near, slot, object);
            if (plan->updated != NULL) {
                plan->updated(copier, slot, object);
            }
            while (SGC_UNLIKELY(taken >= budget) && near.count > 0) {
                sgc_stack_push(work, near.slots[--near.count]);
            }
            if (near.count == 0) {
                break;
            }
            slot = near.slots[--near.count];
            object = sgc_copy_read(slot);
            taken++;
        }
    }
}

#endif
