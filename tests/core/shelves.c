/* Which block a thread gets next. */
#include "core/fixture.h"
#include "spaces/cells.h"

#include <string.h>

HEAP_SUITE(shelves);

static sgc_cells *cell_space(void) {
    return ((sgc_sliding *)heap->policy)->cells;
}

static size_t offered_bytes(void) {
    sgc_cell_space *space = sgc_space_of(cell_space());
    pthread_mutex_lock(&space->lock);
    size_t bytes = space->classes[SGC_RUN_BUMP].offered_bytes;
    pthread_mutex_unlock(&space->lock);
    return bytes;
}

/* Fills `bytes` with arrays of 24 bytes, and then frees all but every `stride`th. */
static void **scatter_survivors(size_t bytes, size_t stride) {
    static void **chain;
    sgc_root(m, &chain);
    for (size_t i = 0; i < bytes / 24; i++) {
        void **link = new_array(refs_type, 1);
        sgc_store(m, link, &link[0], chain);
        chain = link;
    }
    for (void **link = chain; link != NULL; link = link[0]) {
        void **next = link;
        for (size_t skipped = 0; skipped < stride && next != NULL; skipped++) {
            next = next[0];
        }
        sgc_store(m, link, &link[0], next);
    }
    sgc_collect(m);
    return chain;
}

Test(shelves, the_longest_gap_is_found_at_every_place_in_the_bitmap) {
    reopen_heap("policy=sliding-gen,pack=504");
    sgc_cells *cells = sgc_cells_create(heap, NULL);
    const size_t count = 64 * cells->block_words;
    size_t wrong = 0;
    for (size_t length = 0; length <= 130; length++) {
        for (size_t first = 0; first + length <= count; first += first == 130 ? count - 330 : 1) {
            memset(cells->live, 0xFF, count / 8);
            for (size_t bit = first; bit < first + length; bit++) {
                cells->live[bit / 64] &= ~((uint64_t)1 << bit % 64);
            }
            wrong += sgc_cells_longest_gap(cells, &cells->blocks[0]) != sgc_min(length, 63);
        }
    }
    cr_expect_eq(wrong, 0);
}

/* To try them one by one would take a pause that grows with the heap. */
Test(shelves, an_object_passes_over_the_blocks_whose_gaps_are_too_short) {
    reopen_heap("policy=sliding-gen,heap=64M");
    scatter_survivors(4 * MB, 5);
    size_t before = offered_bytes();
    cr_assert_gt(before, 3 * MB);
    for (size_t i = 0; i < 4 * SGC_BLOCK_BYTES / 128; i++) {
        new_array(bytes_type, 112);
    }
    cr_expect_geq(offered_bytes(), before - 4 * SGC_BLOCK_BYTES);
}

Test(shelves, a_thread_that_logs_much_leaves_the_free_blocks_to_its_logs) {
    reopen_heap("policy=sliding-gen,heap=16M");
    void **chain = scatter_survivors(11 * MB, 3);
    for (int epoch = 0; epoch < 8; epoch++) {
        new_array(bytes_type, 8); /* a thread reports its wants when it hands over its blocks */
        for (void **link = chain; link != NULL; link = link[0]) {
            sgc_store(m, link, &link[0], link[0]);
            sgc_poll(m);
        }
        sgc_collect(m);
    }
    cr_assert_gt(sgc_heap_room(heap), sgc_heap_capacity(heap) / 8, "room for fresh blocks");
    size_t before = offered_bytes();
    for (size_t i = 0; i < MB / 4 / 24; i++) {
        new_array(bytes_type, 8);
    }
    cr_expect_lt(offered_bytes(), before - MB / 8);
}

/* Otherwise the threads use up the free blocks, and a rare size then waits for a whole cycle. */
Test(shelves, the_headroom_leaves_each_thread_two_blocks_of_each_size_in_use) {
    reopen_heap("policy=mark-sweep");
    sgc_cells *cells = sgc_cells_create(heap, NULL);
    cr_assert_eq(sgc_cells_headroom(cells), sgc_heap_room(heap));
    for (size_t size_class = 2; size_class < 5; size_class++) {
        sgc_space_of(cells)->classes[size_class].wanted_bytes = SGC_BLOCK_BYTES;
    }
    cr_expect_eq(sgc_cells_headroom(cells), sgc_heap_room(heap) - 6 * SGC_BLOCK_BYTES);
}
