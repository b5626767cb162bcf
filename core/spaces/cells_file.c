/* The collector's side of the cell space: which blocks are offered, and which go back. */
#include "concurrent/pacer.h"
#include "heap/heap.h"
#include "spaces/cells.h"
#include "spaces/size_classes.h"

#include <slidegc/sdk/threads.h>
#include <string.h>

enum {
    REFILE_BURST = 16 /* blocks whose bitmaps are fetched together */
};

static void destroy(void *space) {
    pthread_mutex_destroy(&((sgc_cell_space *)space)->lock);
}

size_t sgc_cells_pack_option(const sgc_options *options) {
    return sgc_option(options, "pack");
}

sgc_cells *sgc_cells_create(sgc_heap *heap, sgc_error *error) {
    sgc_cell_space *space = sgc_heap_calloc(heap, sizeof *space, error);
    if (space == NULL) {
        return NULL;
    }
    sgc_cells *cells = &space->head;
    size_t smallest_cell = heap->packed_bytes != 0 ? SGC_PACKED_CELL_BYTES : 16;
    size_t block_words = SGC_BLOCK_BYTES / smallest_cell / 64;
    *cells = (sgc_cells){
        .heap = heap,
        .base = heap->base,
        .blocks = sgc_block_table(heap, sizeof(sgc_cell_block), error),
        .live = sgc_block_table(heap, block_words * sizeof(uint64_t), error),
        .marks = sgc_block_table(heap, block_words * sizeof(uint64_t), error),
        .block_words = block_words,
        .changed = {.pool = heap->buffers},
    };
    for (size_t words = 2; words <= SGC_INLINE_CELL_BYTES / 8; words++) {
        cells->size_classes[words] = sgc_size_class_in(heap, 8 * words);
    }
    space->allocated = sgc_counter_named(heap, "allocated_bytes");
    pthread_mutex_init(&space->lock, NULL);
    bool mapped = cells->blocks != NULL && cells->live != NULL && cells->marks != NULL;
    return sgc_heap_defer(heap, destroy, space, error) && mapped ? cells : NULL;
}

static size_t count_live(const sgc_cells *cells, const sgc_cell_block *block) {
    size_t first = sgc_cell_block_index(cells, block) * cells->block_words;
    size_t count = 0;
    for (size_t word = first; word < first + sgc_cell_words(block); word++) {
        count += (size_t)__builtin_popcountll(sgc_cells_live_word(cells, word));
    }
    return count;
}

static void give_back(sgc_cells *cells, sgc_cell_block *block) {
    size_t index = sgc_cell_block_index(cells, block);
    size_t span = block->span;
    if (block->listed) {
        memset(&cells->marks[index * cells->block_words], 0,
               sgc_cell_words(block) * sizeof(uint64_t));
    }
    *block = (sgc_cell_block){.status = SGC_BLOCK_UNUSED};
    sgc_blocks_give(cells->heap, sgc_block_start(cells->heap, index), span);
}

static void refile(sgc_cells *cells, sgc_cell_block *block) {
    sgc_cell_space *space = sgc_space_of(cells);
    size_t live = block->listed ? count_live(cells, block) : 0;
    space->live_bytes += (live - block->live_cells) * sgc_cell_bytes(block);
    block->changed = false;
    size_t gap = live > 0 && sgc_is_packed(block) ? sgc_cells_longest_gap(cells, block) : 0;

    pthread_mutex_lock(&space->lock);
    if (block->status >= SGC_BLOCK_OFFERED) {
        sgc_cells_withdraw(cells, block);
    }
    block->live_cells = (uint16_t)live;
    block->longest_gap = (uint8_t)gap;
    bool ours = block->status == SGC_BLOCK_FULL;
    if (ours && live > 0 && live < block->cell_count) {
        sgc_cells_offer(cells, block);
    }
    pthread_mutex_unlock(&space->lock);
    if (ours && live == 0) {
        give_back(cells, block);
    }
}

static void refile_all(sgc_cells *cells, sgc_stack *changed) {
    while (!sgc_stack_is_empty(changed)) {
        size_t count = sgc_min((size_t)(changed->top - changed->base), REFILE_BURST);
        void **blocks = changed->top -= count;
        for (size_t i = 0; i < count; i++) {
            sgc_prefetch_bitmap(cells, blocks[i]);
        }
        for (size_t i = 0; i < count; i++) {
            refile(cells, blocks[i]);
        }
    }
}

void sgc_cells_refile(sgc_cells *cells) {
    refile_all(cells, &cells->changed);
}

