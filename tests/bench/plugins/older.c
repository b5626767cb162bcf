/* A workload as an earlier release might have compiled it: its layouts end before `tail`, and its
 * descriptor before `read_back`. */
#include <slidegc/workload.h>
#include <stdlib.h>

static const struct {
    const char *name;
    size_t size;
    const size_t *ref_offsets;
    size_t ref_count;
} layouts[] = {{.name = "first", .size = 8}, {.name = "second", .size = 64}, {0}};

static void transact(work_thread *t) {
    work_expect(t, t->types[1]->size == 64, "the second layout was read at its place");
}

static void past_the_end(work_thread *t) {
    (void)t;
    abort();
}

work_descriptor *work_descriptors = &(work_descriptor){
    .version = WORK_VERSION,
    .size = offsetof(work_descriptor, read_back),
    .layout_size = sizeof *layouts,
    .thread_size = sizeof(work_thread),
    .target = WORK_TARGET,
    .create_heap = WORK_CREATE_HEAP,
    .name = "older",
    .summary = "has shorter structs",
    .layouts = (const sgc_layout *)layouts,
    .transact = transact,
    .read_back = past_the_end,
};
