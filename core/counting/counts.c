/* The counts' life, their jobs and lists, and what the verifier asks of them. */
#include "counting/counts.h"

static void destroy(void *argument) {
    sgc_counts *counts = argument;
    sgc_counts_clear_spills(counts);
    pthread_mutex_destroy(&counts->spill_lock);
}

sgc_counts *sgc_counts_create(sgc_view *view, sgc_crew *crew, const sgc_counts_config *config,
                              sgc_error *error) {
    sgc_heap *heap = view->heap;
    if (config->sticky_bits > SGC_COUNT_BITS) {
        sgc_fail(error, "a count has at most %d bits", SGC_COUNT_BITS);
        return NULL;
    }
    sgc_counts *counts = sgc_heap_calloc(heap, sizeof *counts, error);
    sgc_clerk *clerks = sgc_heap_calloc(heap, sgc_crew_hands(crew) * sizeof *clerks, error);
    if (counts == NULL || clerks == NULL) {
        return NULL;
    }
    *counts = (sgc_counts){
        .heap = heap,
        .cells = view->cells,
        .view = view,
        .crew = crew,
        .counts_all_new = config->counts_all_new,
        .sticks = config->sticky_bits != 0,
        .largest =
            config->sticky_bits != 0 ? (uint8_t)((1U << config->sticky_bits) - 1) : COUNT_MASK,
        .clerks = clerks,
        .tracing = {.pool = heap->buffers},
    };
    static const sgc_counter_spec tallies[SGC_TALLIES] = {SGC_COUNTS_COUNTERS};
    for (size_t i = 0; i < SGC_TALLIES; i++) {
        counts->counters[i] = sgc_counter_named(heap, tallies[i].name);
    }
    for (size_t list = 0; list < SGC_LISTS; list++) {
        counts->lists[list].pool = heap->buffers;
        for (size_t hand = 0; hand < sgc_crew_hands(crew); hand++) {
            clerks[hand].lists[list].pool = heap->buffers;
        }
    }
    pthread_mutex_init(&counts->spill_lock, NULL);
    return sgc_heap_defer(heap, destroy, counts, error) ? counts : NULL;
}

void sgc_counts_run(sgc_counts *counts, sgc_stack *work, sgc_counting_step *step) {
    sgc_crew_run(counts->crew, &(sgc_job){.work = work, .step = step, .context = counts});
}

void sgc_counts_run_buffers(sgc_counts *counts, sgc_stack *log, sgc_counting_step *step) {
    sgc_stack buffers = {.pool = counts->heap->buffers};
    SGC_EACH_BUFFER (buffer, log) {
        sgc_stack_push(&buffers, buffer);
    }
    sgc_crew_run(
        counts->crew,
        &(sgc_job){.work = &buffers, .step = step, .context = counts, .entries_per_step = 1});
    sgc_stack_clear(&buffers);
}

void sgc_counts_list_blocks(const sgc_counts *counts, sgc_stack *work) {
    size_t runs =
        (sgc_blocks_high_water(counts->heap) + SGC_BLOCKS_PER_STEP - 1) / SGC_BLOCKS_PER_STEP;
    for (; runs > 0; runs--) {
        sgc_stack_push(work, (void *)(2 * runs));
    }
}

sgc_stack *sgc_counts_gather(sgc_counts *counts, sgc_list list) {
    for (size_t hand = 0; hand < sgc_crew_hands(counts->crew); hand++) {
        sgc_stack *added = &counts->clerks[hand].lists[list];
        if (!sgc_stack_is_empty(added)) {
            sgc_stack_move(&counts->lists[list], added);
        }
        sgc_stack_clear(added);
    }
    return &counts->lists[list];
}

void sgc_counts_underflow(const void *object) {
    sgc_fatal("the count of the object at %p went below zero; a slot was probably written without "
              "sgc_store, or an object was used without a root. verify=1 can tell which",
              object);
}

void sgc_counts_report(sgc_counts *counts) {
    for (size_t hand = 0; hand < sgc_crew_hands(counts->crew); hand++) {
        for (size_t i = 0; i < SGC_TALLIES; i++) {
            sgc_counter_add(counts->counters[i], counts->clerks[hand].tallies[i]);
            counts->clerks[hand].tallies[i] = 0;
        }
    }
    for (sgc_list list = 0; list < SGC_LISTS; list++) {
        if (sgc_stack_is_empty(sgc_counts_gather(counts, list))) {
            sgc_stack_clear(&counts->lists[list]);
        }
    }
    sgc_counts_trim_spills(counts);
}

bool sgc_counts_each(sgc_counts *counts, sgc_object_visitor *visit, void *context) {
    /* During a sweep, some garbage has given its counts back and is not free yet. */
    if (counts->stage > SGC_MARKING) {
        return false;
    }
    sgc_cells_each(counts->cells, 0, sgc_blocks_high_water(counts->heap), SGC_CELLS_LIVE, visit,
                   context);
    return true;
}

size_t sgc_counts_of(const sgc_counts *counts, const void *object) {
    size_t count = *sgc_state_byte(object) & COUNT_MASK;
    if (counts->sticks && count == counts->largest) {
        return SGC_COUNT_UNKNOWN;
    }
    return count + sgc_counts_spilled(counts, object);
}
