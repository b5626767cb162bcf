/* Small objects of mixed sizes in one block, under each policy that can pack them. */
#include "core/fixture.h"

#include <stdio.h>
#include <string.h>

HEAP_SUITE(packing);

static const char *const policies[] = {"sliding-gen", "sliding-rc", "snapshot-rc", "sliding-ms",
                                       "mark-sweep"};

static void reopen_packed(const char *policy, const char *more) {
    char options[128];
    snprintf(options, sizeof options, "policy=%s,%s", policy, more);
    reopen_heap(options);
}

Test(packing, objects_up_to_the_limit_lie_in_order_of_birth) {
    for (size_t i = 0; i < COUNT_OF(policies); i++) {
        reopen_packed(policies[i], "pack=128");
        char *first = new_array(bytes_type, 8);
        char *at_limit = new_array(bytes_type, 112);
        char *beyond = new_array(bytes_type, 113);
        char *last = new_array(bytes_type, 40);
        cr_expect_eq(at_limit, first + 24);
        cr_expect_eq(last, at_limit + 128);
        cr_expect_neq(sgc_block_index(heap, beyond), sgc_block_index(heap, first));

        reopen_packed(policies[i], "pack=0");
        first = new_array(bytes_type, 8);
        cr_expect_neq(sgc_block_index(heap, new_array(bytes_type, 40)),
                      sgc_block_index(heap, first));
    }
}

enum {
    SLOTS = 1500
};

static size_t length_of(size_t serial) {
    return 8 + serial * 7919 % 61 * 8;
}

/* Every size ends at every bit of a bitmap word, next to neighbours that die at other times. */
Test(packing, a_freed_object_gives_back_its_own_words_and_no_others) {
    for (size_t i = 0; i < COUNT_OF(policies); i++) {
        reopen_packed(policies[i], "pack=504,heap=2M");
        static unsigned char **table;
        table = new_array(refs_type, SLOTS);
        sgc_root(m, &table);
        uint64_t expected = live_bytes();
        size_t serials[SLOTS] = {0};
        for (size_t serial = 1; serial <= (size_t)20 * SLOTS; serial++) {
            size_t slot = serial * serial / 3 % SLOTS;
            unsigned char *bytes = new_array(bytes_type, length_of(serial));
            memset(bytes, (unsigned char)serial, length_of(serial));
            sgc_store(m, table, &table[slot], bytes);
            expected -= serials[slot] != 0 ? 16 + length_of(serials[slot]) : 0;
            expected += 16 + length_of(serial);
            serials[slot] = serial;
        }
        cr_expect_eq(live_bytes(), expected, "%s", policies[i]);
        size_t wrong = 0;
        for (size_t slot = 0; slot < SLOTS; slot++) {
            for (size_t at = 0; serials[slot] != 0 && at < length_of(serials[slot]); at++) {
                wrong += table[slot][at] != (unsigned char)serials[slot];
            }
        }
        cr_expect_eq(wrong, 0, "%s", policies[i]);
    }
}

/* With size classes, each of these blocks would be lost to other sizes. */
Test(packing, gaps_between_objects_of_one_size_serve_another) {
    reopen_heap("policy=sliding-gen,heap=4M");
    static node *kept;
    sgc_root(m, &kept);
    size_t count = 0;
    for (node *added; (added = sgc_alloc(m, node_type)) != NULL; count++) {
        sgc_store(m, added, &added->next, kept);
        kept = added;
    }
    for (node *at = kept; at != NULL; at = at->next) {
        node *next = at;
        for (int skipped = 0; skipped < 64 && next != NULL; skipped++) {
            next = next->next;
        }
        sgc_store(m, at, &at->next, next);
    }
    static void **chain;
    sgc_root(m, &chain);
    size_t bytes = 0;
    for (void **link; (link = sgc_alloc_array(m, refs_type, 10)) != NULL; bytes += 96) {
        sgc_store(m, link, &link[0], chain);
        chain = link;
    }
    cr_expect_gt(bytes, count * (8 + sizeof(node)) / 10 * 8);
}

Test(packing, the_liking_for_fresh_blocks_does_not_make_a_heap_grow) {
    reopen_heap("policy=sliding-gen,heap=auto");
    const size_t slots = 16 * MB / (8 + 8 + sizeof(node));
    static void **table;
    table = new_array(refs_type, slots);
    sgc_root(m, &table);
    for (size_t serial = 0; serial < 4 * slots; serial++) {
        node *survivor = new_node(m, 0);
        sgc_store(m, table, &table[serial % slots], survivor);
        new_array(bytes_type, 72); /* so that a block has a little more than a quarter live */
        if (serial % (slots / 2) == 0) {
            sgc_collect(m);
        }
    }
    cr_expect_lt(counter("capacity_bytes"), 58 * MB);
}
