#include "inventory/inventory.h"

#include "cli/fail.h"
#include "cli/flags.h"
#include "cli/json.h"

#include <dlfcn.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

work_descriptor *work_descriptors;

static void add_workloads(inventory *known, const work_descriptor *first, const char *source) {
    text_list names = {0};
    for (const work_descriptor *given = first; given != NULL; given = given->next) {
        work_descriptor *each = variant_adopt(given, source);
        /* A known name with a new target is that workload, compiled for the plug-in's barrier. */
        if (strcmp(each->name, "all") == 0 ||
            inventory_variant(known, each->name, each->target) != NULL) {
            fail_call("%s: the workload name '%s' is already taken", source, each->name);
        }
        known->variants = must_have(
            realloc(known->variants, (known->variant_count + 1) * sizeof *known->variants));
        known->variants[known->variant_count++] = each;
        if (!text_list_has(&names, each->name) && !text_list_has(&known->workloads, each->name)) {
            text_list_add(&names, each->name);
        }
    }
    text_list_sort(&names);
    for (size_t i = 0; i < names.count; i++) {
        text_list_add(&known->workloads, names.items[i]);
    }
    text_list_free(&names);
}

static void add_new_policies(inventory *known, const char *source) {
    const sgc_policy_info *policy;
    while ((policy = sgc_catalog_policy(known->catalog, known->policies.count)) != NULL) {
        if (baseline_named(policy->name) != NULL || strcmp(policy->name, "all") == 0) {
            fail_call("%s: the policy name '%s' is already taken", source, policy->name);
        }
        text_list_add(&known->policies, policy->name);
    }
}

/* The library stays loaded until the process ends. */
static void add_plugin(inventory *known, const char *file) {
    char *path = realpath(file, NULL);
    if (path == NULL) {
        fail_call("cannot open the plug-in %s: %s", file, strerror(errno));
    }
    if (text_list_has(&known->plugins, path)) {
        free(path);
        return;
    }
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (library == NULL) {
        fail_call("cannot load the plug-in %s: %s", file, dlerror());
    }
    work_descriptor *const *workloads = dlsym(library, "work_descriptors");
    bool has_policy = dlsym(library, "sgc_plugin_policy") != NULL;
    if (workloads == NULL && !has_policy) {
        fail_call("%s is not a SlideGC plug-in: it defines no policy with SGC_POLICY and no "
                  "workload with WORKLOAD",
                  file);
    }
    if (workloads != NULL) {
        add_workloads(known, *workloads, file);
    }
    sgc_error error;
    if (has_policy) {
        if (strpbrk(path, ",:") != NULL) {
            fail_call("the path of a policy plug-in cannot have ',' or ':' in it: %s", path);
        }
        if (!sgc_catalog_add_plugin(known->catalog, file, &error)) {
            fail_call("%s", error.message);
        }
        add_new_policies(known, file);
        text_list_add(&known->policy_plugins, path);
    }
    text_list_add(&known->plugins, path);
    free(path);
}

inventory *inventory_open(const text_list *plugins) {
    inventory *known = must_have(calloc(1, sizeof *known));
    sgc_error error;
    known->catalog = sgc_catalog_open(&error);
    if (known->catalog == NULL) {
        fail_work("%s", error.message);
    }
    add_new_policies(known, "slidegc");
    known->built_in_policies = known->policies.count;
    add_workloads(known, work_descriptors, "slidegc");
    text_list files = {0};
    for (size_t i = 0; i < plugins->count; i++) {
        text_list_split(&files, plugins->items[i], access(plugins->items[i], F_OK) ? ',' : '\0');
    }
    for (size_t i = 0; i < files.count; i++) {
        add_plugin(known, files.items[i]);
    }
    text_list_free(&files);
    for (const baseline *each = baselines; each->info.name != NULL; each++) {
        text_list_add(&known->policies, each->info.name);
    }
    return known;
}

void inventory_close(inventory *known) {
    sgc_catalog_close(known->catalog);
    text_list_free(&known->policies);
    text_list_free(&known->workloads);
    text_list_free(&known->plugins);
    text_list_free(&known->policy_plugins);
    for (size_t i = 0; i < known->variant_count; i++) {
        free(known->variants[i]);
    }
    free(known->variants);
    free(known);
}

static size_t policy_index(const inventory *known, const char *name) {
    for (size_t i = 0; i < known->policies.count; i++) {
        if (strcmp(known->policies.items[i], name) == 0) {
            return i;
        }
    }
    fail_unknown("policy", name, (const char *const *)known->policies.items, known->policies.count);
}

const sgc_policy_info *inventory_policy(const inventory *known, const char *name) {
    const baseline *plain = baseline_named(name);
    return plain != NULL ? &plain->info
                         : sgc_catalog_policy(known->catalog, policy_index(known, name));
}

bool inventory_is_plugin_policy(const inventory *known, const char *name) {
    return baseline_named(name) == NULL && policy_index(known, name) >= known->built_in_policies;
}

const work_descriptor *inventory_variant(const inventory *known, const char *name,
                                         const char *target) {
    for (size_t i = 0; i < known->variant_count; i++) {
        const work_descriptor *each = known->variants[i];
        if (strcmp(each->name, name) == 0 &&
            (target == NULL || strcmp(each->target, target) == 0)) {
            return each;
        }
    }
    return NULL;
}

const work_descriptor *inventory_workload(const inventory *known, const char *name) {
    const work_descriptor *any = inventory_variant(known, name, NULL);
    if (any == NULL) {
        fail_unknown("workload", name, (const char *const *)known->workloads.items,
                     known->workloads.count);
    }
    return any;
}

char *inventory_heap_options(const inventory *known, const json_t *setting) {
    char *plugins = text_list_join(&known->policy_plugins, ":");
    char *set = json_pairs(json_object_get(setting, "set"), ",");
    char *options = text_format("policy=%s,heap=%" PRIu64 ",pin=%s,plugin=%s%s%s",
                                text_at(setting, "policy"), integer_at(setting, "heap_bytes"),
                                text_at(setting, "pin"), plugins, set[0] ? "," : "", set);
    free(plugins);
    free(set);
    return options;
}

uint64_t setting_live_bytes(const json_t *setting) {
    return flags_value(&live_param, text_at(json_object_get(setting, "params"), live_param.name));
}
