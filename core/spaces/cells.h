/* What the files of the cell space share. */
#ifndef SLIDEGC_CORE_CELLS_H
#define SLIDEGC_CORE_CELLS_H

#include <pthread.h>
#include <slidegc/sdk/cell_bits.h>

/* Offered blocks are shelved by how many eighths of them are free. */
enum {
    SGC_SHELVES = 8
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

    /* Guards the rest, and the status and links of blocks that no thread has taken. */
    _Alignas(64) pthread_mutex_t lock;
    sgc_cell_class classes[SGC_RUN_COUNT];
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

/* Under the lock: takes an offered block off its shelf. */
void sgc_cells_withdraw(sgc_cells *cells, sgc_cell_block *block);

/* Under `verify=1`, scribbles on the cells that `bits` names in one bitmap word of a block. */
void sgc_cells_scribble(sgc_cells *cells, size_t index, size_t word, uint64_t bits);

#endif
