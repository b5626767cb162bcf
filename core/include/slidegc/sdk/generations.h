/* What all stop-the-world policies with a nursery and a remembered set share: those two parts, the
 * choice of barrier, and the hooks that tie them to the mutators. The policy supplies the mature
 * space, and says when it is to be collected. */
#ifndef SLIDEGC_SDK_GENERATIONS_H
#define SLIDEGC_SDK_GENERATIONS_H

#include <slidegc/sdk/copy_space.h>
#include <slidegc/sdk/nursery.h>
#include <slidegc/sdk/remembered.h>

/* The functions get the policy's state, and run with the world stopped and all locals retired. */
typedef struct sgc_generations_config {
    sgc_cells *cells;       /* for objects that are born old; their blocks retire to lane 0 */
    size_t nursery_reserve; /* as in sgc_nursery_create */
    /* Both empty the nursery, and return the bytes of the mature objects that remain. */
    size_t (*collect_nursery)(void *state);
    size_t (*collect_all)(void *state);
    /* Called at the start and after each collection, once the heap has its new size. It may set the
     * nursery's limit. Returns whether the next collection is to be a full one. */
    bool (*plan_next)(void *state, bool after_full);
    size_t reserved[3];
} sgc_generations_config;

typedef enum sgc_remembering {
    SGC_REMEMBER_SLOTS,
    SGC_REMEMBER_OBJECTS,
    SGC_REMEMBER_NOTHING, /* a nursery collection traces the mature space to find its roots */
} sgc_remembering;

/* The policy's state is this, or begins with it. */
typedef struct sgc_generations {
    sgc_heap *heap;
    sgc_generations_config config;
    sgc_bump *nursery;
    sgc_remembered *remembered;
    sgc_remembering remembering;
    uint8_t old_tag;
    uint8_t trace_mark; /* the `state` of the old objects that the last search reached */
    bool full_is_next;
    bool overflows; /* the policy's to set: when the nursery is full, objects are born old */
    sgc_counter born_old_bytes; /* since the last full collection */
    size_t room_after_full;
    size_t reserved[4];
} sgc_generations;

typedef struct sgc_generations_local {
    sgc_remembered_local remembered;
    sgc_bump_local young;
    size_t stores;
    sgc_cells_local old;
    size_t reserved[8];
} sgc_generations_local;

/* For sgc_generations_fix_nursery. */
#define SGC_FIXED_NURSERY_OPTIONS \
    SGC_NURSERY_OPTIONS(          \
        "auto", "nursery size; auto is 4M for each running thread, up to 1/16 of the heap")

#define SGC_BARRIER_OPTIONS                                                                      \
    {.name = "barrier",                                                                          \
     .kind = SGC_OPTION_CHOICE,                                                                  \
     .choices = "slot|object|none",                                                              \
     .fallback = "slot",                                                                         \
     .summary = "what the barrier remembers; with none, each collection traces the whole heap"}, \
        {.name = "placement",                                                                    \
         .kind = SGC_OPTION_CHOICE,                                                              \
         .choices = "inline|partial|call",                                                       \
         .fallback = "partial",                                                                  \
         .summary = "what is inline: all of the barrier, its test, or nothing"},                 \
    {                                                                                            \
        .name = "count-stores", .kind = SGC_OPTION_FLAG, .fallback = "0",                        \
        .summary = "count every store, through the default barrier's slow path"                  \
    }

#define SGC_GENERATIONS_COUNTERS                                                              \
    SGC_COPY_COUNTERS, SGC_REMEMBERED_COUNTERS,                                               \
        {.name = "stores", .summary = "stores into slots; counted only with count-stores=1"}, \
        {.name = "promoted_bytes", .summary = "bytes that nursery collections copied"}, {     \
        .name = "nursery_bytes", .summary = "the nursery's size at its last collection",      \
        .is_level = true                                                                      \
    }

/* The policy adds `create` and `is_object`, and needs SGC_NURSERY_OPTIONS and SGC_BARRIER_OPTIONS.
 */
#define SGC_GENERATIONS_HOOKS                                                    \
    .local_bytes = sizeof(sgc_generations_local), .sizing = SGC_EXACT_SIZES,     \
    .choose_barrier = sgc_generations_barrier, .attach = sgc_generations_attach, \
    .detach = sgc_generations_detach, .allocate = sgc_generations_allocate,      \
    .collect = sgc_generations_collect, .store = sgc_generations_store,          \
    .exchange = sgc_generations_exchange, .safepoint = sgc_generations_safepoint

SGC_API bool sgc_generations_create(sgc_heap *heap, sgc_generations *generations,
                                    const sgc_generations_config *config, sgc_error *error);

/* For `collect_nursery`: copy the survivors into a mature space of either kind, and free the
 * nursery. Return the bytes that they copied. */
SGC_API size_t sgc_promote_to_bump(sgc_generations *generations, sgc_bump *mature);
SGC_API size_t sgc_promote_to_cells(sgc_generations *generations, sgc_cells_local *mature);

/* For `plan_next`: gives the nursery the size of `nursery=`, or for auto one that suits the heap.
 * Returns that size. */
SGC_API size_t sgc_generations_fix_nursery(sgc_generations *generations);

/* The room that a nursery of `bytes` takes, with its copy reserve. */
SGC_API size_t sgc_generations_room_for(const sgc_generations *generations, size_t bytes);

/* For `plan_next`: whether a nursery of `bytes` no longer fits. In a heap so tight that a full
 * collection would hardly mend that, it waits until half of what the last one left is gone. */
SGC_API bool sgc_generations_lack_room(const sgc_generations *generations, size_t bytes);

SGC_API const char *sgc_generations_barrier(const sgc_options *options);
SGC_API void sgc_generations_attach(sgc_mutator *m);
SGC_API void sgc_generations_detach(sgc_mutator *m);
SGC_API void *sgc_generations_allocate(sgc_mutator *m, const sgc_request *request);
SGC_API bool sgc_generations_collect(sgc_mutator *m, sgc_reason reason);
SGC_API void sgc_generations_store(sgc_mutator *m, void *object, void *slot, void *value);
SGC_API bool sgc_generations_exchange(sgc_mutator *m, void *object, void *slot, void *expected,
                                      void *desired);
SGC_API void sgc_generations_safepoint(sgc_mutator *m);

/* The same over a mature space that is collected by copying. Only `plan_next` is left open. */
typedef struct sgc_copying_generations {
    sgc_generations parts;
    sgc_copy_space mature;
    size_t mature_bytes;
    size_t reserved[4];
} sgc_copying_generations;

SGC_API bool sgc_copying_generations_create(sgc_heap *heap, sgc_copying_generations *generations,
                                            bool (*plan_next)(void *state, bool after_full),
                                            sgc_error *error);

SGC_API bool sgc_copying_generations_is_object(void *state, const void *address);

#endif
