/* A space whose objects never move: blocks cut into cells of one size class, and runs of whole
 * blocks for large objects. It needs SGC_SIZE_CLASSES, or a thread that allocates only through
 * sgc_cells_take.
 *
 * With the policy's `packed_bytes`, small objects of all sizes share one more class. Its cells are
 * single words, and an object has the bits of all its words. What is allocated together then lies
 * together, which spares the program cache misses; the price is gaps that are too short to use.
 *
 * A cell is in use if its `live` bit is set, or if a thread allocated it since the thread took the
 * block. Threads never write the bitmap: they bump through the gaps in it, once, and the block is
 * not offered again until the collector has decided about the new objects and reopens it.
 *
 * Functions that take a `local` are for its thread. The others are for one collector at a time,
 * and may run beside those. */
#ifndef SLIDEGC_SDK_CELLS_H
#define SLIDEGC_SDK_CELLS_H

#include <slidegc/sdk/blocks.h>
#include <slidegc/sdk/crew.h>
#include <slidegc/sdk/objects.h>

#define SGC_LARGE_BYTES (SGC_BLOCK_BYTES / 2) /* anything larger gets blocks of its own */
#define SGC_CELL_LANES 4
#define SGC_BUFFER_CLASS (SGC_RUN_COUNT - 1) /* no size class: only its `wanted_bytes` is used */
#define SGC_PACKED_CELL_BYTES 8

/* For a policy whose `packed_bytes` is sgc_cells_pack_option. */
#define SGC_PACK_OPTION(default_bytes)                                                        \
    {                                                                                         \
        .name = "pack", .kind = SGC_OPTION_INTEGER, .fallback = (default_bytes),              \
        .max = SGC_MAX_PACKED_BYTES,                                                          \
        .summary = "objects up to this many bytes lie in order of birth, not in size classes" \
    }

SGC_API size_t sgc_cells_pack_option(const sgc_options *options);

typedef struct sgc_cell_block {
    uint32_t reciprocal; /* 2^32 / cell_bytes, rounded up; 0 for a large object */
    uint16_t cell_bytes;
    uint16_t cell_count;
    uint32_t span;       /* blocks; more than 1 only for a large object */
    uint16_t live_cells; /* when it was last filed */
    uint8_t size_class;
    uint8_t status;
    uint32_t next, previous; /* index + 1, in the list that `status` names */
    bool listed;             /* the collector knows the block, and reads its bitmaps */
    bool changed;            /* cells were freed since it was last filed */
    uint8_t longest_gap;     /* among packed objects, in words, when it was last filed */
    uint8_t reserved[5];
} sgc_cell_block;

typedef struct sgc_cells {
    sgc_heap *heap;
    char *base;
    sgc_cell_block *blocks;
    uint64_t *live;
    uint64_t *marks;
    size_t block_words; /* of either bitmap, for each block */
    sgc_stack changed;  /* of sgc_cell_block * */
    sgc_size_class size_classes[SGC_INLINE_CELL_BYTES / 8 + 1]; /* by words */
} sgc_cells;

/* One thread's blocks. */
typedef struct sgc_cells_local {
    sgc_cells *cells;
    sgc_run *runs;
    sgc_stack *births;    /* if set, gets the start and the end of each run of new objects */
    sgc_urgency urgency;  /* for new blocks; a collector that copies into the space may overdraw */
    size_t taken_bytes;   /* the free cells of the blocks that it took; the policy may reset it */
    size_t opening_bytes; /* the part of that in the first block of each class; likewise */
    size_t handed_bytes;  /* of runs that are closed, until they are added to the counter */
    uint32_t first_taken, last_taken;
    struct {
        uint32_t block; /* index + 1 */
        uint32_t next_cell;
        size_t run_bytes;
        size_t wanted_bytes;
        void **birth;
    } classes[SGC_RUN_COUNT];
    size_t listed_bytes; /* added to `births`; the policy may reset it */
    size_t reserved[7];
} sgc_cells_local;

