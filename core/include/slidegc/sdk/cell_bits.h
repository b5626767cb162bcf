/* Reading and changing the cell space's two bitmaps, one object at a time. All of it is for the
 * collector. */
#ifndef SLIDEGC_SDK_CELL_BITS_H
#define SLIDEGC_SDK_CELL_BITS_H

#include <slidegc/sdk/cells.h>

/* Where a cell's bit is, or an object's bits, in either bitmap. */
typedef struct sgc_cell_bit {
    sgc_cell_block *block;
    size_t word;
    uint64_t mask;
    uint64_t rest; /* the bits in the next word */
} sgc_cell_bit;

/* `address` is any address in the cell; for a large object, in its first block. */
SGC_INLINE sgc_cell_bit sgc_cell_bit_of(const sgc_cells *cells, const void *address) {
    size_t offset = (size_t)((const char *)address - cells->base);
    size_t index = offset >> SGC_BLOCK_SHIFT;
    sgc_cell_block *block = &cells->blocks[index];
    size_t cell = (offset % SGC_BLOCK_BYTES * block->reciprocal) >> 32;
    sgc_cell_bit bit = {block, index * cells->block_words + cell / 64, (uint64_t)1 << (cell % 64),
                        0};
    return bit;
}

SGC_INLINE bool sgc_is_packed(const sgc_cell_block *block) {
    return block->cell_bytes == SGC_PACKED_CELL_BYTES;
}

SGC_INLINE sgc_cell_bit sgc_object_bits(const sgc_cells *cells, const void *object) {
    size_t offset = (size_t)((const char *)object - cells->base);
    sgc_cell_block *block = &cells->blocks[offset >> SGC_BLOCK_SHIFT];
    if (!sgc_is_packed(block)) {
        return sgc_cell_bit_of(cells, object);
    }
    size_t cell = (size_t)(sgc_cell_of(object) - cells->base) / SGC_PACKED_CELL_BYTES;
    uint64_t ones = ((uint64_t)1 << sgc_object_bytes(cells->heap, object) / 8) - 1;
    sgc_cell_bit bits = {block, cell / 64, ones << (cell % 64), ones >> 1 >> (63 - cell % 64)};
    return bits;
}

SGC_INLINE size_t sgc_cell_bytes(const sgc_cell_block *block) {
    return block->reciprocal != 0 ? block->cell_bytes : (size_t)block->span << SGC_BLOCK_SHIFT;
}

/* What an object takes of its block. */
SGC_INLINE size_t sgc_footprint(const sgc_cells *cells, const sgc_cell_block *block,
                                const void *object) {
    return sgc_is_packed(block) ? sgc_object_bytes(cells->heap, object) : sgc_cell_bytes(block);
}

/* Relaxed: only the collector writes `live`. */
SGC_INLINE uint64_t sgc_cells_live_word(const sgc_cells *cells, size_t word) {
    return __atomic_load_n(&cells->live[word], __ATOMIC_RELAXED);
}

/* Release pairs with the acquire in the allocator's search for a gap: the collector has finished
 * with a cell before a thread zeroes it. */
SGC_INLINE void sgc_cells_set_live_word(sgc_cells *cells, size_t word, uint64_t bits) {
    __atomic_store_n(&cells->live[word], bits, __ATOMIC_RELEASE);
}

SGC_INLINE bool sgc_cells_is_live(const sgc_cells *cells, const void *object) {
    sgc_cell_bit bit = sgc_cell_bit_of(cells, object);
    return (sgc_cells_live_word(cells, bit.word) & bit.mask) != 0;
}

SGC_INLINE bool sgc_cells_is_marked(const sgc_cells *cells, const void *object) {
    sgc_cell_bit bit = sgc_cell_bit_of(cells, object);
    return (cells->marks[bit.word] & bit.mask) != 0;
}

/* The next three are `shared` if several collector threads run them at once. A bit only picks one
 * winner, so setting it is relaxed. */

