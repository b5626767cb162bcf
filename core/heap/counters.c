/* A heap's options and counters, as its policy and its observers see them. */
#include "heap/heap.h"

#include <string.h>

const sgc_policy_info *sgc_heap_policy(const sgc_heap *heap) {
    return &heap->options->info;
}

const sgc_option_spec *sgc_heap_option_spec(const sgc_heap *heap, size_t index) {
    return index < heap->options->count ? heap->options->settings[index].spec : NULL;
}

const char *sgc_heap_option_text(const sgc_heap *heap, const char *name) {
    const sgc_setting *setting = sgc_options_find(heap->options, name);
    return setting != NULL ? setting->text : NULL;
}

bool sgc_counters_create(sgc_heap *heap, sgc_error *error) {
    sgc_heap_state *state = sgc_state_of(heap);
    state->counter_count = SGC_COMMON_COUNTERS;
    for (const sgc_counter_spec *spec = state->policy->info.counters;
         spec != NULL && spec->name != NULL; spec++) {
        state->counter_count++;
    }
    state->counters =
        sgc_heap_calloc(heap, (state->counter_count + 1) * sizeof(sgc_counter), error);
    return state->counters != NULL;
}

const sgc_counter_spec *sgc_heap_counter_spec(const sgc_heap *heap, size_t index) {
    if (index >= sgc_state_of(heap)->counter_count) {
        return NULL;
    }
    return index < SGC_COMMON_COUNTERS
               ? &sgc_common_counters()[index]
               : &sgc_heap_policy(heap)->counters[index - SGC_COMMON_COUNTERS];
}

/* `counter_count` if there is none. */
static size_t index_of(const sgc_heap *heap, const char *name) {
    size_t index = 0;
    const sgc_counter_spec *spec;
    while ((spec = sgc_heap_counter_spec(heap, index)) != NULL && strcmp(spec->name, name) != 0) {
        index++;
    }
    return index;
}

sgc_counter *sgc_counter_named(sgc_heap *heap, const char *name) {
    return &sgc_state_of(heap)->counters[index_of(heap, name)];
}

uint64_t sgc_heap_counter(const sgc_heap *heap, const char *name) {
    const sgc_heap_state *state = sgc_state_of(heap);
    size_t index = index_of(heap, name);
    switch (index) {
    case SGC_COUNTER_USED:
        return sgc_estimate(&state->arena.used);
    case SGC_COUNTER_PEAK:
        return sgc_estimate(&state->arena.peak);
    case SGC_COUNTER_CAPACITY:
        return sgc_estimate(&state->arena.capacity);
    default:
        /* Relaxed: a statistic. */
        return index < state->counter_count
                   ? __atomic_load_n(&state->counters[index].value, __ATOMIC_RELAXED)
                   : 0;
    }
}
