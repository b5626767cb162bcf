/* `slidegc list`: policies, workloads, options and counters, from their descriptors. */
#include "cli/fail.h"
#include "cli/flags.h"
#include "cli/grid.h"
#include "cli/json.h"
#include "inventory/inventory.h"

#include <stdlib.h>
#include <string.h>

typedef struct listing {
    const inventory *known;
    text_list policies; /* those to show */
    json_t *rows;
} listing;

/* `cells` are names and values in turn, up to a NULL. */
static void add_row(listing *list, const char *const *cells) {
    json_t *row = json_object();
    for (; *cells != NULL; cells += 2) {
        put_text(row, cells[0], cells[1] != NULL ? cells[1] : "");
    }
    json_array_append_new(list->rows, row);
}

static void list_policies(listing *list) {
    static const struct {
        unsigned bit;
        const char *name;
    } traits[] = {{SGC_MOVES, "moves"},
                  {SGC_CONCURRENT, "concurrent"},
                  {SGC_ON_THE_FLY, "on-the-fly"},
                  {SGC_RECLAIMS_CYCLES, "cycles"}};
    for (size_t i = 0; i < list->policies.count; i++) {
        const sgc_policy_info *policy = inventory_policy(list->known, list->policies.items[i]);
        text_list names = {0};
        for (size_t j = 0; j < sizeof traits / sizeof *traits; j++) {
            if ((policy->capabilities & traits[j].bit) != 0) {
                text_list_add(&names, traits[j].name);
            }
        }
        char *capabilities = text_list_join(&names, ",");
        add_row(list, (const char *[]){"policy", policy->name, "capabilities", capabilities,
                                       "summary", policy->summary, NULL});
        free(capabilities);
        text_list_free(&names);
    }
}

static void add_spec(listing *list, const char *owner_kind, const char *owner,
                     const char *spec_kind, const sgc_option_spec *spec) {
    char *summary = spec->kind == SGC_OPTION_CHOICE
                        ? text_format("%s (%s)", spec->summary, spec->choices)
                        : text_format("%s", spec->summary);
    add_row(list, (const char *[]){owner_kind, owner, spec_kind, spec->name, "default",
                                   spec->fallback, "summary", summary, NULL});
    free(summary);
}

static void add_specs(listing *list, const char *owner_kind, const char *owner,
                      const char *spec_kind, const sgc_option_spec *spec) {
    for (; spec != NULL && spec->name != NULL; spec++) {
        add_spec(list, owner_kind, owner, spec_kind, spec);
    }
}

static void list_workloads(listing *list) {
    const text_list *names = &list->known->workloads;
    for (size_t i = 0; i < names->count; i++) {
        const work_descriptor *workload = inventory_workload(list->known, names->items[i]);
        add_row(list,
                (const char *[]){"workload", workload->name, "summary", workload->summary, NULL});
    }
}

static void list_params(listing *list) {
    const text_list *names = &list->known->workloads;
    add_spec(list, "workload", "all", "param", &live_param);
    for (size_t i = 0; i < names->count; i++) {
        add_specs(list, "workload", names->items[i], "param",
                  inventory_workload(list->known, names->items[i])->params);
    }
}

static void list_options(listing *list) {
    add_specs(list, "policy", "all", "option", sgc_common_options());
    for (size_t i = 0; i < list->policies.count; i++) {
        const sgc_policy_info *policy = inventory_policy(list->known, list->policies.items[i]);
        add_specs(list, "policy", policy->name, "option", policy->options);
    }
}

static void add_counters(listing *list, const char *owner, const sgc_counter_spec *spec) {
    for (; spec != NULL && spec->name != NULL; spec++) {
        add_row(list, (const char *[]){"policy", owner, "counter", spec->name, "summary",
                                       spec->summary, NULL});
    }
}

static void list_counters(listing *list) {
    add_counters(list, "all", sgc_common_counters());
    for (size_t i = 0; i < list->policies.count; i++) {
        const sgc_policy_info *policy = inventory_policy(list->known, list->policies.items[i]);
        add_counters(list, policy->name, policy->counters);
    }
}

static void print_rows(const json_t *rows, bool as_json) {
    text_list cells = {0};
    const char *key;
    json_t *value;
    json_object_foreach(json_array_get(rows, 0), key, value) {
        text_list_add(&cells, key);
    }
    char alignment[] = "llll";
    alignment[cells.count] = '\0';
    for (size_t i = 0; i < json_array_size(rows); i++) {
        if (as_json) {
            json_dumpf(json_array_get(rows, i), stdout, 0);
            putchar('\n');
        }
        json_object_foreach(json_array_get(rows, i), key, value) {
            text_list_add(&cells, json_string_value(value));
        }
    }
    if (!as_json) {
        grid_print(stdout, &cells, alignment);
    }
    text_list_free(&cells);
}

static const char *const topics[] = {"policies", "workloads", "params", "options", "counters"};
static void (*const listers[])(listing *) = {list_policies, list_workloads, list_params,
                                             list_options, list_counters};
enum {
    TOPICS = sizeof topics / sizeof *topics
};

static int list(const command *self, int argc, const char **argv) {
    text_list operands = {0};
    text_list plugins = {0};
    char *policies = NULL;
    char *format = NULL;
    const flag flags[] = {
        {"policy", 0, "A,B", "Show only these policies", .value = &policies},
        {"plugin", 0, "FILE", "Also show what this library holds", .values = &plugins},
        FORMAT_FLAG(format),
        {0},
    };
    flags_parse(self, argc, argv, flags, &operands, 0, 1);
    bool as_json = flags_want_json(format);
    inventory *known = inventory_open(&plugins);
    listing shown = {.known = known, .rows = json_array()};
    if (policies == NULL) {
        policies = text_list_join(&known->policies, ",");
    }
    text_list_split(&shown.policies, policies, ',');

    size_t printed = 0;
    for (size_t i = 0; i < TOPICS; i++) {
        if (operands.count == 0 || strcmp(operands.items[0], topics[i]) == 0) {
            listers[i](&shown);
            fputs(printed++ > 0 && !as_json ? "\n" : "", stdout);
            print_rows(shown.rows, as_json);
            json_array_clear(shown.rows);
        }
    }
    if (printed == 0) {
        fail_unknown("topic", operands.items[0], topics, TOPICS);
    }
    json_decref(shown.rows);
    text_list_free(&shown.policies);
    inventory_close(known);
    text_list_free(&operands);
    text_list_free(&plugins);
    free(policies);
    free(format);
    return EXIT_OK;
}

COMMAND(.name = "list", .operands = "[policies|workloads|params|options|counters]",
        .summary = "Show the policies and workloads, with their options",
        .examples = "slidegc list policies\n"
                    "slidegc list options --policy sliding-gen\n"
                    "slidegc list --plugin mine/build/mine.so\n",
        .run = list)
