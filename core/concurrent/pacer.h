/* Deciding when a cycle is due, and how much to slow the threads while it runs.
 *
 * The threads read and write the atomics in relaxed order: all are estimates, and a stale one only
 * shifts a wait. The rest is the collector thread's. */
#ifndef SLIDEGC_CORE_PACER_H
#define SLIDEGC_CORE_PACER_H

#include <slidegc/sdk/heap.h>
#include <stdatomic.h>

/* An epoch's memory comes free only when the next has run for a whole cycle. A third each leaves a
 * third for a cycle that takes longer than the last. */
#define SGC_EPOCHS_IN_HEADROOM 3

typedef struct sgc_pacer {
    /* Positions in the total of all that the threads have taken. */
    _Atomic uint64_t taken;
    _Atomic uint64_t due_at;
    _Atomic uint64_t exhausted_at;
    uint64_t epoch_began_at;
    size_t last_epoch_bytes;

    _Atomic uint64_t expected_ns; /* of the running cycle, or of the next */
    _Atomic uint64_t deadline_ns; /* when memory should next come free; 0 while no cycle is due */
    _Atomic uint64_t paid_until_ns;

    size_t epoch_limit;
    double epoch_ns_per_byte;
    double trace_ns_per_byte;
    double *rate; /* the one that the running cycle is measured for */
    size_t work_bytes;
    uint64_t began_ns;
} sgc_pacer;

void sgc_pacer_init(sgc_pacer *pacer, size_t epoch_limit, size_t headroom);

/* Returns true, once, when a cycle has become due. */
bool sgc_pacer_charge(sgc_pacer *pacer, size_t bytes);

/* Until when a thread that took `bytes` should wait; 0 if it need not. `free_share` is the part of
 * the heap that is in free blocks. */
uint64_t sgc_pacer_toll(sgc_pacer *pacer, size_t bytes, double free_share);

void sgc_pacer_begin_cycle(sgc_pacer *pacer);
void sgc_pacer_expect_trace(sgc_pacer *pacer, size_t live_bytes);

/* Returns how long the cycle took. */
uint64_t sgc_pacer_end_cycle(sgc_pacer *pacer);

/* After memory came free. Returns whether the next cycle, `delay_ns` from now, is due already. */
bool sgc_pacer_plan(sgc_pacer *pacer, size_t headroom, uint64_t delay_ns);

/* The time that a trace in slices gets after a cycle, even if the next is due. `first_headroom` is
 * what there was when the trace began. */
uint64_t sgc_pacer_trace_ns(uint64_t cycle_ns, size_t first_headroom, size_t headroom);

#endif
