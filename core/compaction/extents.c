#include <slidegc/sdk/extents.h>
#include <string.h>

bool sgc_extents_create(sgc_heap *heap, sgc_extents *map, size_t largest, sgc_error *error) {
    uint64_t *words = sgc_block_table(heap, SGC_EXTENT_BLOCK_WORDS * sizeof *words, error);
    *map = (sgc_extents){.heap = heap, .base = heap->base, .words = words, .largest = largest};
    return words != NULL;
}

void sgc_extents_clear(const sgc_extents *map, const void *start, size_t bytes) {
    memset(&map->words[sgc_extent_bit(map, start) / 64], 0, bytes / 64);
}

size_t sgc_extents_bytes(const sgc_extents *map, const void *start, size_t bytes) {
    size_t first = sgc_extent_bit(map, start) / 64;
    size_t count = 0;
    uint64_t carry = 0;
    for (size_t index = first; index < first + bytes / SGC_EXTENT_WORD_BYTES; index++) {
        uint64_t word = sgc_extents_word(map, index);
        count += sgc_count_bits(word | word << 1 | carry);
        carry = word >> 63;
    }
    return 8 * count;
}

char *sgc_extents_rewind(const sgc_extents *map, const void *floor, const void *address) {
    size_t lowest = sgc_extent_bit(map, floor);
    for (size_t bit = sgc_extent_bit(map, address); bit > lowest; bit = (bit - 1) / 64 * 64) {
        uint64_t clear_below = ~sgc_extents_word(map, (bit - 1) / 64) << (63 - (bit - 1) % 64);
        if (clear_below != 0) {
            return map->base + 8 * sgc_max(bit - (size_t)__builtin_clzll(clear_below), lowest);
        }
    }
    return (char *)floor;
}

void sgc_extents_scribble_gaps(const sgc_extents *map, char *start, const char *end) {
    while (start < end) {
        char *cell = sgc_extents_next(map, start, end);
        sgc_scribble(start, (size_t)(cell - start));
        start = cell < end ? sgc_extents_end(map, cell) : cell;
    }
}

bool sgc_extents_is_object(const sgc_extents *map, const void *address) {
    const sgc_header *header = sgc_header_of(address);
    return sgc_block_index(map->heap, header) < map->heap->block_count &&
           sgc_extents_has(map, address) &&
           sgc_object_in(sgc_extents_rewind(map, map->base, header)) == address;
}
