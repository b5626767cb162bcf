/* The flags that say what to run, which `run` and `minheap` share. */
#ifndef BENCH_SWEEP_REQUEST_H
#define BENCH_SWEEP_REQUEST_H

#include "cli/flags.h"

/* Each holds every value that its flag was given, and each value may be a list. */
typedef struct sweep_request {
    text_list workloads, policies, threads, heaps, rates, transactions, seeds, sets, params, pins;
    text_list plugins;
    char *min_heap, *timeout, *rest;
    bool untimed;
} sweep_request;

/* clang-format off */
#define SWEEP_FLAGS(request)                                                                       \
    {"policy", 0, "A,B", "Policies and baselines, or all", .values = &(request).policies},         \
    {"threads", 0, "1,2,4", "Workload threads (default 1)", .values = &(request).threads},         \
    {"transactions", 0, "N", "Measured transactions, over all threads (default: by live size)",    \
     .values = &(request).transactions},                                                           \
    {"seed", 0, "N", "Seed of the workload (default 1)", .values = &(request).seeds},              \
    {"set", 0, "OPTION=A,B", "A heap option; see 'slidegc list options'",                          \
     .values = &(request).sets},                                                                   \
    {"param", 0, "NAME=A,B", "A workload parameter; see 'slidegc list params'",                    \
     .values = &(request).params},                                                                 \
    {"pin", 0, "MODE", "auto (default), none, compact, spread or a CPU list",                      \
     .values = &(request).pins},                                                                   \
    {"plugin", 0, "FILE", "A library with a policy, workloads or both",                            \
     .values = &(request).plugins},                                                                \
    {"timeout", 0, "TIME", "Limit for one run, such as 90s", .value = &(request).timeout}
/* clang-format on */

/* 0 if the flag was not given. */
uint64_t request_timeout_ns(const sweep_request *request);
uint64_t request_rest_ns(const sweep_request *request);

void request_free(sweep_request *request);

#endif