/* Returns false if the bits were set already. */
SGC_INLINE bool sgc_cells_claim(uint64_t *bitmap, sgc_cell_bit bits, bool shared) {
    uint64_t *word = &bitmap[bits.word];
    uint64_t before = __atomic_load_n(word, __ATOMIC_RELAXED);
    if ((before & bits.mask) != 0 ||
        (shared && (__atomic_fetch_or(word, bits.mask, __ATOMIC_RELAXED) & bits.mask) != 0)) {
        return false;
    }
    if (!shared) {
        /* Release, for the cells that were freed in this word: see sgc_cells_set_live_word. */
        __atomic_store_n(word, before | bits.mask, __ATOMIC_RELEASE);
    }
    if (bits.rest != 0 && shared) {
        __atomic_fetch_or(word + 1, bits.rest, __ATOMIC_RELAXED);
    } else if (bits.rest != 0) {
        __atomic_store_n(word + 1, __atomic_load_n(word + 1, __ATOMIC_RELAXED) | bits.rest,
                         __ATOMIC_RELEASE);
    }
    if (!shared || !__atomic_load_n(&bits.block->listed, __ATOMIC_RELAXED)) {
        __atomic_store_n(&bits.block->listed, true, __ATOMIC_RELAXED);
    }
    return true;
}

/* Release, as in sgc_cells_set_live_word. */
SGC_INLINE void sgc_cells_clear_word(uint64_t *word, uint64_t mask, bool shared) {
    if (shared) {
        __atomic_fetch_and(word, ~mask, __ATOMIC_RELEASE);
    } else {
        __atomic_store_n(word, __atomic_load_n(word, __ATOMIC_RELAXED) & ~mask, __ATOMIC_RELEASE);
    }
}

SGC_INLINE void sgc_cells_clear(uint64_t *bitmap, sgc_cell_bit bits, bool shared) {
    sgc_cells_clear_word(&bitmap[bits.word], bits.mask, shared);
    if (bits.rest != 0) {
        sgc_cells_clear_word(&bitmap[bits.word + 1], bits.rest, shared);
    }
}

/* Keeps a new object. Returns false if it was live already. */
SGC_INLINE bool sgc_cells_make_live(sgc_cells *cells, const void *object) {
    return sgc_cells_claim(cells->live, sgc_object_bits(cells, object), false);
}

SGC_INLINE bool sgc_cells_make_live_shared(sgc_cells *cells, const void *object) {
    return sgc_cells_claim(cells->live, sgc_object_bits(cells, object), true);
}

/* Returns false if the object was marked already. */
SGC_INLINE bool sgc_cells_mark(sgc_cells *cells, const void *object) {
    return sgc_cells_claim(cells->marks, sgc_object_bits(cells, object), false);
}

SGC_INLINE bool sgc_cells_mark_shared(sgc_cells *cells, const void *object) {
    return sgc_cells_claim(cells->marks, sgc_object_bits(cells, object), true);
}

SGC_INLINE void sgc_cells_unmark(sgc_cells *cells, const void *object) {
    sgc_cells_clear(cells->marks, sgc_object_bits(cells, object), false);
}

SGC_INLINE void sgc_cells_note_change(sgc_cells *cells, sgc_cell_block *block) {
    if (!block->changed) {
        block->changed = true;
        sgc_stack_push(&cells->changed, block);
    }
}

/* The first half of freeing: the object is gone, and its bits are left for sgc_cells_free_bits. */
SGC_INLINE sgc_cell_bit sgc_cells_discard(sgc_cells *cells, void *object) {
    sgc_cell_bit bits = sgc_object_bits(cells, object);
    if (SGC_UNLIKELY(cells->heap->verifying)) {
        sgc_scribble(sgc_cell_of(object), sgc_footprint(cells, bits.block, object));
    }
    return bits;
}

/* A thread may reuse the cells at once. With several collector threads, each passes a `changed` of
 * its own and moves it onto cells->changed before the next refile; otherwise it is NULL. */
SGC_INLINE void sgc_cells_free_bits(sgc_cells *cells, sgc_cell_bit bits, sgc_stack *changed) {
    sgc_cells_clear(cells->live, bits, changed != NULL);
    if (changed == NULL) {
        sgc_cells_note_change(cells, bits.block);
    } else if (!__atomic_load_n(&bits.block->changed, __ATOMIC_RELAXED) &&
               !__atomic_exchange_n(&bits.block->changed, true, __ATOMIC_RELAXED)) {
        sgc_stack_push(changed, bits.block);
    }
}

/* Frees a live object. */
SGC_INLINE void sgc_cells_free(sgc_cells *cells, void *object) {
    sgc_cells_free_bits(cells, sgc_cells_discard(cells, object), NULL);
}

#endif
