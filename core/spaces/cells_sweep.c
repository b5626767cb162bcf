/* Marking, sweeping and walking the cell space. */
#include "spaces/cells.h"

#include <slidegc/sdk/threads.h>
#include <slidegc/sdk/trace.h>
#include <string.h>

static char *cell_at(const sgc_cells *cells, size_t index, size_t cell) {
    return sgc_block_start(cells->heap, index) + cell * cells->blocks[index].cell_bytes;
}

void sgc_cells_scribble(sgc_cells *cells, size_t index, size_t word, uint64_t bits) {
    const sgc_cell_block *block = &cells->blocks[index];
    for (; cells->heap->verifying && bits != 0; bits &= bits - 1) {
        size_t cell = word * 64 + (size_t)__builtin_ctzll(bits);
        if (cell < block->cell_count) {
            sgc_scribble(cell_at(cells, index, cell), sgc_cell_bytes(block));
        }
    }
}

void sgc_cells_clear_marks(sgc_cells *cells) {
    size_t end = sgc_blocks_high_water(cells->heap);
    for (size_t index = 0; index < end; index++) {
        if (cells->blocks[index].listed) {
            memset(&cells->marks[index * cells->block_words], 0,
                   sgc_cell_words(&cells->blocks[index]) * sizeof(uint64_t));
        }
    }
}

SGC_INLINE bool mark(void *cells, void *object) {
    return sgc_cells_mark(cells, object);
}

size_t sgc_cells_mark_from(sgc_cells *cells, sgc_stack *work) {
    return sgc_trace(cells->heap, work, SIZE_MAX, cells, mark, sgc_scan_slots, NULL);
}

size_t sgc_cells_sweep_blocks(sgc_cells *cells, size_t first, size_t end) {
    size_t freed_bytes = 0;
    for (size_t index = first; index < end; index++) {
        sgc_cell_block *block = &cells->blocks[index];
        for (size_t word = 0; block->listed && word < sgc_cell_words(block); word++) {
            size_t at = index * cells->block_words + word;
            uint64_t live = sgc_cells_live_word(cells, at);
            if (live != cells->marks[at]) {
                uint64_t dead = live & ~cells->marks[at];
                freed_bytes += (size_t)__builtin_popcountll(dead) * sgc_cell_bytes(block);
                sgc_cells_scribble(cells, index, word, dead);
                sgc_cells_set_live_word(cells, at, cells->marks[at]);
                sgc_cells_note_change(cells, block);
            }
        }
    }
    sgc_cells_refile(cells);
    return freed_bytes;
}

size_t sgc_cells_sweep(sgc_cells *cells) {
    return sgc_cells_sweep_blocks(cells, 0, sgc_blocks_high_water(cells->heap));
}

size_t sgc_cells_collect(sgc_cells *cells) {
    sgc_heap *heap = cells->heap;
    uint64_t start_ns = sgc_now_ns();
    sgc_stack work = {.pool = heap->buffers};
    sgc_cells_clear_marks(cells);
    sgc_each_root(heap, sgc_push_root, &work);
    sgc_counter_add(sgc_counter_named(heap, "traced_references"),
                    sgc_cells_mark_from(cells, &work));
    sgc_stack_clear(&work);
    uint64_t marked_ns = sgc_phase_end(heap, "mark", start_ns);

    sgc_cells_sweep(cells);
    sgc_cells_reopen(cells, 0);
    sgc_phase_end(heap, "sweep", marked_ns);
    return sgc_cells_live_bytes(cells);
}

void sgc_cells_each(sgc_cells *cells, size_t first, size_t end, sgc_cell_filter filter,
                    sgc_object_visitor *visit, void *context) {
    for (size_t index = first; index < end; index++) {
        const sgc_cell_block *block = &cells->blocks[index];
        uint64_t passed = 0; /* the end of a packed object that began in the word before */
        for (size_t word = 0; block->listed && word < sgc_cell_words(block); word++) {
            size_t at = index * cells->block_words + word;
            uint64_t bits = sgc_cells_live_word(cells, at) & ~passed;
            bits &= filter == SGC_CELLS_UNMARKED ? ~cells->marks[at] : bits;
            for (passed = 0; bits != 0;) {
                size_t cell = word * 64 + (size_t)__builtin_ctzll(bits);
                void *object = sgc_object_in(cell_at(cells, index, cell));
                sgc_cell_bit own = sgc_object_bits(cells, object);
                bits &= ~own.mask;
                passed = own.rest;
                visit(context, object);
            }
        }
    }
}

bool sgc_cells_is_object(const sgc_cells *cells, const void *address) {
    size_t index = sgc_block_index(cells->heap, address);
    if (index >= cells->heap->block_count || cells->blocks[index].status == SGC_BLOCK_UNUSED) {
        return false;
    }
    const sgc_cell_block *block = &cells->blocks[index];
    size_t cell = (uintptr_t)address % SGC_BLOCK_BYTES / sgc_cell_bytes(block);
    return cell < block->cell_count &&
           (block->status == SGC_BLOCK_TAKEN || sgc_cells_is_live(cells, address)) &&
           (sgc_is_packed(block) || sgc_object_in(cell_at(cells, index, cell)) == address);
}
