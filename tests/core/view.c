/* What defines the sliding view, and tells its policies apart. */
#include "core/fixture.h"

HEAP_SUITE(view);

Test(view, only_the_snapshot_stops_all_threads) {
    const char *on_the_fly[] = {"policy=sliding-gen", "policy=sliding-rc", "policy=sliding-ms"};
    for (size_t i = 0; i < COUNT_OF(on_the_fly); i++) {
        reopen_heap(on_the_fly[i]);
        sgc_collect(m);
        cr_expect_eq(counter("stops"), 0);
        cr_expect_eq(counter("handshakes"), 5);
    }
    reopen_heap("policy=snapshot-rc");
    sgc_collect(m);
    cr_expect_eq(counter("stops"), 1);
    cr_expect_eq(counter("handshakes"), 0);
}

Test(view, an_old_object_is_logged_once_in_an_epoch_and_a_new_one_never) {
    reopen_heap("policy=sliding-gen");
    static node *list;
    sgc_root(m, &list);
    list = new_list(m, 100);
    for (uint64_t epoch = 0; epoch < 2 * SGC_EPOCHS; epoch++) {
        sgc_collect(m);
        cr_assert_eq(counter("logged_records"), epoch);
        for (uintptr_t i = 0; i < 50; i++) {
            sgc_store(m, list, &list->other, immediate(i));
        }
    }
}

Test(view, a_large_array_is_logged_in_chunks) {
    reopen_heap("policy=sliding-rc");
    static void **array;
    sgc_root(m, &array);
    array = new_array(refs_type, 500000);
    sgc_collect(m);
    uint64_t used = counter("used_bytes");
    for (size_t i = 0; i < (size_t)3 * SGC_CHUNK_SLOTS; i++) {
        sgc_store(m, array, &array[(size_t)1000 * SGC_CHUNK_SLOTS + i], array);
    }
    cr_assert_leq(counter("used_bytes"), used + 2 * SGC_BLOCK_BYTES);
    sgc_collect(m);
    cr_assert_eq(counter("logged_records"), 3);
}

/* The thread is in the first handshake's phase from its poll on, and holds up the second. */
Test(view, a_thread_that_never_polls_snoops_in_bounded_memory) {
    reopen_heap("policy=sliding-gen,epoch=64K");
    static node *list;
    sgc_root(m, &list);
    list = new_list(m, 2);
    while (!((sgc_view_local *)m->local)->snooping) {
        new_node(m, 0);
    }
    /* Past the flip a new object would not be snooped, but this one is from before. */
    uint64_t used = counter("used_bytes");
    for (int i = 0; i < 2000000; i++) {
        sgc_store(m, list, &list->other, list->next);
    }
    cr_assert_leq(counter("used_bytes"), used + 2 * MB);
    sgc_collect(m);
    cr_assert_geq(counter("snooped_references"), 2000000);
    cr_assert(is_list(m, list, 2));
}

/* Each flip takes the thread's blocks, and their successors must not make the next cycle due. */
Test(view, a_thread_gets_on_between_the_cycles_of_a_nearly_full_heap) {
    reopen_heap("policy=sliding-ms,pack=0,heap=2M");
    static node *kept;
    sgc_root(m, &kept);
    for (size_t bytes = 0; bytes < 1760 * KB; bytes += 8 + sizeof(node)) {
        for (size_t length = 24; length <= 56; length += 16) {
            new_array(bytes_type, length);
        }
        node *added = new_node(m, 0);
        sgc_store(m, added, &added->next, kept);
        kept = added;
    }
    cr_expect_lt(counter("collections"), 200);
}
