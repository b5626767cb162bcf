#include "concurrent/pacer.h"

#include <slidegc/sdk/blocks.h>

enum {
    SHORTEST_WAIT_NS = 50000, /* the system cannot sleep for less, so smaller debts add up */
    SHORTEST_CYCLE_NS = 200000,
    LONGEST_WAIT_NS = 500000, /* for a block, while one part in PLENTY of the heap is free */
    PLENTY = 32,
    FIRST_TRACE_SHARE = 2, /* times as long as the cycle before */
    MAX_TRACE_SHARE = 8,
};

static uint64_t get(const _Atomic uint64_t *value) {
    return atomic_load_explicit(value, memory_order_relaxed);
}

static void set(_Atomic uint64_t *value, uint64_t to) {
    atomic_store_explicit(value, to, memory_order_relaxed);
}

void sgc_pacer_init(sgc_pacer *pacer, size_t epoch_limit, size_t headroom) {
    pacer->epoch_limit = epoch_limit != 0 ? epoch_limit : SIZE_MAX;
    pacer->epoch_ns_per_byte = 0.5;
    pacer->trace_ns_per_byte = 1;
    sgc_pacer_plan(pacer, headroom, 0);
}

static bool claim_if_due(sgc_pacer *pacer, uint64_t taken, uint64_t delay_ns) {
    uint64_t due_at = get(&pacer->due_at);
    if (taken < due_at ||
        !atomic_compare_exchange_strong_explicit(&pacer->due_at, &due_at, UINT64_MAX,
                                                 memory_order_relaxed, memory_order_relaxed)) {
        return false;
    }
    uint64_t now = sgc_now_ns();
    set(&pacer->paid_until_ns, now);
    set(&pacer->deadline_ns, now + delay_ns + get(&pacer->expected_ns));
    return true;
}

bool sgc_pacer_charge(sgc_pacer *pacer, size_t bytes) {
    uint64_t before = atomic_fetch_add_explicit(&pacer->taken, bytes, memory_order_relaxed);
    return claim_if_due(pacer, before + bytes, 0);
}

uint64_t sgc_pacer_toll(sgc_pacer *pacer, size_t bytes, double free_share) {
    uint64_t deadline = get(&pacer->deadline_ns);
    if (deadline == 0) {
        return 0;
    }
    /* The time still to go. The later a cycle is, the longer it is likely to take yet. */
    uint64_t now = sgc_now_ns();
    uint64_t horizon = sgc_max(sgc_excess(deadline, now), sgc_excess(now, deadline) / 2);
    horizon = sgc_max(horizon, get(&pacer->expected_ns) / 4);

    /* Spread two thirds of what is left over that time. Planning anew at each step, the threads
     * slow down smoothly and never quite run out. */
    uint64_t left = sgc_max(sgc_excess(get(&pacer->exhausted_at), get(&pacer->taken)), bytes);
    uint64_t cost = (uint64_t)(1.5 * (double)horizon * (double)bytes / (double)left);

    /* The plan may be too gloomy, so a wait is long only as far as the heap is really full. */
    if (free_share > 0) {
        double scarcity = free_share < 1.0 / PLENTY ? 1.0 / PLENTY / free_share : 1;
        cost = sgc_min(cost, (uint64_t)(scarcity * LONGEST_WAIT_NS) * sgc_blocks_for(bytes));
    }

    /* The threads queue on one clock, and time that they spent on their own work counts. */
    uint64_t paid = get(&pacer->paid_until_ns);
    uint64_t until;
    do {
        until = sgc_max(paid + cost, sgc_excess(now, SHORTEST_WAIT_NS));
    } while (!atomic_compare_exchange_weak_explicit(&pacer->paid_until_ns, &paid, until,
                                                    memory_order_relaxed, memory_order_relaxed));
    return until > now + SHORTEST_WAIT_NS ? until : 0;
}

static uint64_t predict(double ns_per_byte, size_t bytes) {
    return SHORTEST_CYCLE_NS + (uint64_t)(ns_per_byte * (double)bytes);
}

static void expect(sgc_pacer *pacer, double *rate, size_t bytes) {
    pacer->rate = rate;
    pacer->work_bytes = bytes;
    set(&pacer->expected_ns, predict(*rate, bytes));
    set(&pacer->deadline_ns, pacer->began_ns + predict(*rate, bytes));
}

void sgc_pacer_begin_cycle(sgc_pacer *pacer) {
    uint64_t taken = get(&pacer->taken);
    set(&pacer->due_at, UINT64_MAX);
    pacer->began_ns = sgc_now_ns();
    set(&pacer->paid_until_ns, pacer->began_ns);
    pacer->last_epoch_bytes = taken - pacer->epoch_began_at;
    expect(pacer, &pacer->epoch_ns_per_byte, pacer->last_epoch_bytes);
    pacer->epoch_began_at = taken;
}

void sgc_pacer_expect_trace(sgc_pacer *pacer, size_t live_bytes) {
    expect(pacer, &pacer->trace_ns_per_byte, live_bytes);
}

uint64_t sgc_pacer_end_cycle(sgc_pacer *pacer) {
    uint64_t took_ns = sgc_now_ns() - pacer->began_ns;
    /* A cycle with next to nothing to do says little about the cost of a byte. */
    if (pacer->work_bytes >= 2 * SGC_BLOCK_BYTES) {
        double measured =
            (double)sgc_excess(took_ns, SHORTEST_CYCLE_NS) / (double)pacer->work_bytes;
        *pacer->rate = (*pacer->rate + measured) / 2;
    }
    return took_ns;
}

bool sgc_pacer_plan(sgc_pacer *pacer, size_t headroom, uint64_t delay_ns) {
    uint64_t taken = get(&pacer->taken);
    uint64_t so_far = taken - pacer->epoch_began_at;
    uint64_t epoch = sgc_min((headroom + so_far) / SGC_EPOCHS_IN_HEADROOM, pacer->epoch_limit);
    epoch = sgc_max(epoch, 2 * SGC_BLOCK_BYTES);
    set(&pacer->exhausted_at, taken + headroom);
    set(&pacer->expected_ns, predict(pacer->epoch_ns_per_byte, sgc_max(epoch, so_far)));
    set(&pacer->deadline_ns, 0);
    set(&pacer->due_at, pacer->epoch_began_at + epoch);
    return claim_if_due(pacer, taken, delay_ns);
}

/* Garbage that only the trace can free eats the headroom, and all that is made while it runs
 * survives it. With a smaller share, a tight heap fills before the trace ends. */
uint64_t sgc_pacer_trace_ns(uint64_t cycle_ns, size_t first_headroom, size_t headroom) {
    double shrinkage = (double)first_headroom / (double)sgc_max(headroom, 1);
    double share = FIRST_TRACE_SHARE * shrinkage;
    return (uint64_t)((double)cycle_ns * (share < MAX_TRACE_SHARE ? share : MAX_TRACE_SHARE));
}
