#include "concurrent/pacer.h"

#include <criterion/criterion.h>

#define MB ((size_t)1 << 20)
#define SECOND_NS ((uint64_t)1000000000)

TestSuite(pacer, .timeout = 60);

Test(pacer, a_cycle_is_due_once_at_a_third_of_the_headroom_or_at_the_limit) {
    sgc_pacer pacer = {0};
    sgc_pacer_init(&pacer, 0, 90 * MB);
    cr_assert_not(sgc_pacer_charge(&pacer, 29 * MB));
    cr_assert_eq(sgc_pacer_toll(&pacer, MB, 0), 0);
    cr_assert(sgc_pacer_charge(&pacer, 2 * MB));
    cr_assert_not(sgc_pacer_charge(&pacer, MB));

    sgc_pacer limited = {0};
    sgc_pacer_init(&limited, 4 * MB, 90 * MB);
    cr_assert(sgc_pacer_charge(&limited, 4 * MB));
}

/* The trace is expected to take days, so that the test's own running time does not matter. */
Test(pacer, waits_are_even_and_spend_most_of_the_headroom_over_the_cycle) {
    const uint64_t expected_ns = 1000000 * SECOND_NS;
    sgc_pacer pacer = {0};
    sgc_pacer_init(&pacer, 0, 1500 * MB);
    sgc_pacer_begin_cycle(&pacer);
    sgc_pacer_expect_trace(&pacer, expected_ns);
    uint64_t last = sgc_pacer_toll(&pacer, MB, 0);
    for (int i = 0; i < 10; i++) {
        sgc_pacer_charge(&pacer, MB);
        uint64_t until = sgc_pacer_toll(&pacer, MB, 0);
        cr_assert_float_eq((double)(until - last) / (double)expected_ns, 0.001, 0.0001);
        last = until;
    }
    sgc_pacer_plan(&pacer, 1500 * MB, 0);
    cr_assert_eq(sgc_pacer_toll(&pacer, MB, 0), 0, "debts end with the cycle");
}

Test(pacer, a_wait_is_long_only_as_far_as_the_heap_is_full) {
    const size_t block = 32768;
    sgc_pacer pacer = {0};
    sgc_pacer_init(&pacer, 0, block);
    sgc_pacer_begin_cycle(&pacer);
    sgc_pacer_expect_trace(&pacer, 1000000 * SECOND_NS);
    uint64_t unbounded = sgc_pacer_toll(&pacer, block, 0);
    cr_assert_gt(unbounded, sgc_now_ns() + 100000 * SECOND_NS);
    uint64_t roomy = sgc_pacer_toll(&pacer, block, 0.5);
    cr_assert_eq(roomy - unbounded, 500000);
    cr_assert_eq(sgc_pacer_toll(&pacer, block, 1.0 / 128) - roomy, 2000000);
}

Test(pacer, a_trace_gets_more_time_as_the_headroom_shrinks_but_never_all) {
    cr_expect_eq(sgc_pacer_trace_ns(1000, 4096, 4096), 2000);
    cr_expect_eq(sgc_pacer_trace_ns(1000, 4096, 2048), 4000);
    cr_expect_eq(sgc_pacer_trace_ns(1000, 4096, 0), 8000);
}
