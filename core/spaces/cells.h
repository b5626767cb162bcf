/* What the files of the cell space share. */
#ifndef SLIDEGC_CORE_CELLS_H
#define SLIDEGC_CORE_CELLS_H

#include <pthread.h>
#include <slidegc/sdk/cell_bits.h>
#include <stdatomic.h>

/* Offered blocks are shelved by how many eighths of them are free, and packed ones also by their
 * longest gap. */
enum {
    SGC_SHELVES = 8,
    SGC_GAP_LENGTHS = SGC_MAX_PACKED_BYTES / SGC_PACKED_CELL_BYTES + 1,
};

enum {
    SGC_BLOCK_UNUSED,
    SGC_BLOCK_TAKEN, /* by a thread, or retired to a lane */
    SGC_BLOCK_FULL,
    SGC_BLOCK_OFFERED, /* plus its shelf */
};

typedef struct sgc_cell_class {
    uint32_t shelves[SGC_SHELVES];
    size_t offered_bytes;
    size_t wanted_bytes; /* lately; large objects count under SGC_RUN_NONE */
} sgc_cell_class;

typedef struct sgc_cell_space {
    sgc_cells head;
    size_t live_bytes;
    sgc_counter *allocated;
    _Atomic size_t buffers_need; /* of the free blocks; relaxed, as it only steers a preference */

    /* Guards the rest, and the status and links of blocks that no thread has taken. */
    _Alignas(64) pthread_mutex_t lock;
    sgc_cell_class classes[SGC_RUN_COUNT];
    uint32_t packed_shelves[SGC_SHELVES][SGC_GAP_LENGTHS];
    uint32_t lanes[SGC_CELL_LANES];
} sgc_cell_space;

static inline sgc_cell_space *sgc_space_of(const sgc_cells *cells) {
    return (sgc_cell_space *)cells;
}

static inline size_t sgc_cell_block_index(const sgc_cells *cells, const sgc_cell_block *block) {
    return (size_t)(block - cells->blocks);
}

static inline size_t sgc_cell_words(const sgc_cell_block *block) {
    return (block->cell_count + 63U) / 64;
}

static inline size_t sgc_free_bytes(const sgc_cell_block *block) {
    return (size_t)(block->cell_count - block->live_cells) * sgc_cell_bytes(block);
}

SGC_INLINE void sgc_prefetch_bitmap(const sgc_cells *cells, const sgc_cell_block *block) {
    const uint64_t *words = &cells->live[sgc_cell_block_index(cells, block) * cells->block_words];
    for (size_t word = 0; word < cells->block_words; word += 8) {
        __builtin_prefetch(&words[word]);
    }
}

/* Of a packed block, in words, and no more than the largest packed object has. */
size_t sgc_cells_longest_gap(const sgc_cells *cells, const sgc_cell_block *block);

/* Under the lock: puts a block on its shelf, and takes it off again. */
void sgc_cells_offer(sgc_cells *cells, sgc_cell_block *block);
void sgc_cells_withdraw(sgc_cells *cells, sgc_cell_block *block);

/* Under the lock: the emptiest block with room for such an object, from the shelf `lowest` up. */
sgc_cell_block *sgc_cells_take_offered(sgc_cells *cells, sgc_size_class size, size_t lowest);

/* Under `verify=1`, scribbles on the cells that `bits` names in one bitmap word of a block. */
void sgc_cells_scribble(sgc_cells *cells, size_t index, size_t word, uint64_t bits);

#endif
