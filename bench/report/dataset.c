#include "report/dataset.h"

#include "cli/fail.h"
#include "cli/text.h"
#include "report/fields.h"
#include "report/labels.h"
#include "report/runs.h"

#include <stdlib.h>
#include <string.h>

typedef struct grouper {
    dataset data;
    size_t capacity;
    json_t *positions; /* of the configurations, by identity */
    bool by_host;
} grouper;

static json_t *platform_of(const json_t *result, bool by_host) {
    static const char *const facts[] = {"cpu",      "cpus",  "kernel", "huge_pages",
                                        "compiler", "build", "version"};
    json_t *environment = json_object_get(result, "environment");
    json_t *platform = must_have(json_object());
    if (!*text_at(environment, "machine")) {
        /* Nothing says which facts matter, so all do. */
        json_object_update(platform, environment);
        return platform;
    }
    for (size_t i = 0; i < sizeof facts / sizeof *facts; i++) {
        json_object_set(platform, facts[i], json_object_get(environment, facts[i]));
    }
    if (by_host) {
        json_object_set(platform, "host", json_object_get(environment, "host"));
    }
    return platform;
}

static json_t *setup_of(const json_t *result) {
    json_t *setup = must_have(json_object());
    json_object_update(setup, json_object_get(result, "params"));
    json_object_set(setup, "pin", field_in(result, NULL, "pin"));
    json_object_set(setup, "untimed", field_in(result, NULL, "untimed"));
    if (field_in(result, NULL, "transactions")) {
        field_set_text(setup, "transactions",
                       text_format("%.0f", number_at(result, "transactions")));
    }
    return setup;
}

static configuration configuration_of(const json_t *result, bool by_host) {
    char *options = fields_describe(json_object_get(result, "set"), NULL);
    configuration made = {
        .hardware = text_at(json_object_get(result, "environment"), "machine"),
        .workload = text_at(result, "workload"),
        .platform = platform_of(result, by_host),
        .setup = setup_of(result),
        .series = text_format("%s%s%s", text_at(result, "policy"), *options ? " " : "", options),
        .rate = number_at(result, "rate"),
        .threads = number_at(result, "threads"),
        .heap_bytes = number_at(result, "heap_bytes"),
        .runs = must_have(json_array()),
        .ok_runs = must_have(json_array()),
    };
    free(options);
    return made;
}

static void configuration_free(configuration *c) {
    json_decref(c->platform);
    json_decref(c->setup);
    json_decref(c->runs);
    json_decref(c->ok_runs);
    free(c->series);
    free(c->machine_label);
    free(c->setup_label);
    free(c->heap_label);
}

static configuration *find_configuration(grouper *groups, const json_t *result) {
    dataset *data = &groups->data;
    configuration c = configuration_of(result, groups->by_host);
    char *identity = fields_identity(json_pack("[sOsOsfff]", c.hardware, c.platform, c.workload,
                                               c.setup, c.series, c.rate, c.threads, c.heap_bytes));
    const json_t *known = json_object_get(groups->positions, identity);
    size_t position = known ? (size_t)json_integer_value(known) : data->count;
    if (known) {
        configuration_free(&c);
    } else {
        if (data->count == groups->capacity) {
            groups->capacity = 2 * groups->capacity + 16;
            data->configurations =
                must_have(reallocarray(data->configurations, groups->capacity, sizeof c));
        }
        data->configurations[data->count++] = c;
        json_object_set_new(groups->positions, identity, json_integer((json_int_t)position));
    }
    free(identity);
    return &data->configurations[position];
}

static void add_run(grouper *groups, json_t *result) {
    configuration *c = find_configuration(groups, result);
    json_array_append(c->runs, result);
    if (result_is_ok(result)) {
        json_array_append(c->ok_runs, result);
    }
    if (c->heap_multiple == 0) {
        c->heap_multiple = number_at(result, "heap_multiple");
    }
}

static int compare_configurations(const void *left, const void *right) {
    const configuration *a = left;
    const configuration *b = right;
    const int orders[] = {
        strverscmp(a->machine_label, b->machine_label),
        strverscmp(a->workload, b->workload),
        strverscmp(a->setup_label, b->setup_label),
        (a->rate > b->rate) - (a->rate < b->rate),
        (a->threads > b->threads) - (a->threads < b->threads),
        (a->heap_bytes > b->heap_bytes) - (a->heap_bytes < b->heap_bytes),
        strverscmp(a->series, b->series),
    };
    for (size_t i = 0; i < sizeof orders / sizeof *orders; i++) {
        if (orders[i] != 0) {
            return orders[i];
        }
    }
    return 0;
}

static void warn_of_mixed_options(const configuration *c) {
    const json_t *first = field_in(json_array_get(c->ok_runs, 0), NULL, "options");
    for (size_t i = 1; first && i < json_array_size(c->ok_runs); i++) {
        const json_t *options = field_in(json_array_get(c->ok_runs, i), NULL, "options");
        if (options && !json_equal(options, first)) {
            char *name = configuration_describe(c);
            warn_user("warning: the runs of %s differ in options that --set did not set", name);
            free(name);
            return;
        }
    }
}

dataset dataset_load(char *const *paths, size_t path_count, bool by_host) {
    json_t *runs = runs_load(paths, path_count);
    grouper groups = {
        .data.results = runs, .positions = must_have(json_object()), .by_host = by_host};
    for (size_t i = 0; i < json_array_size(runs); i++) {
        add_run(&groups, json_array_get(runs, i));
    }
    json_decref(groups.positions);
    dataset data = groups.data;
    label_machines_and_setups(&data);
    qsort(must_have(data.configurations), data.count, sizeof *data.configurations,
          compare_configurations);
    label_heaps(&data);
    for (size_t i = 0; i < data.count; i++) {
        warn_of_mixed_options(&data.configurations[i]);
    }
    return data;
}

void dataset_free(dataset *data) {
    for (size_t i = 0; i < data->count; i++) {
        configuration_free(&data->configurations[i]);
    }
    free(data->configurations);
    json_decref(data->results);
}

bool dataset_has_several_machines(const dataset *data) {
    const configuration *all = data->configurations;
    return strcmp(all[0].machine_label, all[data->count - 1].machine_label) != 0;
}

sample configuration_sample(const configuration *c, const char *group, const char *key) {
    sample values = {0};
    for (size_t i = 0; i < json_array_size(c->ok_runs); i++) {
        const json_t *value = field_in(json_array_get(c->ok_runs, i), group, key);
        if (value) {
            sample_add(&values, json_number_value(value));
        }
    }
    return values;
}

bool configuration_latencies(const configuration *c, histogram *merged) {
    memset(merged, 0, sizeof *merged);
    for (size_t i = 0; i < json_array_size(c->ok_runs); i++) {
        if (!histogram_merge_json(merged,
                                  field_in(json_array_get(c->ok_runs, i), NULL, "histogram"))) {
            return false;
        }
    }
    return merged->count > 0;
}

char *configuration_describe(const configuration *c) {
    text_list words = {0};
    text_list_add(&words, c->workload);
    if (*c->setup_label) {
        text_list_add(&words, c->setup_label);
    }
    text_list_addf(&words, "%s threads=%.0f heap=%s", c->series, c->threads, c->heap_label);
    if (c->rate > 0) {
        text_list_addf(&words, "rate=%.15g", c->rate);
    }
    char *line = text_list_join(&words, " ");
    text_list_free(&words);
    return line;
}
