/* A heap in age order, cut into frames that are collected one at a time by copying, after
 * Stefanović and others (2002).
 *
 * A frame is a set of blocks with one time of death and one remembered set. Frames wait in two
 * queues. Threads allocate at the back of the allocation region. The frame at its front is
 * collected next, and the survivors go to the back of the copy region, whose times are all later.
 * When the allocation region is empty the two change roles, which ends a lap.
 *
 * Threads allocate with SGC_EXACT_SIZES. Objects over SGC_LARGE_BYTES have blocks of their own,
 * which change frames without being copied. The part owns the header's `state`. */
#ifndef SLIDEGC_SDK_FRAMES_H
#define SLIDEGC_SDK_FRAMES_H

#include <slidegc/sdk/ages.h>
#include <slidegc/sdk/bump.h>
#include <slidegc/sdk/copy_space.h>

typedef struct sgc_frames sgc_frames;

typedef struct sgc_frames_local {
    sgc_frames *frames;
    sgc_bump_local bump;
    sgc_remembered_local remembered;
    size_t reserved[4];
} sgc_frames_local;

#define SGC_FRAMES_COUNTERS                                                                     \
    SGC_COPY_COUNTERS,                                                                          \
        {.name = "barrier_slow_paths", .summary = "stores that the barrier remembered"},        \
        {.name = "remembered_slots",                                                            \
         .summary = "slots that the barrier or the collector remembered"},                      \
        {.name = "processed_slots", .summary = "remembered slots whose frame was collected"},   \
        {.name = "windows", .summary = "frames collected"},                                     \
        {.name = "laps", .summary = "times that the window went back to the oldest objects"}, { \
        .name = "window_bytes", .summary = "the size of new frames", .is_level = true           \
    }

/* Call sgc_frames_set_size next. */
SGC_API sgc_frames *sgc_frames_create(sgc_heap *heap, sgc_error *error);

/* Also sets the operands of sgc_age_barrier, which every store needs. */
SGC_API void sgc_frames_attach(sgc_frames *frames, sgc_frames_local *local, sgc_mutator *m);

/* Gives up the thread's block and remembered slots, when it detaches or is stopped. */
SGC_API void sgc_frames_retire(sgc_frames_local *local, sgc_mutator *m);

/* For the `allocate` hook. */
SGC_API void *sgc_frames_allocate(sgc_frames_local *local, sgc_mutator *m,
                                  const sgc_request *request);

/* For the `safepoint` hook: whether the threads' remembered slots call for a collection. */
SGC_API bool sgc_frames_are_crowded(const sgc_frames *frames);

/* The rest need the world stopped and all locals retired. */

/* Sets the size of new frames, and keeps the reserve for copying the largest frame. */
SGC_API void sgc_frames_set_size(sgc_frames *frames, size_t bytes);

/* Collects the oldest frame of the allocation region. Returns whether that ended a lap. */
SGC_API bool sgc_frames_collect_next(sgc_frames *frames);

/* Frees all that is unreachable, within the same reserve, and starts a new lap. Returns the live
 * bytes. */
SGC_API size_t sgc_frames_collect_all(sgc_frames *frames);

/* The blocks of all frames. */
SGC_API size_t sgc_frames_bytes(const sgc_frames *frames);

SGC_API bool sgc_frames_contain(const sgc_frames *frames, const void *address);

#endif
