/* A card table: a byte for each 512 bytes of the heap, which the barrier sets when it writes a slot
 * there. A policy that uses it has the barrier "card", <slidegc/barriers/card.h>. */
#ifndef SLIDEGC_SDK_CARDS_H
#define SLIDEGC_SDK_CARDS_H

#include <slidegc/card.h>
#include <slidegc/sdk/extents.h>

#define SGC_BLOCK_CARDS (SGC_BLOCK_BYTES / SGC_CARD_BYTES) /* 64, so a mask has a bit for each */

/* A card that the program has not written lately, and that the collector wants to see again. */
#define SGC_CARD_REMEMBERED 2

typedef struct sgc_cards {
    uintptr_t biased; /* the card of address 0, were there one */
    size_t reserved[2];
} sgc_cards;

/* For `create`. All cards start clean. */
SGC_API bool sgc_cards_create(sgc_heap *heap, sgc_cards *cards, sgc_error *error);

/* For `attach`. */
SGC_INLINE void sgc_cards_attach(const sgc_cards *cards, sgc_mutator *m) {
    m->barrier[0] = cards->biased;
}

/* The `store` and `exchange` hooks, for programs with the default barrier. Give objects whose
 * stores need no card the tag 0, and the others any other. */
SGC_API void sgc_cards_store(sgc_mutator *m, void *object, void *slot, void *value);
SGC_API bool sgc_cards_exchange(sgc_mutator *m, void *object, void *slot, void *expected,
                                void *desired);

SGC_INLINE void sgc_cards_remember(const sgc_cards *cards, const void *slot) {
    sgc_card_set(cards->biased, slot, SGC_CARD_REMEMBERED);
}

/* The rest is for blocks in which nobody is storing. */

SGC_API void sgc_cards_clean(const sgc_cards *cards, const void *start, size_t bytes);

typedef struct sgc_card_masks {
    uint64_t dirty, remembered;
} sgc_card_masks;

/* Cleans the cards of one block, and returns what they were. */
SGC_API sgc_card_masks sgc_cards_take(const sgc_cards *cards, const void *block);

/* Takes the first run of adjacent cards out of `mask`, as addresses in `block`. */
SGC_INLINE bool sgc_cards_next_run(uint64_t *mask, char *block, char **start, char **end) {
    if (*mask == 0) {
        return false;
    }
    uint64_t carried = *mask + (*mask & -*mask);
    *start = block + (size_t)__builtin_ctzll(*mask) * SGC_CARD_BYTES;
    *end = block + (carried != 0 ? (size_t)__builtin_ctzll(carried) : 64) * SGC_CARD_BYTES;
    *mask &= carried;
    return true;
}

/* Cards to scan lie far apart, so each would otherwise be a wait for memory. */
SGC_INLINE void sgc_prefetch_card(const sgc_extents *map, const char *card) {
    __builtin_prefetch(&map->words[sgc_extent_bit(map, card) / 64]);
    /* From the line before it, where its first object is likely to begin. */
    for (size_t offset = 0; offset <= SGC_CARD_BYTES; offset += 64) {
        __builtin_prefetch(card + offset - 64);
    }
}

typedef void sgc_slot_visitor(void *context, sgc_slot *slot);

/* Visits the slots of `object` that lie from `start` up to `end`. */
SGC_INLINE void sgc_each_slot_between(const sgc_heap *heap, void *object, const char *start,
                                      const char *end, sgc_slot_visitor *visit, void *context) {
    sgc_slots slots = sgc_slots_of(heap, object);
    size_t index = start > slots.object ? sgc_slot_index(&slots, start) : 0;
    for (; index < slots.count && (char *)sgc_slot_at(&slots, index) < end; index++) {
        visit(context, sgc_slot_at(&slots, index));
    }
}

/* The same for all objects of `map` there. None of them begins before `floor`. */
SGC_INLINE void sgc_each_mapped_slot(const sgc_extents *map, const char *floor, const char *start,
                                     const char *end, sgc_slot_visitor *visit, void *context) {
    char *cell = sgc_extents_next(map, sgc_extents_rewind(map, floor, start), end);
    while (cell < end) {
        sgc_each_slot_between(map->heap, sgc_object_in(cell), start, end, visit, context);
        cell = sgc_extents_next(map, sgc_extents_end(map, cell), end);
    }
}

#endif