static void empty_lane(sgc_cells *cells, unsigned lane) {
    sgc_cell_space *space = sgc_space_of(cells);
    pthread_mutex_lock(&space->lock);
    uint32_t name = space->lanes[lane];
    space->lanes[lane] = 0;
    pthread_mutex_unlock(&space->lock);

    for (; name != 0; name = cells->blocks[name - 1].next) {
        size_t index = name - 1;
        sgc_cell_block *block = &cells->blocks[index];
        for (size_t word = 0; cells->heap->verifying && word < sgc_cell_words(block); word++) {
            sgc_cells_scribble(cells, index, word,
                               ~sgc_cells_live_word(cells, index * cells->block_words + word));
        }
        block->status = SGC_BLOCK_FULL;
        sgc_cells_note_change(cells, block);
    }
}

void sgc_cells_reopen(sgc_cells *cells, unsigned lane) {
    empty_lane(cells, lane);
    sgc_cells_refile(cells);
}

static void refile_step(void *cells, sgc_hand *hand) {
    refile_all(cells, &hand->work);
}

void sgc_cells_reopen_in_steps(sgc_cells *cells, unsigned lane, sgc_crew *crew) {
    empty_lane(cells, lane);
    sgc_crew_run(crew, &(sgc_job){.work = &cells->changed,
                                  .step = refile_step,
                                  .context = cells,
                                  .one_at_a_time = true});
}

size_t sgc_cells_live_bytes(const sgc_cells *cells) {
    return sgc_space_of(cells)->live_bytes;
}

/* The new blocks that it takes to allocate `total` bytes in the recent mix of sizes. */
static double blocks_needed(const sgc_cell_class *classes, double wanted, double total) {
    double needed = 0;
    for (const sgc_cell_class *sized = classes; sized < classes + SGC_RUN_COUNT; sized++) {
        double short_by =
            total * (double)sized->wanted_bytes / wanted - (double)sized->offered_bytes;
        needed += short_by > 0 ? short_by : 0;
    }
    return needed;
}

/* In each of the two epochs in use, every thread holds a block of every size that it wants, however
 * little it puts there. Were the common sizes to take those blocks, a rare one would find none. */
static size_t opening_reserve(const sgc_heap *heap, const sgc_cell_class *classes) {
    size_t sizes = 0;
    for (size_t i = 0; i < SGC_BUFFER_CLASS; i++) {
        sizes += classes[i].wanted_bytes != 0;
    }
    return sgc_min(2 * sgc_mutator_count(heap) * sizes * SGC_BLOCK_BYTES,
                   sgc_heap_capacity(heap) / 16);
}

/* Gaps are of no use to buffers, which have the heap's reserve instead. This notes the free blocks
 * that they need beyond it, for their share of one epoch. */
static void note_buffers_need(sgc_cell_space *space, const sgc_cell_class *buffers, size_t wanted,
                              size_t usable) {
    double share = (double)buffers->wanted_bytes / (double)(wanted + 1);
    size_t bytes = (size_t)(share * (double)usable / SGC_EPOCHS_IN_HEADROOM);
    atomic_store_explicit(&space->buffers_need, sgc_excess(bytes, buffers->offered_bytes),
                          memory_order_relaxed);
}

size_t sgc_cells_headroom(sgc_cells *cells) {
    sgc_cell_space *space = sgc_space_of(cells);
    sgc_cell_class classes[SGC_RUN_COUNT];
    size_t wanted = 0;
    size_t offered = 0;
    pthread_mutex_lock(&space->lock);
    for (size_t i = 0; i < SGC_RUN_COUNT; i++) {
        classes[i] = space->classes[i];
        wanted += classes[i].wanted_bytes;
        offered += classes[i].offered_bytes;
        space->classes[i].wanted_bytes /= 2;
    }
    pthread_mutex_unlock(&space->lock);

    sgc_cell_class *buffers = &classes[SGC_BUFFER_CLASS];
    buffers->offered_bytes = sgc_arena_reserve(&sgc_state_of(cells->heap)->arena);
    size_t room = sgc_excess(sgc_heap_room(cells->heap), opening_reserve(cells->heap, classes));
    note_buffers_need(space, buffers, wanted, room + offered);

    /* A gap serves only its own class, so how many of them count is found by bisection. */
    size_t low = room;
    size_t high = wanted != 0 ? room + offered : room;
    while (high - low > SGC_BLOCK_BYTES) {
        size_t middle = low + (high - low) / 2;
        if (blocks_needed(classes, (double)wanted, (double)middle) <= (double)room) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}
