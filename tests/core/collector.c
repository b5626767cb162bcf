/* The collector thread, with cycles that free nothing. */
#include "core/fixture.h"

#include <sched.h>
#include <stdatomic.h>

HEAP_SUITE(collector);

static atomic_int cycles;

static size_t headroom(void *context) {
    (void)context;
    return (size_t)3 << 20;
}

static sgc_progress end_once_a_thread_waits(void *context, bool full) {
    (void)context;
    cycles++;
    while (counter("memory_stalls") == 0) {
        sched_yield();
    }
    return full ? SGC_TRACE_DONE : SGC_NO_TRACE;
}

Test(collector, a_thread_without_room_waits_only_for_the_running_cycle) {
    reopen_heap("policy=sliding-gen"); /* for its counters; its own collector stays idle */
    const sgc_collector_config config = {.cycle = end_once_a_thread_waits, .headroom = headroom};
    sgc_collector *collector = sgc_collector_start(heap, &config, NULL);
    sgc_collector_charge(collector, headroom(NULL));
    while (cycles == 0) {
        sched_yield();
    }
    sgc_collector_await(collector, m, SGC_FOR_ALLOCATION);
    cr_expect_eq(cycles, 1);
    sgc_collector_await(collector, m, SGC_FOR_ALLOCATION);
    cr_expect_eq(cycles, 2);
}
