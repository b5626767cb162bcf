/* Predicts how long an evacuation takes, from those before it:
 *
 *   a fixed time + regions * time a region + cards * time a card + live bytes * time a byte
 *
 * It also learns how much of the young regions survives, and how far off its predictions are. */
#ifndef SLIDEGC_SDK_PAUSE_MODEL_H
#define SLIDEGC_SDK_PAUSE_MODEL_H

#include <slidegc/sdk/average.h>

typedef struct sgc_pause_work {
    size_t regions, cards, bytes;
    size_t reserved[2];
} sgc_pause_work;

/* What one evacuation did. */
typedef struct sgc_pause_sample {
    sgc_pause_work work;
    uint64_t region_ns, card_ns, copy_ns;
    uint64_t total_ns; /* what the three leave of it is the fixed time */
    size_t eden_bytes, eden_survived;
    size_t survivor_bytes, survivors_survived;
    size_t new_cards; /* that the program added while it filled eden */
    size_t reserved[4];
} sgc_pause_sample;

/* A quotient of averages, so that a pause with little of some work says little about its cost. */
typedef struct sgc_pause_rate {
    sgc_average amount, units;
} sgc_pause_rate;

/* Starts as zeroes. */
typedef struct sgc_pause_model {
    sgc_average fixed_ns;
    sgc_pause_rate region_ns, card_ns, byte_ns;
    sgc_average eden_survival, survivor_survival;
    sgc_pause_rate cards_per_eden_byte;
    sgc_average overrun; /* a pause's time over what the costs made of its work */
    size_t reserved[4];
} sgc_pause_model;

SGC_API void sgc_pause_model_learn(sgc_pause_model *model, const sgc_pause_sample *sample);

/* The work of so many bytes of young regions, erring on the high side, without `regions`. */
SGC_API sgc_pause_work sgc_pause_model_young(const sgc_pause_model *model, size_t eden_bytes,
                                             size_t survivor_bytes);

/* Nanoseconds for that work, without the fixed time. */
SGC_API double sgc_pause_model_cost(const sgc_pause_model *model, sgc_pause_work work);

/* How much such cost a pause can take on and be likely to meet the goal. It is never less than a
 * part of the fixed time, as more and smaller pauses would then gain nothing. */
SGC_API double sgc_pause_model_budget(const sgc_pause_model *model, uint64_t goal_ns);

#endif
