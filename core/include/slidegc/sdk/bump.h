/* A space that is filled by bumping and emptied by copying. It is a list of blocks, oldest first,
 * each filled by one thread at a time with objects that lie side by side. Mutators allocate in it
 * with SGC_EXACT_SIZES.
 *
 * Functions that take a `local` are for its thread. Condemning, releasing and walking need the
 * world stopped and every local retired. */
#ifndef SLIDEGC_SDK_BUMP_H
#define SLIDEGC_SDK_BUMP_H

#include <slidegc/sdk/blocks.h>
#include <slidegc/sdk/objects.h>

/* Larger objects would leave too much of a block unused, and belong in another space. A
 * space with no reserve can take them all the same, up to a whole block. */
#define SGC_BUMP_MAX_BYTES (SGC_BLOCK_BYTES / 4)

/* The reserve for copying into a bump space: objects may pack less well in another order. */
#define SGC_RESERVE_FOR_BUMP (SGC_BLOCK_BYTES + SGC_BLOCK_BYTES / 32)
/* The reserve for copying into cells, which round sizes up. */
#define SGC_RESERVE_FOR_CELLS (SGC_BLOCK_BYTES + SGC_BLOCK_BYTES / 8)

typedef struct sgc_bump sgc_bump;

/* One thread's block. Starts as {.space = space}. */
typedef struct sgc_bump_local {
    sgc_bump *space;
    sgc_run run;       /* the rest of the block; not zeroed */
    char *start;       /* where this thread began in the block; NULL if it has none */
    size_t long_bytes; /* in objects that pack badly, and that the reserve does not cover yet */
    size_t reserved[2];
} sgc_bump_local;

/* `reserve` is the copy reserve that the space keeps for each of its blocks; it may be 0. */
SGC_API sgc_bump *sgc_bump_create(sgc_heap *heap, uint8_t owner, size_t reserve, sgc_error *error);

/* The space takes no block beyond `bytes`, except to overdraw. It starts with no limit. */
SGC_API void sgc_bump_set_limit(sgc_bump *space, size_t bytes);

/* Its blocks, without the condemned ones. */
SGC_API size_t sgc_bump_bytes(sgc_bump *space);

/* For the `allocate` hook, up to SGC_BUMP_MAX_BYTES: refills m->runs[SGC_RUN_BUMP]. NULL at the
 * space's limit or the heap's. */
SGC_API void *sgc_bump_allocate(sgc_bump_local *local, sgc_mutator *m, const sgc_request *request);

/* Gives up the thread's block, which another thread may go on filling. `m` is the mutator that
 * allocated through `local`, or NULL for a collector. */
SGC_API void sgc_bump_retire(sgc_bump_local *local, sgc_mutator *m);

SGC_API void *sgc_bump_take_slow(sgc_bump_local *local, size_t bytes, sgc_urgency urgency);

/* For a collector: a cell that is not zeroed. NULL only with SGC_WITHIN_BOUND. */
SGC_INLINE void *sgc_bump_take(sgc_bump_local *local, size_t bytes, sgc_urgency urgency) {
    return SGC_LIKELY(sgc_run_fits(&local->run, bytes) && bytes <= SGC_INLINE_CELL_BYTES)
               ? sgc_run_take(&local->run, bytes)
               : sgc_bump_take_slow(local, bytes, urgency);
}

/* Gives back the cell that was taken last. */
SGC_INLINE void sgc_bump_untake(sgc_bump_local *local, void *cell) {
    local->run.cursor = (char *)cell;
}

/* Passes all blocks to SGC_OWNER_CONDEMNED. The space is then empty, and can take the copies. A
 * caller that takes the blocks over, to compact them, leaves out the release. */
SGC_API void sgc_bump_condemn(sgc_bump *space);

/* For a space with no reserve, whose user keeps its own lists: the blocks are now the user's to
 * free. With `fills_on`, those that were retired with room left are still offered to threads,
 * unless they have been relabelled. A block is new when a cell lies at its start. */
SGC_API void sgc_bump_disown(sgc_bump *space, bool fills_on);

/* After an evacuation failure: the condemned block that holds `object` outlasts the release. */
SGC_API void sgc_bump_spare(sgc_bump *space, const void *object);

/* Frees the condemned blocks. Spared ones return to the space, with fillers over all but the
 * objects that have SGC_STATE_KEPT, which is cleared. */
SGC_API void sgc_bump_release(sgc_bump *space);

/* Visits the objects, oldest block first, without the condemned ones. */
SGC_API void sgc_bump_each(sgc_bump *space, sgc_object_visitor *visit, void *context);

/* With the world stopped: whether `address` is in the filled part of one of the space's blocks. */
SGC_API bool sgc_bump_contains(const sgc_bump *space, const void *address);

#endif
