/* A bitmap of objects, with a bit for each word of the heap. An object sets the bits of all its
 * words but the last, so each run of set bits is one object. Starts, sizes and gaps can then be
 * read without touching the heap, and a space needs no fillers. One word covers one card. */
#ifndef SLIDEGC_SDK_EXTENTS_H
#define SLIDEGC_SDK_EXTENTS_H

#include <slidegc/sdk/blocks.h>
#include <slidegc/sdk/objects.h>

#define SGC_EXTENT_WORD_BYTES 512 /* of the heap, for each word of the map */
#define SGC_EXTENT_BLOCK_WORDS (SGC_BLOCK_BYTES / SGC_EXTENT_WORD_BYTES)

typedef struct sgc_extents {
    const sgc_heap *heap;
    char *base;
    uint64_t *words;
    size_t largest; /* a larger object has blocks of its own, and only its first words are set */
    size_t reserved[2];
} sgc_extents;

/* For `create`. The map starts empty. */
SGC_API bool sgc_extents_create(sgc_heap *heap, sgc_extents *map, size_t largest, sgc_error *error);

/* These two take whole blocks. The bytes of objects above `largest` are not right. */
SGC_API void sgc_extents_clear(const sgc_extents *map, const void *start, size_t bytes);
SGC_API size_t sgc_extents_bytes(const sgc_extents *map, const void *start, size_t bytes);

/* The cell that `address` lies in, or else `address`. It looks no further back than `floor`. */
SGC_API char *sgc_extents_rewind(const sgc_extents *map, const void *floor, const void *address);

/* For `verify=1`: scribbles on all but the objects. None of them straddles `start` or `end`. */
SGC_API void sgc_extents_scribble_gaps(const sgc_extents *map, char *start, const char *end);

/* Whether `address` is that of an object in the map. For the `is_object` hook. */
SGC_API bool sgc_extents_is_object(const sgc_extents *map, const void *address);

SGC_INLINE size_t sgc_extent_bit(const sgc_extents *map, const void *address) {
    return (size_t)((const char *)address - map->base) / 8;
}

/* Relaxed: a bit says who scans an object, and publishes nothing. */
SGC_INLINE uint64_t sgc_extents_word(const sgc_extents *map, size_t index) {
    return __atomic_load_n(&map->words[index], __ATOMIC_RELAXED);
}

/* Reads only the map. */
SGC_INLINE bool sgc_extents_has(const sgc_extents *map, const void *object) {
    size_t bit = sgc_extent_bit(map, sgc_header_of(object));
    return (sgc_extents_word(map, bit / 64) >> (bit % 64) & 1) != 0;
}

/* Sets `bits` unless one of them is set. Relaxed, as in sgc_extents_word. */
SGC_INLINE bool sgc_extents_set(const sgc_extents *map, size_t index, uint64_t bits, bool shared) {
    uint64_t seen = sgc_extents_word(map, index);
    while ((seen & bits) == 0) {
        if (!shared) {
            __atomic_store_n(&map->words[index], seen | bits, __ATOMIC_RELAXED);
            return true;
        }
        if (__atomic_compare_exchange_n(&map->words[index], &seen, seen | bits, true,
                                        __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
            return true;
        }
    }
    return false;
}

/* Returns false if the cell was there already. With `shared`, other threads may be adding to the
 * same words, and of those that add the same cell one gets true. */
SGC_INLINE bool sgc_extents_add(const sgc_extents *map, const void *cell, size_t bytes,
                                bool shared) {
    size_t first = sgc_extent_bit(map, cell);
    size_t last = first + (bytes <= map->largest ? bytes / 8 - 2 : 1);
    uint64_t head = UINT64_MAX << (first % 64);
    uint64_t tail = UINT64_MAX >> (63 - last % 64);
    if (SGC_LIKELY(first / 64 == last / 64)) {
        return sgc_extents_set(map, first / 64, head & tail, shared);
    }
    if (!sgc_extents_set(map, first / 64, head, shared)) {
        return false;
    }
    for (size_t index = first / 64 + 1; index < last / 64; index++) {
        sgc_extents_set(map, index, UINT64_MAX, false);
    }
    return sgc_extents_set(map, last / 64, tail, shared);
}

/* Returns false if the object was marked already. */
SGC_INLINE bool sgc_extents_mark(const sgc_extents *map, const void *object, bool shared) {
    return !sgc_extents_has(map, object) &&
           sgc_extents_add(map, sgc_cell_of(object), sgc_object_bytes(map->heap, object), shared);
}

/* The first address from `from` whose bit is `value`, or `end`. */
SGC_INLINE char *sgc_extents_find(const sgc_extents *map, const void *from, const void *end,
                                  bool value) {
    size_t limit = sgc_extent_bit(map, end);
    for (size_t bit = sgc_extent_bit(map, from); bit < limit; bit = (bit | 63) + 1) {
        uint64_t word = sgc_extents_word(map, bit / 64);
        word = (value ? word : ~word) >> (bit % 64);
        if (word != 0) {
            return map->base + 8 * sgc_min(bit + (size_t)__builtin_ctzll(word), limit);
        }
    }
    return (char *)end;
}

/* The first cell from `from`, which is not inside one, or `end`. */
SGC_INLINE char *sgc_extents_next(const sgc_extents *map, const void *from, const void *end) {
    return sgc_extents_find(map, from, end, true);
}

/* Where the cell ends. */
SGC_INLINE char *sgc_extents_end(const sgc_extents *map, const char *cell) {
    return sgc_extents_find(map, cell, cell + map->largest, false) + 8;
}

/* The builtin is a library call, unless the build names a processor that has the instruction. */
SGC_INLINE size_t sgc_count_bits(uint64_t bits) {
#if defined(__x86_64__) && !defined(__POPCNT__)
    bits -= bits >> 1 & 0x5555555555555555;
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
    return ((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56;
#else
    return (size_t)__builtin_popcountll(bits);
#endif
}

#endif
