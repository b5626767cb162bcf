/* The sliding view of Levanoni and Petrank: a picture of all reference slots, taken while the
 * threads run. docs/cycle.md follows one cycle, and core/view/take.c has the steps.
 *
 * Time is cut into epochs. Before a thread first changes an object in an epoch, it copies the
 * object's slots into a record in its log and tags the object with the epoch. So the view of an
 * object is its record if it has the present epoch's tag, and otherwise the object itself.
 *
 * A unit of logging is a whole object or, if that has many slots, a chunk of them. Each chunk has
 * a header of its own, behind the object. */
#ifndef SLIDEGC_SDK_VIEW_H
#define SLIDEGC_SDK_VIEW_H

#include <slidegc/sdk/cell_bits.h>
#include <slidegc/sdk/crew.h>
#include <slidegc/sdk/race_window.h>
#include <slidegc/sdk/trace.h>

#define SGC_WHOLE_SLOTS 64 /* objects with more are logged in chunks */
#define SGC_CHUNK_SLOTS 16

/* Only two epochs are ever in use. A third tells the next from the last, and wrapping this often
 * means that every test exercises it. */
#define SGC_EPOCHS 3
#define SGC_TAG_CLEAN 0
#define SGC_TAG_CHUNKED 0xFE

/* The bit of a unit's `state` that the collector uses while it picks one record among several. */
#define SGC_STATE_VISITED 0x80

typedef struct __attribute__((may_alias)) sgc_record {
    void *object;   /* NULL if another record stands in its place */
    uint32_t chunk; /* 0 for a whole object, else the chunk's number + 1 */
    uint32_t count;
    void *values[];
} sgc_record;

/* What the last sgc_view_take left. It is the collector's, until sgc_view_close. */
typedef struct sgc_view {
    sgc_heap *heap;
    sgc_cells *cells;
    unsigned record_shift; /* records are aligned so that 32 bits can name them */
    uint8_t now;           /* the epoch that has begun */
    uint8_t closed;        /* the epoch before it */
    bool has_duplicates;   /* several threads logged in it, so `history` may have a unit twice */
    sgc_stack history;     /* the closed epoch's records: units as the previous view had them */
    sgc_stack held;        /* roots, snooped objects and objects logged during the handshakes */
    sgc_stack births;      /* the start and end of each run of the closed epoch's new objects */
} sgc_view;

/* A mutator's part. The policy's m->local must begin with it. */
typedef struct sgc_view_local {
    uint8_t epoch;
    uint8_t phase;
    bool snooping;
    bool has_logged; /* in this epoch, in a log that it has handed over */
    sgc_view *view;
    sgc_stack log;
    sgc_stack snooped;
    sgc_stack births;
    size_t logged_bytes; /* of new buffers; the policy may reset it */
    size_t records, snoops;
    size_t snoops_to_prune;
    sgc_cells_local cells;
    size_t reserved[8];
} sgc_view_local;

#define SGC_VIEW_COUNTERS                                                                  \
    {.name = "logged_records", .summary = "objects and chunks that the barrier copied"}, { \
        .name = "snooped_references", .summary = "references noted while a view was taken" \
    }

/* `lists_births` fills view->births. The policy's `max_inline_slots` must be SGC_WHOLE_SLOTS. */
SGC_API sgc_view *sgc_view_create(sgc_cells *cells, bool lists_births, sgc_error *error);

SGC_API void sgc_view_attach(sgc_view *view, sgc_mutator *m);
SGC_API void sgc_view_detach(sgc_mutator *m);

/* The `allocate`, `store` and `exchange` hooks. Objects are born dirty, so initialising stores
 * never log. When the barrier needs a new buffer it requests a safepoint, at which
 * sgc_view_replenish fetches the next one. */
SGC_API void *sgc_view_allocate(sgc_mutator *m, const sgc_request *request);
SGC_API void sgc_view_store(sgc_mutator *m, void *object, void *slot, void *value);
SGC_API bool sgc_view_exchange(sgc_mutator *m, void *object, void *slot, void *expected,
                               void *desired);
SGC_API void sgc_view_replenish(sgc_mutator *m);

/* Takes the next view with five handshakes, or with one stop of all threads and no snooping. */
SGC_API void sgc_view_take(sgc_view *view);
SGC_API void sgc_view_take_stopped(sgc_view *view);

/* Marks all that the held objects lead to in the view, except objects born since. */
SGC_API void sgc_view_mark(sgc_view *view, sgc_crew *crew);

/* Drops the lists above and offers the closed epoch's blocks again. By now, every object that
 * stays must be live in the cell space and have lost the closed epoch's tag. The view can still
 * be read afterwards, until the next is taken. */
SGC_API void sgc_view_close(sgc_view *view, sgc_crew *crew);

SGC_INLINE uint8_t sgc_next_epoch(uint8_t epoch) {
    return epoch == SGC_EPOCHS ? 1 : (uint8_t)(epoch + 1);
}

typedef struct sgc_unit {
    sgc_header *header;
    size_t first, count; /* of its slots */
} sgc_unit;

SGC_INLINE sgc_header *sgc_chunk_headers(const sgc_heap *heap, const void *object) {
    return (sgc_header *)(sgc_cell_of(object) + sgc_object_bytes(heap, object));
}

