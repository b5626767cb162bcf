/* Plug-ins that must be refused. With no macro defined, it is a library that holds nothing. */
#include <slidegc/workload.h>

#if defined(NO_HOOK)
static const sgc_layout layouts[] = {{0}};
WORKLOAD(.name = "idle", .summary = "has no transactions", .layouts = layouts)
#elif defined(NAME_TAKEN)
static const sgc_layout layouts[] = {{0}};
static void transact(work_thread *t) {
    work_poll(t);
}
WORKLOAD(.name = "warehouse", .summary = "a second one", .layouts = layouts, .transact = transact)
#elif defined(OTHER_VERSION)
work_descriptor *work_descriptors = &(work_descriptor){.version = WORK_VERSION + 1};
#elif defined(NEWER)
work_descriptor *work_descriptors =
    &(work_descriptor){.version = WORK_VERSION, .size = sizeof(work_descriptor) + 8};
#endif
