/* The lists of offered blocks. Any block on them that a search finds has room for the object, so
 * no allocation has to try one block after another. */
#include "spaces/cells.h"

size_t sgc_cells_longest_gap(const sgc_cells *cells, const sgc_cell_block *block) {
    size_t enough = cells->heap->packed_bytes / SGC_PACKED_CELL_BYTES;
    size_t first = sgc_cell_block_index(cells, block) * cells->block_words;
    size_t longest = 0;
    size_t carried = 0; /* the free cells at the end of the words so far */
    for (size_t word = first; word < first + cells->block_words && longest < enough; word++) {
        uint64_t live = sgc_cells_live_word(cells, word);
        if (live == 0) {
            return enough;
        }
        size_t inner = 0;
        for (uint64_t gaps = ~live; gaps != 0; gaps &= gaps >> 1) {
            inner++;
        }
        longest = sgc_max(longest, sgc_max(inner, carried + (size_t)__builtin_ctzll(live)));
        carried = (size_t)__builtin_clzll(live);
    }
    return sgc_min(longest, enough);
}

static uint32_t *list_of(sgc_cell_space *space, const sgc_cell_block *block) {
    size_t shelf = (size_t)block->status - SGC_BLOCK_OFFERED;
    return sgc_is_packed(block) ? &space->packed_shelves[shelf][block->longest_gap]
                                : &space->classes[block->size_class].shelves[shelf];
}

void sgc_cells_withdraw(sgc_cells *cells, sgc_cell_block *block) {
    sgc_cell_space *space = sgc_space_of(cells);
    if (block->previous != 0) {
        cells->blocks[block->previous - 1].next = block->next;
    } else {
        *list_of(space, block) = block->next;
    }
    if (block->next != 0) {
        cells->blocks[block->next - 1].previous = block->previous;
    }
    space->classes[block->size_class].offered_bytes -= sgc_free_bytes(block);
    block->status = SGC_BLOCK_FULL;
}

void sgc_cells_offer(sgc_cells *cells, sgc_cell_block *block) {
    sgc_cell_space *space = sgc_space_of(cells);
    size_t free_bytes = sgc_free_bytes(block);
    uint32_t name = (uint32_t)sgc_cell_block_index(cells, block) + 1;
    block->status = (uint8_t)(SGC_BLOCK_OFFERED + free_bytes / (SGC_BLOCK_BYTES / SGC_SHELVES));
    uint32_t *list = list_of(space, block);
    block->previous = 0;
    block->next = *list;
    if (block->next != 0) {
        cells->blocks[block->next - 1].previous = name;
    }
    *list = name;
    space->classes[block->size_class].offered_bytes += free_bytes;
}

static uint32_t first_that_fits(const sgc_cell_space *space, size_t shelf, sgc_size_class size) {
    if (size.run != SGC_RUN_BUMP) {
        return space->classes[size.run].shelves[shelf];
    }
    uint32_t name = 0;
    for (size_t gap = space->head.heap->packed_bytes / SGC_PACKED_CELL_BYTES;
         name == 0 && gap * SGC_PACKED_CELL_BYTES >= size.cell_bytes; gap--) {
        name = space->packed_shelves[shelf][gap];
    }
    return name;
}

sgc_cell_block *sgc_cells_take_offered(sgc_cells *cells, sgc_size_class size, size_t lowest) {
    for (size_t shelf = SGC_SHELVES; shelf-- > lowest;) {
        uint32_t name = first_that_fits(sgc_space_of(cells), shelf, size);
        if (name != 0) {
            sgc_cell_block *block = &cells->blocks[name - 1];
            sgc_cells_withdraw(cells, block);
            block->status = SGC_BLOCK_TAKEN;
            return block;
        }
    }
    return NULL;
}
