/* The one tracing loop. Marking, incrementing and decrementing are all this loop with other
 * callbacks, which the compiler inlines.
 *
 * The work stack holds references that have not been visited yet. Each passes through a short
 * queue on its way, so that its object is in the cache by the time it is needed. The queue is
 * filled in bursts: a prefetch that misses the TLB holds up the processor, unless the next ones
 * follow at once and their page walks overlap. */
#ifndef SLIDEGC_SDK_TRACE_H
#define SLIDEGC_SDK_TRACE_H

#include <slidegc/sdk/objects.h>

/* Objects are scanned this many slots at a time, which bounds the stack and a step's length. */
#define SGC_SCAN_SLOTS 128
#define SGC_PREFETCH_DEPTH 16
#define SGC_PREFETCH_LOW 8 /* the next burst comes when no more than this are queued */

/* Called for each reference. Returns whether to scan the object. */
typedef bool sgc_visit_fn(void *context, void *object);

/* Pushes the references in slots `first` up to `end` on `work`. */
typedef void sgc_scan_fn(void *context, sgc_stack *work, const sgc_slots *slots, size_t first,
                         size_t end);

/* Called after an object's last slot. May be NULL. */
typedef void sgc_finish_fn(void *context, void *object);

/* Has the loop scan `object` from slot `first` on, without a visit. The entry is two words, and
 * the upper one is odd. */
SGC_INLINE void sgc_push_scan(sgc_stack *work, void *object, size_t first) {
    void **top = sgc_stack_reserve(work, 2);
    top[0] = object;
    top[1] = (void *)(first << 1 | 1);
    work->top = top + 2;
}

SGC_INLINE bool sgc_is_scan_entry(const void *word) {
    return ((uintptr_t)word & 1) != 0;
}

/* Keeps `value` at `*top` if it is a reference, without a branch to mispredict. */
SGC_INLINE void **sgc_keep_reference(void **top, void *value) {
    *top = value;
    return top + ((value != NULL) & ~(uintptr_t)value & 1);
}

/* The scan that reads slots as they are now. */
SGC_INLINE void sgc_scan_slots(void *context, sgc_stack *work, const sgc_slots *slots, size_t first,
                               size_t end) {
    (void)context;
    void **top = sgc_stack_reserve(work, end - first);
    for (size_t i = first; i < end; i++) {
        top = sgc_keep_reference(top, sgc_slot_load(sgc_slot_at(slots, i)));
    }
    work->top = top;
}

SGC_INLINE void sgc_trace_object(const sgc_heap *heap, sgc_stack *work, void *object, size_t first,
                                 void *context, sgc_scan_fn *scan, sgc_finish_fn *finish) {
    sgc_slots slots = sgc_slots_of(heap, object);
    size_t end = slots.count;
    if (SGC_UNLIKELY(end - first > SGC_SCAN_SLOTS)) {
        end = first + SGC_SCAN_SLOTS;
        sgc_push_scan(work, object, end);
    }
    scan(context, work, &slots, first, end);
    if (finish != NULL && end == slots.count) {
        finish(context, object);
    }
}

/* Works until the stack is empty or it has taken `budget` entries. Returns how many it took. */
SGC_INLINE size_t sgc_trace(const sgc_heap *heap, sgc_stack *work, size_t budget, void *context,
                            sgc_visit_fn *visit, sgc_scan_fn *scan, sgc_finish_fn *finish) {
    void *queue[SGC_PREFETCH_DEPTH];
    size_t entered = 0;
    size_t left = 0;
    size_t taken = 0;
    for (;;) {
        void *object = NULL;
        size_t first = 0;
        bool burst = entered - left <= SGC_PREFETCH_LOW;
        while (burst && entered - left < SGC_PREFETCH_DEPTH && taken < budget &&
               !sgc_stack_is_empty(work)) {
            void *word = *--work->top;
            taken++;
            if (SGC_UNLIKELY(sgc_is_scan_entry(word))) {
                object = *--work->top;
                first = (uintptr_t)word >> 1;
                break;
            }
            __builtin_prefetch(sgc_header_of(word));
            __builtin_prefetch((void **)word + 4); /* its slots may be in the next line */
            queue[entered++ % SGC_PREFETCH_DEPTH] = word;
        }
        if (object == NULL) {
            if (entered == left) {
                return taken;
            }
            object = queue[left++ % SGC_PREFETCH_DEPTH];
            if (!visit(context, object)) {
                continue;
            }
        }
        sgc_trace_object(heap, work, object, first, context, scan, finish);
    }
}

#endif
