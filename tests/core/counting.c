/* What counting frees without the backup trace, and what it leaves to it. */
#include "heap/heap.h"

#include "core/fixture.h"

HEAP_SUITE(counting);

/* Two, so that the holds of the first have lapsed. No test takes enough memory to start one. */
static void count_twice(void) {
    for (int i = 0; i < 2; i++) {
        sgc_sliding_collect(m, SGC_FOR_ALLOCATION);
    }
}

static void make_young_cycles(int count) {
    for (int i = 0; i < count; i++) {
        node *cycle = new_node(m, i);
        sgc_store(m, cycle, &cycle->next, cycle);
    }
}

Test(counting, sliding_gen_never_touches_young_garbage_and_sliding_rc_counts_it_all) {
    reopen_heap("policy=sliding-gen");
    make_young_cycles(1000);
    count_twice();
    cr_expect_eq(counter("counted_objects"), 0);
    cr_expect_eq(counter("live_bytes"), 0);

    reopen_heap("policy=sliding-rc");
    make_young_cycles(1000);
    count_twice();
    cr_expect_eq(counter("counted_objects"), 1000);
    cr_expect_eq(counter("live_bytes"), 1000 * (8 + sizeof(node)));
    sgc_collect(m);
    cr_expect_eq(counter("bytes_freed_by_traces"), 1000 * (8 + sizeof(node)));
}

/* Returns the bytes that counting alone leaves of an old object with `referrers` references. */
static uint64_t left_by_counting(const char *options, size_t referrers) {
    reopen_heap(options);
    static void **array;
    sgc_root(m, &array);
    array = new_array(refs_type, referrers);
    node *popular = new_node(m, 1);
    for (size_t i = 0; i < referrers; i++) {
        sgc_store(m, array, &array[i], popular);
    }
    count_twice();
    array = NULL;
    count_twice();
    cr_assert_eq(counter("full_collections"), 0);
    return counter("live_bytes");
}

Test(counting, two_bit_counts_stick_at_three_and_the_trace_frees_them) {
    cr_expect_eq(left_by_counting("policy=sliding-rc,count-bits=2", 2), 0);
    cr_expect_eq(left_by_counting("policy=sliding-rc,count-bits=3", 3), 0);
    cr_expect_eq(left_by_counting("policy=sliding-rc,count-bits=2", 3), 8 + sizeof(node));
    cr_expect_eq(counter("count_overflows"), 1);
    cr_expect_eq(live_bytes(), 0);
}

Test(counting, large_counts_spill_and_stay_exact) {
    cr_expect_eq(left_by_counting("policy=sliding-gen", 50000), 0);
    cr_expect_eq(counter("count_overflows"), 1);
    cr_expect_eq(left_by_counting("policy=sliding-gen,workers=4", 50000), 0);
}

/* All else that a heap is charged for comes in whole blocks. */
static bool side_table_is_charged(void) {
    const sgc_arena *arena = &sgc_state_of(heap)->arena;
    return sgc_estimate(&arena->used) % arena->block_cost != 0;
}

Test(counting, many_large_counts_stay_exact_and_their_table_is_refunded) {
    const size_t objects = 2000;
    const size_t references = 20;
    reopen_heap("policy=sliding-gen");
    static void **array;
    sgc_root(m, &array);
    array = new_array(refs_type, objects * references);
    for (size_t i = 0; i < objects * references; i++) {
        void *target = i < objects ? new_node(m, 0) : array[i % objects];
        sgc_store(m, array, &array[i], target);
    }
    count_twice();
    cr_expect_eq(counter("count_overflows"), objects);
    size_t wrong = 0;
    for (size_t i = 0; i < objects; i++) {
        wrong += sgc_sliding_count_of(heap->policy, array[i]) != references;
    }
    cr_expect_eq(wrong, 0);
    cr_expect(side_table_is_charged());
    array = NULL;
    cr_expect_eq(live_bytes(), 0);
    count_twice();
    cr_expect_not(side_table_is_charged());
}

/* One dead chain and one live, each through all the batches of an epoch. */
static void expect_exact_over_batches(const char *options) {
    const size_t links = 40000;
    reopen_heap(options);
    static void **chains[2];
    sgc_root(m, &chains[0]);
    sgc_root(m, &chains[1]);
    chains[0] = chains[1] = NULL;
    for (size_t i = 0; i < 2 * links; i++) {
        void **link = new_array(refs_type, 62);
        sgc_store(m, link, &link[0], chains[i % 2]);
        chains[i % 2] = link;
    }
    chains[0] = NULL;
    count_twice();
    cr_expect_eq(counter("freed_by_counts"), links);
    cr_expect_eq(counter("live_bytes"), links * 512);
}

Test(counting, new_objects_are_counted_exactly_over_many_batches) {
    expect_exact_over_batches("policy=sliding-rc,heap=256M");
    expect_exact_over_batches("policy=sliding-rc,heap=256M,workers=3");
}

Test(counting, the_list_of_new_objects_is_charged_to_its_thread) {
    reopen_heap("policy=sliding-rc");
    const sgc_view_local *local = m->local;
    new_node(m, 0);
    cr_expect_eq(local->cells.listed_bytes, 2 * sizeof(void *));
    sgc_poll(m);
    cr_expect_eq(local->cells.listed_bytes, 0);
    cr_expect_geq(local->cells.classes[SGC_BUFFER_CLASS].wanted_bytes, 2 * sizeof(void *));
}

Test(counting, the_trace_unsticks_a_count) {
    reopen_heap("policy=sliding-rc,count-bits=2");
    static void **array;
    sgc_root(m, &array);
    array = new_array(refs_type, 5);
    node *popular = new_node(m, 1);
    for (size_t i = 0; i < 5; i++) {
        sgc_store(m, array, &array[i], popular);
    }
    count_twice();
    for (size_t i = 1; i < 5; i++) {
        sgc_store(m, array, &array[i], NULL);
    }
    count_twice();
    cr_assert_eq(sgc_sliding_count_of(heap->policy, array[0]), SGC_COUNT_UNKNOWN);
    sgc_collect(m);
    cr_assert_eq(sgc_sliding_count_of(heap->policy, array[0]), 1);
}

Test(counting, only_the_first_and_last_value_of_a_slot_count) {
    reopen_heap("policy=sliding-gen");
    static node *holder;
    sgc_root(m, &holder);
    holder = new_list(m, 2);
    count_twice();
    uint64_t increments = counter("increments");
    for (int i = 0; i < 1000; i++) {
        node *passing = new_node(m, i);
        sgc_store(m, holder, &holder->next, passing);
    }
    count_twice();
    cr_expect_eq(counter("increments"), increments + 1);
    cr_expect_eq(counter("decrements"), 1);
    cr_expect_eq(counter("freed_by_counts"), 1);
}
