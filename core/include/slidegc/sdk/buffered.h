/* Buffered reference counts over a cell space, after Bacon and others (2001). Threads only buffer
 * increments and decrements. A collection, with the world stopped, gives each root's object one
 * increment that the next takes back, applies all increments, and then as many decrements as its
 * time allows. Bacon and Rajan's trial deletion finds the garbage cycles.
 *
 * The count is the header's `record`. The part also owns `state`, the cell space's marks, and the
 * mutator's barrier operands from SGC_INCREMENTS on. */
#ifndef SLIDEGC_SDK_BUFFERED_H
#define SLIDEGC_SDK_BUFFERED_H

#include <slidegc/count_buffers.h>
#include <slidegc/sdk/cell_bits.h>

/* A count that gets here stays, and its object with it. That takes 32 GB of slots. */
#define SGC_COUNT_STUCK UINT32_MAX

typedef struct sgc_buffered sgc_buffered;

/* A mutator's part. The policy's m->local must begin with it. */
typedef struct sgc_buffered_local {
    sgc_buffered *counts;
    sgc_stack increments, decrements; /* their tops are in the mutator */
    sgc_stack births;
    size_t unreported_bytes; /* allocated, and not yet added to the epoch */
    sgc_cells_local cells;
    size_t reserved[8];
} sgc_buffered_local;

#define SGC_BUFFERED_OPTIONS                                                                     \
    {.name = "guideline",                                                                        \
     .kind = SGC_OPTION_DURATION,                                                                \
     .fallback = "40ms",                                                                         \
     .summary = "the pause after which decrements and cycles wait for the next; 0 is no bound"}, \
        {.name = "metadata",                                                                     \
         .kind = SGC_OPTION_SIZE,                                                                \
         .fallback = "512K",                                                                     \
         .min = 16 << 10,                                                                        \
         .summary = "the size of the barrier's buffers that starts a collection"},               \
        {.name = "cycles",                                                                       \
         .kind = SGC_OPTION_FLAG,                                                                \
         .fallback = "1",                                                                        \
         .summary = "detect garbage cycles; without it they are never freed"},                   \
    {                                                                                            \
        .name = "cycle-at", .kind = SGC_OPTION_INTEGER, .fallback = "25", .max = 100,            \
        .summary = "percent of the room left by the last search for cycles that starts the next" \
    }

#define SGC_BUFFERED_COUNTERS                                                                    \
    {.name = "increments", .summary = "increments of counts"},                                   \
        {.name = "decrements", .summary = "decrements of counts"},                               \
        {.name = "freed_by_counts", .summary = "objects whose count reached zero"},              \
        {.name = "cycle_candidates", .summary = "objects that a decrement left above zero"},     \
        {.name = "cycle_traced_objects", .summary = "objects that trial deletion traced"},       \
        {.name = "freed_in_cycles", .summary = "objects that trial deletion freed"},             \
        {.name = "carry_overs", .summary = "collections that left decrements to the next"}, {    \
        .name = "metadata_collections", .summary = "collections that the metadata limit started" \
    }

/* A collection is due once threads have allocated `epoch_bytes` in the cell space. The policy needs
 * SGC_BUFFERED_OPTIONS. */
SGC_API sgc_buffered *sgc_buffered_create(sgc_cells *cells, size_t epoch_bytes, sgc_error *error);

/* The `lost_capabilities` hook, for `cycles=0`. */
SGC_API unsigned sgc_buffered_lost_capabilities(const sgc_options *options);

SGC_API void sgc_buffered_attach(sgc_buffered *counts, sgc_mutator *m);
SGC_API void sgc_buffered_detach(sgc_mutator *m);

/* A new object is born with this count, which the next collection takes back. A policy that
 * allocates inline from the cell space puts it in m->birth. */
#define SGC_BIRTH_COUNT 1

/* A new object in the cell space, or NULL. Requests a safepoint when the epoch is over. */
SGC_API void *sgc_buffered_allocate(sgc_mutator *m, const sgc_request *request);

/* Gives both of the thread's buffers room. */
SGC_API void sgc_buffered_refill(sgc_mutator *m);

/* For a barrier: a slot of a counted object went from `old` to `value`. Pass NULL for either if it
 * is not counted. */
SGC_INLINE void sgc_buffered_note(sgc_mutator *m, void *old, void *value) {
    if (SGC_UNLIKELY(!sgc_count_buffers_have_room(m))) {
        sgc_buffered_refill(m);
    }
    sgc_count_buffers_note(m, old, value);
}

/* Adds to the metadata, and requests a safepoint if that passes the limit. The buffers above do
 * this by themselves. */
SGC_API void sgc_buffered_charge(sgc_mutator *m, size_t bytes);

/* Whether the epoch or the metadata calls for a collection. Ask in the `safepoint` hook, and in
 * `detach`, which may be a short thread's only safepoint. */
SGC_API bool sgc_buffered_is_due(const sgc_buffered *counts);

/* The rest need the world stopped. */

/* One more slot refers to `object`, which is live in the cell space or new in it. */
SGC_INLINE void sgc_count_increment(void *object) {
    sgc_header *header = sgc_header_of(object);
    header->record += header->record != SGC_COUNT_STUCK;
}

/* Takes the threads' buffers and blocks, and applies the increments, those for the roots too. All
 * roots must refer to counted objects by now. */
SGC_API void sgc_buffered_increment(sgc_buffered *counts);

/* Has the next sgc_buffered_finish ignore the guideline, as a failed sgc_buffered_allocate does. */
SGC_API void sgc_buffered_hurry(sgc_buffered *counts);

/* Ends the collection that began at `start_ns`: applies decrements and looks for cycles, as far as
 * the guideline and `reason` say, reopens lane 0, verifies the counts, and calls
 * sgc_collection_end. `name` is a literal, for a collection that is not a full one. */
SGC_API void sgc_buffered_finish(sgc_buffered *counts, sgc_reason reason, const char *name,
                                 uint64_t start_ns);

/* For the `each_counted` and `count_of` hooks. */
SGC_API bool sgc_buffered_each(sgc_buffered *counts, sgc_object_visitor *visit, void *context);
SGC_API size_t sgc_buffered_count_of(void *state, const void *object);

#endif
