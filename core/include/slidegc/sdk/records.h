/* Walking the records in a sliding view's logs. */
#ifndef SLIDEGC_SDK_RECORDS_H
#define SLIDEGC_SDK_RECORDS_H

#include <slidegc/sdk/view.h>

#define SGC_FETCHED_RECORDS 16
#define SGC_FETCHED_LOG_BYTES 1024

SGC_INLINE size_t sgc_record_words(const sgc_view *view, size_t count) {
    size_t mask = ((size_t)1 << view->record_shift) / 8 - 1;
    return (sizeof(sgc_record) / 8 + count + mask) & ~mask;
}

SGC_INLINE sgc_record *sgc_record_after(const sgc_view *view, sgc_record *record) {
    return (sgc_record *)((void **)record + sgc_record_words(view, record->count));
}

SGC_INLINE void sgc_prefetch_unit(const sgc_view *view, const sgc_record *record) {
    if (record->object == NULL) {
        return;
    }
    if (record->chunk == 0) {
        __builtin_prefetch(sgc_header_of(record->object));
        __builtin_prefetch((void **)record->object + record->count);
        return;
    }
    sgc_slots slots = sgc_slots_of(view->heap, record->object);
    sgc_unit unit = sgc_unit_of(view->heap, &slots, record->chunk);
    __builtin_prefetch(unit.header);
    __builtin_prefetch(sgc_slot_at(&slots, unit.first));
    __builtin_prefetch(sgc_slot_at(&slots, unit.first + unit.count / 2));
    __builtin_prefetch(sgc_slot_at(&slots, unit.first + unit.count - 1));
}

/* Fetches the record's unit and more of the log, and returns the next record. */
SGC_INLINE sgc_record *sgc_fetch_record(const sgc_view *view, sgc_record *record) {
    sgc_prefetch_unit(view, record);
    __builtin_prefetch((char *)record + SGC_FETCHED_LOG_BYTES);
    return sgc_record_after(view, record);
}

typedef void sgc_record_visitor(void *context, sgc_record *record, const sgc_slots *slots,
                                sgc_unit unit);

/* Visits the records that stand in one sealed buffer of a log, fetching a few ahead. */
SGC_INLINE void sgc_view_each_record(const sgc_view *view, sgc_buffer *buffer,
                                     sgc_record_visitor *visit, void *context) {
    const sgc_record *end = (sgc_record *)buffer->end;
    sgc_record *first = (sgc_record *)buffer->words;
    for (size_t offset = 0; offset < SGC_FETCHED_LOG_BYTES; offset += 64) {
        __builtin_prefetch((char *)first + offset);
    }
    sgc_record *ahead = first;
    for (size_t i = 0; i < SGC_FETCHED_RECORDS && ahead < end; i++) {
        ahead = sgc_fetch_record(view, ahead);
    }
    for (sgc_record *record = first; record < end; record = sgc_record_after(view, record)) {
        if (ahead < end) {
            ahead = sgc_fetch_record(view, ahead);
        }
        if (record->object != NULL) {
            sgc_slots slots = sgc_slots_of(view->heap, record->object);
            visit(context, record, &slots, sgc_unit_of(view->heap, &slots, record->chunk));
        }
    }
}

/* A visitor that clears SGC_STATE_VISITED. */
SGC_INLINE void sgc_view_unvisit(void *context, sgc_record *record, const sgc_slots *slots,
                                 sgc_unit unit) {
    (void)context;
    (void)record;
    (void)slots;
    unit.header->state &= (uint8_t)~SGC_STATE_VISITED;
}

#endif