SGC_API sgc_cells *sgc_cells_create(sgc_heap *heap, sgc_error *error);

/* `runs` is m->runs, or SGC_RUN_COUNT zeroed runs of a collector thread. */
SGC_API void sgc_cells_attach(sgc_cells *cells, sgc_cells_local *local, sgc_run *runs);

/* A zeroed cell of at least `bytes`, or NULL. With a mutator, a large one is a safepoint. */
SGC_API void *sgc_cells_take(sgc_cells_local *local, sgc_mutator *m, size_t bytes);

/* sgc_cells_take for a collector that copies into the space, with the common case inline. */
SGC_INLINE void *sgc_cells_take_inline(sgc_cells_local *local, size_t bytes) {
    if (SGC_LIKELY(bytes <= SGC_INLINE_CELL_BYTES)) {
        sgc_size_class size = local->cells->size_classes[bytes / 8];
        if (SGC_LIKELY(sgc_run_fits(&local->runs[size.run], size.cell_bytes))) {
            return sgc_run_take(&local->runs[size.run], size.cell_bytes);
        }
    }
    return sgc_cells_take(local, NULL, bytes);
}

/* sgc_cells_take and sgc_object_init. */
SGC_API void *sgc_cells_allocate(sgc_cells_local *local, sgc_mutator *m,
                                 const sgc_request *request);

/* Gives up the thread's blocks. They wait in `lane`, which tells apart the blocks of different
 * epochs; a stop-the-world policy needs only lane 0. */
SGC_API void sgc_cells_retire(sgc_cells_local *local, unsigned lane);

/* Offers the lane's blocks again. Their cells that are not live by now are free. */
SGC_API void sgc_cells_reopen(sgc_cells *cells, unsigned lane);

/* The same as a job of the crew, since a large heap takes milliseconds. */
SGC_API void sgc_cells_reopen_in_steps(sgc_cells *cells, unsigned lane, sgc_crew *crew);

/* Offers, or gives back to the heap, the blocks in which cells were freed. */
SGC_API void sgc_cells_refile(sgc_cells *cells);

SGC_API void sgc_cells_clear_marks(sgc_cells *cells);

/* Marks all that the references on `work` lead to, with the world stopped. Returns the number of
 * references that it followed. */
SGC_API size_t sgc_cells_mark_from(sgc_cells *cells, sgc_stack *work);

/* Makes the marked cells the live ones, in blocks `first` up to `end` or in all, and refiles. No
 * object is touched: threads find the gaps and zero them as they allocate. Returns the bytes of
 * the cells that stopped being live. */
SGC_API size_t sgc_cells_sweep_blocks(sgc_cells *cells, size_t first, size_t end);
SGC_API size_t sgc_cells_sweep(sgc_cells *cells);

#define SGC_MARKING_COUNTERS \
    { .name = "traced_references", .summary = "references that marking followed" }

/* A whole collection, with the world stopped and all blocks retired to lane 0: marks from the
 * roots, sweeps and reopens. Returns the live bytes. */
SGC_API size_t sgc_cells_collect(sgc_cells *cells);

typedef enum sgc_cell_filter {
    SGC_CELLS_LIVE,
    SGC_CELLS_UNMARKED, /* live, and not marked */
} sgc_cell_filter;

/* Visits objects in blocks `first` up to `end`. */
SGC_API void sgc_cells_each(sgc_cells *cells, size_t first, size_t end, sgc_cell_filter filter,
                            sgc_object_visitor *visit, void *context);

/* As of the last refile. */
SGC_API size_t sgc_cells_live_bytes(const sgc_cells *cells);

/* How much threads can still take, if they want the sizes and buffers that they wanted lately. */
SGC_API size_t sgc_cells_headroom(sgc_cells *cells);

/* With the world stopped: whether `address` is an object in a cell that is in use. Among packed
 * objects it cannot tell one from an address inside one. */
SGC_API bool sgc_cells_is_object(const sgc_cells *cells, const void *address);

#endif
