/* What a workload and the command that runs it know of each other. The descriptor and the thread
 * grow at their ends. */
#ifndef SLIDEGC_WORKLOAD_DESCRIPTOR_H
#define SLIDEGC_WORKLOAD_DESCRIPTOR_H

#include <slidegc/abi.h>
#include <slidegc/catalog.h>

#define WORK_VERSION 1
#define WORK_MAX_THREADS 1024
#define WORK_MAX_TYPES 32
#define WORK_MAX_PARAMS 16

/* How a baseline allocates one type. */
typedef struct work_plain_type {
    void *(*allocate)(size_t bytes);
    uint32_t size, element_size;
} work_plain_type;

typedef struct work_thread {
    void *own;    /* a root for the workload's use */
    void *shared; /* a root that holds what build_shared returned */
    void *state;  /* `state_size` zeroed bytes outside the heap, the same for all threads */
    unsigned index, threads;
    uint64_t live_bytes;    /* --param live, over all threads */
    const uint64_t *params; /* in the order of the descriptor's */
    uint64_t random;        /* starts from the seed and `index` */
    uint64_t checksum;

    /* The rest is for the work_ calls. */
    sgc_mutator *mutator;
    void (*release)(void *object);
    void (*end_out_of_memory)(void);
    void (*end_corrupt)(const char *expectation);
    const sgc_type *types[WORK_MAX_TYPES];
    work_plain_type plain_types[WORK_MAX_TYPES];
} work_thread;

SGC_INLINE void *work_allocated(work_thread *t, void *object) {
    if (SGC_UNLIKELY(object == NULL)) {
        t->end_out_of_memory();
        __builtin_unreachable();
    }
    return object;
}

typedef struct work_descriptor {
    /* WORKLOAD sets these. */
    uint32_t version, size;
    uint32_t layout_size, thread_size; /* of an sgc_layout and a work_thread */
    struct work_descriptor *next;
    const char *target; /* a kind of barrier, "boehm" or "malloc" */
    sgc_heap *(*create_heap)(const char *options, sgc_error *error);

    const char *name;
    const char *summary;
    const sgc_option_spec *params; /* besides `live`; may be NULL */
    const sgc_layout *layouts;     /* a type is an index into these; the last has no name */
    size_t state_size;
    /* By default a run has one transaction for this many live bytes, or for 256 if it is 0. */
    uint64_t live_bytes_per_transaction;
    const char *why_no_free; /* if set, the workload does not run on `malloc` */

    /* The hooks, in order. Each ends on all threads before the next starts, and only `transact` is
     * required. build_shared runs on thread 0 alone. */
    void *(*build_shared)(work_thread *t);
    void (*build)(work_thread *t);
    void (*transact)(work_thread *t);
    void (*read_back)(work_thread *t);
} work_descriptor;

/* The workloads of one program or plug-in, each once for every target. */
extern work_descriptor *work_descriptors;

#endif
