/* The threads' side of the cell space: taking blocks, and bumping through their gaps. */
#include "memory/bitmap.h"
#include "spaces/cells.h"
#include "spaces/size_classes.h"

#include <string.h>

/* Zeroed at a time: enough to repay the slow path, and still in the first cache when it is used. */
enum {
    RUN_BYTES = 4096,
    FETCHED_BYTES = 2048, /* beyond the run */
};

void sgc_cells_attach(sgc_cells *cells, sgc_cells_local *local, sgc_run *runs) {
    *local = (sgc_cells_local){.cells = cells, .runs = runs};
}

/* The collector's own fields are left alone: they are clear in a block that it gave back. */
static sgc_cell_block *format(sgc_cells *cells, const void *start, sgc_size_class size,
                              size_t span) {
    sgc_cell_block *block = &cells->blocks[sgc_block_index(cells->heap, start)];
    bool large = size.run == SGC_RUN_NONE;
    block->reciprocal = large ? 0 : (uint32_t)(UINT32_MAX / size.cell_bytes + 1);
    block->cell_bytes = size.cell_bytes;
    block->cell_count = large ? 1 : (uint16_t)(SGC_BLOCK_BYTES / size.cell_bytes);
    block->span = (uint32_t)span;
    block->size_class = (uint8_t)size.run;
    block->status = SGC_BLOCK_TAKEN;
    return block;
}

static void report_allocation(sgc_cells_local *local) {
    /* What a collector copies in was counted when it was new. */
    if (local->urgency == SGC_WITHIN_BOUND) {
        sgc_counter_add(sgc_space_of(local->cells)->allocated, local->handed_bytes);
    }
    local->handed_bytes = 0;
}

static void keep(sgc_cells_local *local, sgc_cell_block *block, size_t free_bytes) {
    uint32_t name = (uint32_t)sgc_cell_block_index(local->cells, block) + 1;
    block->next = local->first_taken;
    local->first_taken = name;
    if (local->last_taken == 0) {
        local->last_taken = name;
    }
    if (block->size_class != SGC_RUN_NONE && local->classes[block->size_class].block == 0) {
        local->opening_bytes += free_bytes;
    }
    local->classes[block->size_class].block = name;
    local->classes[block->size_class].next_cell = 0;
    local->classes[block->size_class].wanted_bytes += free_bytes;
    local->taken_bytes += free_bytes;
    report_allocation(local);
}

/* One line of each page, and the bitmap, in a burst so that the misses overlap. */
SGC_INLINE void fetch_ahead(const sgc_cells *cells, const sgc_cell_block *block) {
    size_t index = sgc_cell_block_index(cells, block);
    sgc_prefetch_bitmap(cells, block);
    for (size_t offset = 0; offset < SGC_BLOCK_BYTES; offset += 4096) {
        __builtin_prefetch(sgc_block_start(cells->heap, index) + offset);
    }
}

static bool take_from_shelves(sgc_cells_local *local, sgc_size_class size, size_t lowest) {
    sgc_cell_space *space = sgc_space_of(local->cells);
    pthread_mutex_lock(&space->lock);
    sgc_cell_block *block = sgc_cells_take_offered(local->cells, size, lowest);
    size_t free_bytes = block != NULL ? sgc_free_bytes(block) : 0;
    pthread_mutex_unlock(&space->lock);
    if (block != NULL) {
        fetch_ahead(local->cells, block);
        keep(local, block, free_bytes);
    }
    return block != NULL;
}

/* Short gaps are slow to allocate in, so they are passed over while blocks are plentiful. Packed
 * objects ask for more, as long gaps are what keeps them together. A block that has had survivors
 * may never be empty again, so those that logs will need are left alone. */
static size_t lowest_shelf(const sgc_cells *cells, sgc_size_class size) {
    size_t for_buffers =
        atomic_load_explicit(&sgc_space_of(cells)->buffers_need, memory_order_relaxed);
    size_t room = sgc_excess(sgc_heap_room(cells->heap), for_buffers);
    size_t capacity = sgc_heap_capacity(cells->heap);
    if (size.run == SGC_RUN_BUMP) {
        return sgc_min(room / (capacity / 48), SGC_SHELVES * 3 / 4);
    }
    if (room >= capacity / 4) {
        return SGC_SHELVES / 2;
    }
    return room >= capacity / 16 ? 1 : 0;
}

static bool take_block(sgc_cells_local *local, sgc_size_class size) {
    sgc_heap *heap = local->cells->heap;
    if (take_from_shelves(local, size, lowest_shelf(local->cells, size))) {
        return true;
    }
    void *start = sgc_blocks_take(heap, 1, SGC_OWNER_CELLS, local->urgency);
    if (start == NULL) {
        return take_from_shelves(local, size, 0);
    }
    size.cell_bytes = size.run == SGC_RUN_BUMP ? SGC_PACKED_CELL_BYTES : size.cell_bytes;
    sgc_cell_block *block = format(local->cells, start, size, 1);
    fetch_ahead(local->cells, block);
    keep(local, block, SGC_BLOCK_BYTES);
    return true;
}

/* Ends the class's run where its cursor stands. */
static void close_run(sgc_cells_local *local, size_t size_class) {
    sgc_run *run = &local->runs[size_class];
    local->handed_bytes +=
        local->classes[size_class].run_bytes - (size_t)(run->limit - run->cursor);
    local->classes[size_class].run_bytes = 0;
    if (local->classes[size_class].birth != NULL) {
        local->classes[size_class].birth[1] = run->cursor;
        local->classes[size_class].birth = NULL;
    }
    run->limit = run->cursor;
}

