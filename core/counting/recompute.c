/* The backup trace that stays within one view, and so can count every reference afresh. It takes
 * the place of that view's update: the history and the zero count table are not needed. */
#include "counting/counts.h"

static void reset(void *context, void *object) {
    (void)context;
    *sgc_state_byte(object) = 0;
}

/* A pass of its own: at marking, one hand could erase what another had just counted. */
static void reset_step(void *context, sgc_hand *hand) {
    sgc_counts *counts = context;
    size_t first = sgc_first_block_of(sgc_stack_pop(&hand->work));
    sgc_cells_each(counts->cells, first, first + SGC_BLOCKS_PER_STEP, SGC_CELLS_LIVE, reset, NULL);
}

SGC_INLINE bool hold(void *context, void *object) {
    sgc_pass *pass = context;
    if (!sgc_view_is_newborn(pass->view, object) && sgc_mark(pass, object)) {
        pass->tallies[SGC_OBJECTS_TRACED]++;
        *sgc_state_byte(object) = HELD;
        sgc_stack_push(&pass->lists[SGC_HELD], object);
        sgc_push_scan(&pass->lists[SGC_INCREMENTS], object, 0);
    }
    return false;
}

SGC_INLINE void hold_all(sgc_pass *pass, sgc_stack *work) {
    sgc_trace(pass->view->heap, work, SIZE_MAX, pass, hold, sgc_scan_slots, NULL);
}
SGC_COUNTING_STEP(hold_step, hold_all)

SGC_INLINE bool count_and_mark(void *context, void *object) {
    sgc_pass *pass = context;
    if (sgc_count_up(pass, object) != 0) {
        return false;
    }
    sgc_mark(pass, object);
    pass->tallies[SGC_OBJECTS_TRACED]++;
    if (SGC_UNLIKELY(sgc_view_is_newborn(pass->view, object))) {
        sgc_wait_for_next_view(pass, object);
        return false;
    }
    return true;
}

SGC_INLINE void scan(void *context, sgc_stack *work, const sgc_slots *slots, size_t first,
                     size_t end) {
    sgc_view_scan(((sgc_pass *)context)->view, work, slots, first, end, true);
}

SGC_INLINE void mark_some(sgc_pass *pass, sgc_stack *work) {
    sgc_trace(pass->view->heap, work, SGC_STEP_REFERENCES, pass, count_and_mark, scan, NULL);
}
SGC_COUNTING_STEP(mark_step, mark_some)

void sgc_counts_recompute(sgc_counts *counts) {
    if (counts->stage != SGC_NOT_TRACING) {
        sgc_fatal("counts were recomputed during a trace in slices");
    }
    uint64_t start_ns = sgc_now_ns();
    for (sgc_list list = 0; list < SGC_LISTS; list++) {
        sgc_stack_clear(sgc_counts_gather(counts, list));
    }
    sgc_counts_clear_spills(counts);
    sgc_cells_clear_marks(counts->cells);
    sgc_counts_list_blocks(counts, &counts->tracing);
    sgc_crew_run(counts->crew, &(sgc_job){.work = &counts->tracing,
                                          .step = reset_step,
                                          .context = counts,
                                          .entries_per_step = 1});
    sgc_stack_clear(&counts->tracing);

    sgc_counts_run(counts, &counts->view->held, hold_step);
    sgc_counts_run(counts, sgc_counts_gather(counts, SGC_INCREMENTS), mark_step);
    start_ns = sgc_phase_end(counts->heap, "mark", start_ns);

    sgc_counter_add(counts->counters[SGC_BYTES_SWEPT], sgc_cells_sweep(counts->cells));
    sgc_counts_report(counts);
    sgc_phase_end(counts->heap, "sweep", start_ns);
}
