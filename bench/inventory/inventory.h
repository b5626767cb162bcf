/* What can be run: policies, baselines and workloads, built in or from plug-ins. A call that is
 * given a bad file or name ends the process as a wrong call. */
#ifndef BENCH_INVENTORY_INVENTORY_H
#define BENCH_INVENTORY_INVENTORY_H

#include "cli/text.h"
#include "inventory/variant.h"
#include "memory/baseline.h"

typedef struct inventory {
    sgc_catalog *catalog;
    size_t built_in_policies; /* they come first in `policies` */
    text_list policies;       /* the names, with the baselines last */
    text_list workloads;
    text_list plugins, policy_plugins; /* full paths: of all, and of those that hold a policy */
    work_descriptor **variants;        /* each workload once for every target */
    size_t variant_count;
} inventory;

/* Each of `plugins` is a file, or several with commas between. */
inventory *inventory_open(const text_list *plugins);
void inventory_close(inventory *known);

const sgc_policy_info *inventory_policy(const inventory *known, const char *name);
bool inventory_is_plugin_policy(const inventory *known, const char *name);
const work_descriptor *inventory_workload(const inventory *known, const char *name);

/* NULL if the workload was not compiled for `target`. */
const work_descriptor *inventory_variant(const inventory *known, const char *name,
                                         const char *target);

/* A setting says what to run, in the keys that every result has. The caller frees the options. */
char *inventory_heap_options(const inventory *known, const json_t *setting);
uint64_t setting_live_bytes(const json_t *setting);

#endif