/* `chunk` is as in a record. */
SGC_INLINE sgc_unit sgc_unit_of(const sgc_heap *heap, const sgc_slots *slots, size_t chunk) {
    sgc_unit unit = {sgc_header_of(slots->object), 0, slots->count};
    if (chunk != 0) {
        unit.header = &sgc_chunk_headers(heap, slots->object)[chunk - 1];
        unit.first = (chunk - 1) * SGC_CHUNK_SLOTS;
        unit.count = sgc_min(SGC_CHUNK_SLOTS, slots->count - unit.first);
    }
    return unit;
}

/* Acquire pairs with the barrier's release of the tag, which follows its naming of the record. */
SGC_INLINE uint8_t sgc_tag_of(const sgc_header *header) {
    return __atomic_load_n(&header->tag, __ATOMIC_ACQUIRE);
}

/* Whether the object was born in `epoch`, which is the latest. Had it got that tag by being
 * logged, it would name a record. An object with chunks goes by its first. */
SGC_INLINE bool sgc_is_born_in(const sgc_heap *heap, const void *object, uint8_t epoch) {
    const sgc_header *header = sgc_header_of(object);
    uint8_t tag = sgc_tag_of(header);
    if (SGC_UNLIKELY(tag == SGC_TAG_CHUNKED)) {
        header = sgc_chunk_headers(heap, object);
        tag = sgc_tag_of(header);
    }
    /* Relaxed: ordered by the tag. */
    return tag == epoch && __atomic_load_n(&header->record, __ATOMIC_RELAXED) == 0;
}

/* Such an object is not in the view: it has no slots there, and this cycle cannot free it. */
SGC_INLINE bool sgc_view_is_newborn(const sgc_view *view, const void *object) {
    return sgc_is_born_in(view->heap, object, view->now);
}

/* Call this after reading a unit's slots. If it returns a record, what was read may be newer than
 * the view, and the record has the view's values. The slot loads are acquires, so one that sees a
 * store of this epoch makes this see the tag that came before that store. */
SGC_INLINE const sgc_record *sgc_view_correction(const sgc_view *view, const sgc_header *header) {
    SGC_NAMED_RACE_WINDOW("before correcting", 512);
    if (SGC_LIKELY(sgc_tag_of(header) != view->now)) {
        return NULL;
    }
    /* Acquire pairs with the release that names a record, for its values. */
    size_t name = __atomic_load_n(&header->record, __ATOMIC_ACQUIRE);
    return (const sgc_record *)(view->heap->base + (name << view->record_shift));
}

/* Removes the closed epoch's tag, so that tags can wrap. A plain store could erase the tag of a
 * thread that is logging the unit just now. */
SGC_INLINE void sgc_view_clear_tag(const sgc_view *view, sgc_header *header) {
    uint8_t closed = view->closed;
    /* Relaxed: to the threads, the closed tag and a clean one mean the same. */
    if (__atomic_load_n(&header->tag, __ATOMIC_RELAXED) == closed) {
        SGC_NAMED_RACE_WINDOW("before clearing", 128);
        __atomic_compare_exchange_n(&header->tag, &closed, SGC_TAG_CLEAN, false, __ATOMIC_RELAXED,
                                    __ATOMIC_RELAXED);
    }
}

/* The same for all units of an object. */
SGC_API void sgc_view_clear_tags(const sgc_view *view, void *object);

SGC_INLINE void sgc_view_scan_unit(const sgc_view *view, sgc_stack *work, const sgc_slots *slots,
                                   sgc_unit unit, bool clear_tag) {
    void **start = sgc_stack_reserve(work, unit.count);
    void **top = start;
    for (size_t i = 0; i < unit.count; i++) {
        top = sgc_keep_reference(top, sgc_slot_load(sgc_slot_at(slots, unit.first + i)));
    }
    const sgc_record *record = sgc_view_correction(view, unit.header);
    if (SGC_UNLIKELY(record != NULL)) {
        top = start;
        for (size_t i = 0; i < unit.count; i++) {
            top = sgc_keep_reference(top, record->values[i]);
        }
    } else if (clear_tag && unit.count == 0) {
        /* Relaxed, and no exchange: nobody logs an object that has no slots. */
        __atomic_store_n(&unit.header->tag, SGC_TAG_CLEAN, __ATOMIC_RELAXED);
    } else if (clear_tag) {
        sgc_view_clear_tag(view, unit.header);
    }
    work->top = top;
}

SGC_API void sgc_view_scan_chunks(const sgc_view *view, sgc_stack *work, void *object, size_t first,
                                  size_t end, bool clear_tags);

/* For a sgc_scan_fn that reads slots as the view has them. The object must not be newborn. */
SGC_INLINE void sgc_view_scan(const sgc_view *view, sgc_stack *work, const sgc_slots *slots,
                              size_t first, size_t end, bool clear_tags) {
    if (SGC_LIKELY(slots->count <= SGC_WHOLE_SLOTS)) {
        sgc_view_scan_unit(view, work, slots, sgc_unit_of(view->heap, slots, 0), clear_tags);
    } else {
        sgc_view_scan_chunks(view, work, slots->object, first, end, clear_tags);
    }
}

#endif
