/* A policy is one descriptor: what it says of itself, and its hooks. docs/sdk.md says which thread
 * calls each hook, when, and what the hook may do. */
#ifndef SLIDEGC_SDK_POLICY_H
#define SLIDEGC_SDK_POLICY_H

#include <slidegc/abi.h>
#include <slidegc/catalog.h>

#define SGC_SDK_VERSION 1

/* How the inline allocator sizes cells and which runs it takes them from. */
typedef enum sgc_sizing {
    SGC_EXACT_SIZES,  /* all from runs[SGC_RUN_BUMP], with no padding */
    SGC_SIZE_CLASSES, /* rounded up, from one run for each class */
} sgc_sizing;

#define SGC_RUN_BUMP 1
#define SGC_MAX_PACKED_BYTES 504

/* An allocation that the mutator's runs could not serve. Only the library makes one, as it grows
 * at its end. */
typedef struct sgc_request {
    const sgc_type *type;
    size_t length;
    size_t bytes; /* header and length included; not rounded to a size class */
} sgc_request;

typedef enum sgc_reason {
    SGC_FOR_ALLOCATION, /* make some room, as cheaply as you like */
    SGC_FULL,           /* free all that is unreachable */
} sgc_reason;

typedef struct sgc_options sgc_options;

/* An option's value by its kind. Asking for one that the policy lacks is a broken invariant. */
SGC_API uint64_t sgc_option(const sgc_options *options, const char *name);
SGC_API const char *sgc_option_text(const sgc_options *options, const char *name);

typedef void sgc_object_visitor(void *context, void *object);

#define SGC_COUNT_UNKNOWN SIZE_MAX

typedef struct sgc_policy {
    uint32_t sdk_version;
    uint32_t descriptor_bytes;
    sgc_policy_info info;

    size_t state_bytes; /* zeroed, for the heap; it is `state` below and m->policy */
    size_t local_bytes; /* zeroed, for each mutator; it is m->local */
    sgc_sizing sizing;
    size_t max_inline_bytes; /* larger objects always go to `allocate`; 0 for no such bound */
    size_t max_inline_slots; /* likewise, objects with more reference slots */

    /* The policy's own kind of barrier, fixed or by its options. NULL is the default, "tag". */
    const char *barrier;
    const char *(*choose_barrier)(const sgc_options *options);

    /* Collector threads that run beside the mutators, for `pin=`. NULL is 1 with SGC_CONCURRENT. */
    unsigned (*concurrent_threads)(const sgc_options *options);

    /* Only `allocate` is required, and `collect` of a policy that reclaims. */
    bool (*create)(sgc_heap *heap, void *state, sgc_error *error);
    void (*destroy)(void *state);
    void (*attach)(sgc_mutator *m);
    void (*detach)(sgc_mutator *m);
    void *(*allocate)(sgc_mutator *m, const sgc_request *request);
    bool (*collect)(sgc_mutator *m, sgc_reason reason);
    void (*store)(sgc_mutator *m, void *object, void *slot, void *value);
    bool (*exchange)(sgc_mutator *m, void *object, void *slot, void *expected, void *desired);
    void (*safepoint)(sgc_mutator *m);

    /* The policy's own books, which the verifier checks against its trace. */
    bool (*is_object)(void *state, const void *address);
    bool (*each_counted)(void *state, sgc_object_visitor *visit, void *context);
    size_t (*count_of)(void *state, const void *object);

    /* Those of `info.capabilities` that the options turn off. NULL is none. */
    unsigned (*lost_capabilities)(const sgc_options *options);

    /* Refuses options that are each in range but wrong all the same, before there is a heap. */
    bool (*check_options)(const sgc_options *options, sgc_error *error);

    /* With SGC_SIZE_CLASSES: objects up to this size keep their exact size and come from
     * SGC_RUN_BUMP. At most SGC_MAX_PACKED_BYTES; NULL is 0. */
    size_t (*packed_bytes)(const sgc_options *options);
} sgc_policy;

/* A plug-in exports its descriptor under this name. The build renames each built-in one. */
#ifndef SGC_POLICY_SYMBOL
#define SGC_POLICY_SYMBOL sgc_plugin_policy
#define SGC_POLICY_LINKAGE SGC_API
#else
#define SGC_POLICY_LINKAGE extern
#endif

/* Defines the file's policy: SGC_POLICY(.info = {...}, .allocate = ...); */
#define SGC_POLICY(...)                                    \
    SGC_POLICY_LINKAGE const sgc_policy SGC_POLICY_SYMBOL; \
    const sgc_policy SGC_POLICY_SYMBOL = {                 \
        .sdk_version = SGC_SDK_VERSION, .descriptor_bytes = sizeof(sgc_policy), __VA_ARGS__}

/* Makes a zeroed cell the object that was asked for. */
SGC_INLINE void *sgc_object_init(const sgc_mutator *m, void *cell, const sgc_request *request) {
    return request->type->tail == SGC_TAIL_NONE
               ? sgc_init_fixed(m, cell, request->type)
               : sgc_init_array(m, cell, request->type, request->length);
}

#endif
