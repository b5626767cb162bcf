/* An old generation with a card table. Objects come into it only by promotion, so no mutator ever
 * touches its books, and one collector at a time may use them. It is emptied by compaction or by
 * sweeping; after a sweep, promotion fills the gaps from free lists that are indexed by size. */
#ifndef SLIDEGC_SDK_TENURED_H
#define SLIDEGC_SDK_TENURED_H

#include <slidegc/sdk/cards.h>
#include <slidegc/sdk/compact.h>

#define SGC_TENURED_MAX_BYTES (SGC_BLOCK_BYTES / 2) /* a larger object keeps its own blocks */
#define SGC_TENURED_TAG 1                           /* so that stores take the `store` hook */
#define SGC_FREE_LISTS 64

typedef struct sgc_tenured_block {
    uint64_t to_scan;    /* the cards that the present young collection scans */
    uint64_t modified;   /* the cards written since marking last saw them: the mod-union table */
    uint32_t head;       /* for a large object, the index of its first block */
    uint32_t next;       /* index + 1, among the offered blocks or those that a worker has filled */
    uint16_t free_bytes; /* when it was offered */
    uint16_t last_filled; /* word + 1, where its latest run of unpublished objects starts */
    uint8_t kind;
    bool unswept;
    uint8_t reserved[2];
} sgc_tenured_block;

enum {
    SGC_TENURED_NONE,
    SGC_TENURED_SMALL,
    SGC_TENURED_LARGE,
};

/* One worker's free lists. It owns the blocks that they lie in. */
typedef struct sgc_tenured_local {
    __attribute__((aligned(64))) sgc_run run;
    char *run_start; /* of the objects in it that are not published */
    struct sgc_tenured *space;
    uint32_t filled; /* index + 1 of a block with such objects */
    size_t listed_bytes;
    size_t published_bytes; /* not yet in `object_bytes` */
    uint64_t nonempty;
    struct sgc_free_chunk *lists[SGC_FREE_LISTS];
    size_t reserved[4];
} sgc_tenured_local;

typedef struct sgc_tenured {
    sgc_heap *heap;
    sgc_cards cards;
    sgc_extents live;  /* its objects */
    sgc_extents marks; /* empty between traces */
    sgc_tenured_block *blocks;
    sgc_tenured_local *locals; /* by worker */
    unsigned local_count;
    bool marking; /* new objects are marked, and written cards are noted in `modified` */
    size_t object_bytes;
} sgc_tenured;

SGC_API sgc_tenured *sgc_tenured_create(sgc_heap *heap, unsigned workers, sgc_error *error);

/* In the gaps between its objects, as far as promotion can use them. */
SGC_API size_t sgc_tenured_free_bytes(const sgc_tenured *space);

/* Cleans the cards, and notes in `to_scan` which were not clean. Returns how many those are. */
SGC_API size_t sgc_tenured_take_cards(sgc_tenured *space, sgc_workers *workers);

SGC_API void *sgc_tenured_take_slow(sgc_tenured_local *local, size_t bytes);

/* A cell that is not zeroed, or NULL if there is no room within the heap's bound. */
SGC_INLINE void *sgc_tenured_take(sgc_tenured_local *local, size_t bytes) {
    return SGC_LIKELY(sgc_run_fits(&local->run, bytes)) ? sgc_run_take(&local->run, bytes)
                                                        : sgc_tenured_take_slow(local, bytes);
}

/* Gives back the cell that was taken last. */
SGC_INLINE void sgc_tenured_untake(sgc_tenured_local *local, void *cell) {
    local->run.cursor = (char *)cell;
}

/* Enters the worker's new objects in `live`, once no worker scans cards any more. */
SGC_API void sgc_tenured_publish(sgc_tenured_local *local);

/* Takes over an object above SGC_TENURED_MAX_BYTES, with its blocks. Returns their bytes. */
SGC_API size_t sgc_tenured_adopt(sgc_tenured *space, void *object);

/* Ends a trace: only the marked objects remain. Each block must then be swept before promotion can
 * use it, which returns it to the heap if it is empty. */
SGC_API void sgc_tenured_begin_sweep(sgc_tenured *space);
SGC_API void sgc_tenured_sweep_block(sgc_tenured *space, size_t index);

/* With the world stopped: marks from the roots, and slides all that is live, here and in blocks of
 * SGC_OWNER_CONDEMNED, towards the lowest addresses. It ends any trace or sweep. */
SGC_API void sgc_tenured_compact(sgc_tenured *space, sgc_workers *workers, unsigned dead_percent);

SGC_INLINE bool sgc_is_tenured(const sgc_heap *heap, const void *object) {
    return sgc_block_owner(heap, object) == SGC_OWNER_TENURED;
}

/* Visits the slots in some cards of a block, of the objects in `map`, which must not change. */
SGC_INLINE void sgc_tenured_each_slot(const sgc_tenured *space, const sgc_extents *map,
                                      size_t index, uint64_t cards, sgc_slot_visitor *visit,
                                      void *context) {
    const sgc_tenured_block *block = &space->blocks[index];
    char *floor = sgc_block_start(space->heap, index);
    for (char *start, *end; sgc_cards_next_run(&cards, floor, &start, &end);) {
        if (block->kind == SGC_TENURED_SMALL) {
            sgc_each_mapped_slot(map, floor, start, end, visit, context);
            continue;
        }
        void *object = sgc_object_in(sgc_block_start(space->heap, block->head));
        if (sgc_extents_has(map, object)) {
            sgc_each_slot_between(space->heap, object, start, end, visit, context);
        }
    }
}

#endif
