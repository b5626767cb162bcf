/* The nursery and the barriers, which the three generational policies share. */
#include "generational.h"

HEAP_SUITE(generations);

static const char *const policies[] = {"gen-fixed", "gen-appel", "ms-hybrid"};

#define EACH_POLICY(policy)                                                                \
    for (const char *const *(policy) = policies; (policy) < policies + COUNT_OF(policies); \
         (policy)++)

/* The slots that a nursery collection examines after one store into a long list of old nodes. */
static uint64_t slots_scanned(const char *policy, const char *options) {
    open_policy(policy, options);
    node *list = new_list(m, 10000);
    sgc_root(m, &list);
    sgc_collect(m);
    const node *old = list;
    node *young = new_node(m, 7);
    sgc_store(m, list, &list->other, young);
    uint64_t scanned = counter("scanned_slots");
    uint64_t copied = counter("copied_objects");

    cr_assert_not(fill_nursery());
    cr_assert_eq(list, old);
    cr_assert_neq(list->other, young);
    cr_assert_eq(list->other->value, 7);
    cr_assert_eq(counter("copied_objects") - copied, 1);
    sgc_scope_close(m, (sgc_scope){0});
    return counter("scanned_slots") - scanned;
}

Test(generations, a_nursery_collection_visits_no_unremembered_old_object) {
    EACH_POLICY(policy) {
        /* The survivor's two slots; the remembered object's too; and with no barrier, all. */
        cr_expect_eq(slots_scanned(*policy, "heap=16M,barrier=slot"), 2);
        cr_expect_eq(slots_scanned(*policy, "heap=16M,barrier=object"), 4);
        cr_expect_eq(slots_scanned(*policy, "heap=16M,barrier=none"), 2 + 2 * 10000);
    }
}

/* Makes 3 stores of a young value and 3 of other values into `*old`, and 1 into a young node. */
static void store_each_kind(node *const *old) {
    node *young = new_node(m, 1);
    sgc_store(m, young, &young->next, *old);
    sgc_store(m, *old, &(*old)->next, *old);
    sgc_store(m, *old, &(*old)->next, immediate((uintptr_t)young / 2));
    sgc_store(m, *old, &(*old)->next, NULL);
    sgc_store(m, *old, &(*old)->other, young);
    sgc_store(m, *old, &(*old)->other, young);
    cr_assert(sgc_compare_exchange(m, *old, &(*old)->next, NULL, young));
    cr_assert_not(fill_nursery());
    cr_assert_eq((*old)->next, (*old)->other);
    cr_assert_eq((*old)->other->next, *old);
}

static void store_in_two_cycles(const char *policy, const char *options) {
    open_policy(policy, options);
    node *old = new_node(m, 0);
    sgc_root(m, &old);
    sgc_collect(m);
    store_each_kind(&old);
    store_each_kind(&old);
    sgc_scope_close(m, (sgc_scope){0});
}

Test(generations, the_slot_barrier_remembers_each_store_from_old_to_young) {
    EACH_POLICY(policy) {
        store_in_two_cycles(*policy, "heap=16M,barrier=slot,count-stores=1");
        cr_expect_eq(counter("stores"), 14);
        cr_expect_eq(counter("remembered_slots"), 6);
        cr_expect_eq(counter("barrier_slow_paths"), 6);
        cr_expect_eq(counter("remembered_objects"), 0);
    }
}

Test(generations, the_object_barrier_remembers_an_old_object_once_a_cycle) {
    EACH_POLICY(policy) {
        store_in_two_cycles(*policy, "heap=16M,barrier=object");
        cr_expect_eq(counter("remembered_objects"), 2);
        cr_expect_eq(counter("barrier_slow_paths"), 2);
        cr_expect_eq(counter("remembered_slots"), 0);
    }
}

Test(generations, the_object_barrier_does_not_rescan_a_long_array) {
    EACH_POLICY(policy) {
        open_policy(*policy, "heap=16M,barrier=object");
        node **array = new_array(refs_type, 100000);
        sgc_root(m, &array);
        node *young = new_node(m, 7);
        sgc_store(m, array, &array[500], young);
        sgc_store(m, array, &array[501], NULL);
        cr_assert_not(fill_nursery());
        cr_expect_eq(array[500]->value, 7);
        cr_expect_eq(counter("scanned_slots"), 2);
        cr_expect_eq(counter("barrier_slow_paths"), 2);
        cr_expect_eq(counter("remembered_slots"), 1);
    }
}

Test(generations, stores_without_allocation_do_not_fill_the_heap_with_entries) {
    EACH_POLICY(policy) {
        open_policy(*policy, "heap=4M");
        node *old = new_node(m, 0);
        sgc_root(m, &old);
        sgc_collect(m);
        node *young = new_node(m, 7);
        sgc_root(m, &young);
        for (size_t i = 0; i < MB; i++) {
            sgc_store(m, old, &old->next, young);
            sgc_poll(m);
        }
        cr_expect_eq(counter("collections"), 2);
        cr_expect_leq(counter("peak_bytes"), 4 * MB);
        cr_expect_eq(old->next, young);
    }
}

Test(generations, threads_that_store_once_and_leave_keep_their_entries_and_no_buffers) {
    open_policy("gen-appel", "heap=4M");
    sgc_global *shared = sgc_global_create(m);
    sgc_collect(m);
    node *young = new_node(m, 7);
    sgc_global_set(m, shared, young);
    for (size_t i = 0; i < 2000; i++) {
        sgc_detach(m);
        m = sgc_attach(heap);
        sgc_global_set(m, shared, sgc_global_get(m, shared));
    }
    cr_expect_lt(counter("peak_bytes"), MB);
    cr_assert_not(fill_nursery());
    cr_expect_eq(counter("remembered_slots"), 2001);
    cr_expect_eq(((node *)sgc_global_get(m, shared))->value, 7);
}

Test(generations, threads_whose_only_safepoint_is_their_detach_keep_within_the_heap) {
    for (size_t i = 0; i < COUNT_OF(policies); i++) {
        open_policy(policies[i], "heap=4M");
        sgc_global *shared = sgc_global_create(m);
        sgc_collect(m);
        sgc_global_set(m, shared, new_node(m, 7));
        for (size_t stores = 1; stores <= 1000000; stores++) {
            sgc_global_set(m, shared, sgc_global_get(m, shared));
            if (stores % 1000 == 0) {
                sgc_detach(m);
                m = sgc_attach(heap);
            }
        }
        cr_expect_leq(counter("peak_bytes"), 4 * MB, "%s", policies[i]);
        cr_expect_eq(((node *)sgc_global_get(m, shared))->value, 7);
    }
}

Test(generations, the_options_choose_the_compiled_barrier) {
    static const char *const cases[][2] = {
        {"policy=gen-appel", "slot-partial"},
        {"policy=gen-fixed,placement=inline", "slot-inline"},
        {"policy=ms-hybrid,barrier=object,placement=call", "object-call"},
        {"policy=gen-appel,barrier=none", "none"},
        {"policy=gen-appel,count-stores=1", "tag"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char kind[32];
        cr_assert(sgc_options_check(cases[i][0], kind, sizeof kind, NULL));
        cr_expect_str_eq(kind, cases[i][1]);
    }
}
