/* The copying loop as a worker's share of a job. The copier borrows the worker's stack. */
#ifndef SLIDEGC_CORE_PARALLEL_COPYING_H
#define SLIDEGC_CORE_PARALLEL_COPYING_H

#include <slidegc/sdk/copy.h>
#include <slidegc/sdk/workers.h>

/* Empties the copier's stack, and meanwhile offers parts of it to the other workers. The plans
 * differ only in `unplace`: a lone worker needs no compare-and-swap. */
SGC_INLINE void sgc_copy_drain_sharing(sgc_copier *copier, sgc_worker *worker,
                                       const sgc_copy_plan *alone, const sgc_copy_plan *together) {
    if (worker->alone) {
        sgc_copy_drain(copier, alone, SIZE_MAX);
    }
    while (!sgc_stack_is_empty(&copier->work)) {
        sgc_copy_drain(copier, together, SGC_SHARE_EVERY);
        worker->work = copier->work;
        sgc_worker_share(worker);
        copier->work = worker->work;
    }
}

/* Whether to drain now, which keeps the stack short while roots and cards add to it. */
SGC_INLINE bool sgc_copier_is_behind(const sgc_copier *copier) {
    return copier->work.buffer != NULL && copier->work.buffer->next != NULL;
}

/* Finds the copier more work, as sgc_worker_has_work does. Once there is none, the worker has its
 * stack back. */
SGC_INLINE bool sgc_copier_has_work(sgc_copier *copier, sgc_worker *worker) {
    worker->work = copier->work;
    bool found = sgc_worker_has_work(worker);
    copier->work = found ? worker->work : (sgc_stack){.pool = worker->work.pool};
    return found;
}

/* Lists one slot of a card. */
SGC_INLINE void sgc_copy_push_slot(sgc_copier *copier, const sgc_copy_plan *plan, sgc_slot *slot) {
    void **top = sgc_stack_reserve(&copier->work, 1);
    sgc_copy_list_slot(copier, plan, slot, &top);
    copier->work.top = top;
}

#endif