/* Returns the entry in `births`, if there is one. */
static void **note_births(sgc_cells_local *local, char *start, char *end) {
    if (local->births == NULL) {
        return NULL;
    }
    void **entry = sgc_stack_reserve(local->births, 2);
    entry[0] = start;
    entry[1] = end;
    local->births->top = entry + 2;
    local->listed_bytes += 2 * sizeof *entry;
    return entry;
}

/* Gaps come at uneven steps, which the processor's own prefetching does not follow. Earlier runs
 * have fetched up to FETCHED_BYTES from this one's start. */
SGC_INLINE void fetch_beyond(const char *start, size_t bytes) {
    for (size_t offset = sgc_max(bytes, FETCHED_BYTES); offset < bytes + FETCHED_BYTES;
         offset += 64) {
        __builtin_prefetch(start + offset, 1);
    }
}

/* Makes the next gap that holds such an object the class's run. Returns false if its block has
 * none. */
static bool open_gap(sgc_cells_local *local, sgc_size_class size) {
    const sgc_cells *cells = local->cells;
    if (local->classes[size.run].block == 0) {
        return false;
    }
    size_t index = local->classes[size.run].block - 1;
    const sgc_cell_block *block = &cells->blocks[index];
    const uint64_t *live = &cells->live[index * cells->block_words];
    sgc_run *run = &local->runs[size.run];
    size_t first;
    size_t end = local->classes[size.run].next_cell;
    size_t fewest = 1;
    if (sgc_is_packed(block)) {
        /* What the object did not fit in may be the start of a longer gap. */
        end -= (size_t)(run->limit - run->cursor) / SGC_PACKED_CELL_BYTES;
        fewest = size.cell_bytes / SGC_PACKED_CELL_BYTES;
    }
    close_run(local, size.run);
    size_t most = 1 + (RUN_BYTES * (size_t)block->reciprocal >> 32);
    do {
        first = sgc_bit_find(live, end, block->cell_count, false);
        if (first == block->cell_count) {
            local->classes[size.run].next_cell = block->cell_count;
            return false;
        }
        end = sgc_bit_find(live, first, sgc_min(first + most, block->cell_count), true);
    } while (end - first < fewest);
    local->classes[size.run].next_cell = (uint32_t)end;

    char *start = sgc_block_start(cells->heap, index) + first * block->cell_bytes;
    size_t bytes = (end - first) * block->cell_bytes;
    sgc_memory_reused(cells->heap, start, bytes);
    memset(start, 0, bytes);
    fetch_beyond(start, bytes);
    *run = (sgc_run){start, start + bytes};
    local->classes[size.run].run_bytes = bytes;
    local->classes[size.run].birth = note_births(local, start, start + bytes);
    return true;
}

static void *take_large(sgc_cells_local *local, sgc_mutator *m, size_t bytes) {
    sgc_heap *heap = local->cells->heap;
    size_t span = sgc_blocks_for(bytes);
    char *start = m != NULL ? sgc_blocks_take_zeroed(m, span, SGC_OWNER_CELLS)
                            : sgc_blocks_take(heap, span, SGC_OWNER_CELLS, local->urgency);
    if (start == NULL) {
        return NULL;
    }
    if (m == NULL) {
        memset(start, 0, bytes);
    }
    local->handed_bytes += span * SGC_BLOCK_BYTES;
    keep(local, format(local->cells, start, (sgc_size_class){0, SGC_RUN_NONE}, span),
         span * SGC_BLOCK_BYTES);
    note_births(local, start, start + span * SGC_BLOCK_BYTES);
    return start;
}

void *sgc_cells_take(sgc_cells_local *local, sgc_mutator *m, size_t bytes) {
    if (bytes > SGC_LARGE_BYTES) {
        return take_large(local, m, bytes);
    }
    sgc_size_class size = sgc_size_class_in(local->cells->heap, bytes);
    sgc_run *run = &local->runs[size.run];
    while (!sgc_run_fits(run, size.cell_bytes)) {
        if (!open_gap(local, size) && !take_block(local, size)) {
            return NULL;
        }
    }
    return sgc_run_take(run, size.cell_bytes);
}

void *sgc_cells_allocate(sgc_cells_local *local, sgc_mutator *m, const sgc_request *request) {
    void *cell = sgc_cells_take(local, m, request->bytes);
    return cell != NULL ? sgc_object_init(m, cell, request) : NULL;
}

void sgc_cells_retire(sgc_cells_local *local, unsigned lane) {
    if (local->first_taken == 0) {
        return;
    }
    sgc_cell_space *space = sgc_space_of(local->cells);
    pthread_mutex_lock(&space->lock);
    for (size_t size_class = 0; size_class < SGC_RUN_COUNT; size_class++) {
        space->classes[size_class].wanted_bytes += local->classes[size_class].wanted_bytes;
        if (size_class != SGC_RUN_NONE && local->classes[size_class].block != 0) {
            close_run(local, size_class);
        }
    }
    local->cells->blocks[local->last_taken - 1].next = space->lanes[lane];
    space->lanes[lane] = local->first_taken;
    pthread_mutex_unlock(&space->lock);

    memset(local->classes, 0, sizeof local->classes);
    local->first_taken = local->last_taken = 0;
    report_allocation(local);
}
