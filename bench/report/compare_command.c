/* `slidegc compare`: says which differences between two result files exceed the noise. */
#include "cli/fail.h"
#include "cli/flags.h"
#include "cli/units.h"
#include "report/fields.h"
#include "report/pairing.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FEWEST_RUNS = 3 /* two runs that happen to agree would pass for a quiet machine */
};

/* Runs that fall in one bucket of the histogram look as if they had no noise at all. */
#define BUCKET_WIDTH (1.0 / ((1 << HISTOGRAM_BITS) - 1))

typedef enum verdict {
    BETTER,
    WORSE,
    WITHIN_NOISE,
    TOO_FEW_RUNS,
    VERDICT_COUNT
} verdict;

static const char *const verdict_names[] = {"better", "WORSE", "within noise", "too few runs"};

typedef struct metric {
    const char *title, *group, *key;
    amount_text (*format)(double value);
    bool higher_is_better;
    double resolution;
} metric;

static amount_text format_size(double bytes) {
    return units_size((uint64_t)bytes);
}

static const metric metrics[] = {
    {"throughput", NULL, "throughput", units_count, true, 0},
    {"CPU time", NULL, "cpu_ns", units_duration, false, 0},
    {"peak RSS", NULL, "peak_rss_bytes", format_size, false, 0},
    {"p50", "latency_ns", "p50", units_duration, false, BUCKET_WIDTH},
    {"p99", "latency_ns", "p99", units_duration, false, BUCKET_WIDTH},
    {"p99.9", "latency_ns", "p99.9", units_duration, false, BUCKET_WIDTH},
    {"p99.99", "latency_ns", "p99.99", units_duration, false, BUCKET_WIDTH},
    {"max", "latency_ns", "max", units_duration, false, 0},
};

typedef struct tally {
    size_t verdicts[VERDICT_COUNT];
    size_t pairs, failing_more;
} tally;

/* Takes over `text`. A name from a file must not steer the terminal. */
static void print_line(char *text) {
    for (const char *at = text; *at; at++) {
        putchar(iscntrl((unsigned char)*at) ? '?' : *at);
    }
    putchar('\n');
    free(text);
}

static void print_name(const char *prefix, const configuration *c, bool with_machine) {
    char *name = configuration_describe(c);
    print_line(text_format("%s%s%s%s", prefix, name, with_machine ? " on " : "",
                           with_machine ? c->machine_label : ""));
    free(name);
}

static void compare_metric(const metric *m, const configuration *old, const configuration *new,
                           tally *totals) {
    const sample before = configuration_sample(old, m->group, m->key);
    const sample after = configuration_sample(new, m->group, m->key);
    if (before.mean == 0 || after.count == 0) {
        return;
    }
    const double change = (after.mean - before.mean) / before.mean;
    verdict found = TOO_FEW_RUNS;
    char noise[32] = "";
    if (before.count >= FEWEST_RUNS && after.count >= FEWEST_RUNS) {
        const double margin =
            fmax(sample_difference_margin(&before, &after) / before.mean, m->resolution);
        snprintf(noise, sizeof noise, "+-%.1f%%", 100 * margin);
        found = (change > 0) == m->higher_is_better ? BETTER : WORSE;
        if (fabs(change) <= margin) {
            found = WITHIN_NOISE;
        }
    }
    totals->verdicts[found]++;
    printf("  %-10s %12s -> %-12s %+8.1f%% %9s  %s\n", m->title, m->format(before.mean).text,
           m->format(after.mean).text, 100 * change, noise, verdict_names[found]);
}

static size_t count_troubled(const configuration *c) {
    size_t count = json_array_size(c->runs) - json_array_size(c->ok_runs);
    for (size_t i = 0; i < json_array_size(c->ok_runs); i++) {
        count += json_is_false(json_object_get(json_array_get(c->ok_runs, i), "sustained"));
    }
    return count;
}

static char *describe_outcomes(const configuration *c) {
    json_t *counts = must_have(json_object());
    for (size_t i = 0; i < json_array_size(c->runs); i++) {
        const json_t *run = json_array_get(c->runs, i);
        const char *status = text_at(run, "status");
        const bool behind = result_is_ok(run) && json_is_false(json_object_get(run, "sustained"));
        field_count(counts, behind ? "not-sustained" : status);
    }
    char *text = fields_describe(counts, NULL);
    json_decref(counts);
    return text;
}

static void compare_outcomes(const configuration *old, const configuration *new, tally *totals) {
    const bool worse = count_troubled(new) * json_array_size(old->runs) >
                       count_troubled(old) * json_array_size(new->runs);
    totals->failing_more += worse;
    char *before = describe_outcomes(old);
    char *after = describe_outcomes(new);
    print_line(
        text_format("  %-10s %12s -> %s%s", "runs", before, after, worse ? "  FAILS MORE" : ""));
    free(before);
    free(after);
}

static bool checksums_differ(const configuration *old, const configuration *new) {
    const json_t *before = json_array_get(old->ok_runs, 0);
    for (size_t i = 0; i < json_array_size(new->ok_runs); i++) {
        const json_t *after = json_array_get(new->ok_runs, i);
        if (json_equal(json_object_get(before, "seed"), json_object_get(after, "seed"))) {
            return strcmp(text_at(before, "checksum"), text_at(after, "checksum")) != 0;
        }
    }
    return false;
}

static void compare_pair(const configuration *old, const configuration *new, tally *totals) {
    totals->pairs++;
    if (strcmp(old->hardware, new->hardware) != 0) {
        print_line(
            text_format("  note: different machines: %s -> %s", old->hardware, new->hardware));
    }
    if (old->heap_bytes != new->heap_bytes) {
        printf("  note: different heaps: %s -> %s\n", format_size(old->heap_bytes).text,
               format_size(new->heap_bytes).text);
    }
    if (checksums_differ(old, new)) {
        puts("  note: different checksums for one seed, so the work is not the same");
    }
    compare_outcomes(old, new, totals);
    for (size_t i = 0; i < sizeof metrics / sizeof *metrics; i++) {
        compare_metric(&metrics[i], old, new, totals);
    }
    putchar('\n');
}

static void print_unpaired(const char *prefix, const dataset *data,
                           const configuration **counterparts) {
    for (size_t i = 0; i < data->count; i++) {
        if (!counterparts[i]) {
            print_name(prefix, &data->configurations[i], dataset_has_several_machines(data));
        }
    }
}

static void print_totals(const tally *totals) {
    const size_t *verdicts = totals->verdicts;
    const size_t judged = verdicts[BETTER] + verdicts[WORSE] + verdicts[WITHIN_NOISE];
    if (judged > 0) {
        printf("%zu better, %zu worse, %zu within noise, at 95%% confidence.\nIf nothing had "
               "changed, up to about %.1f of these %zu would exceed the noise by chance.\n",
               verdicts[BETTER], verdicts[WORSE], verdicts[WITHIN_NOISE], 0.05 * (double)judged,
               judged);
    }
    if (verdicts[TOO_FEW_RUNS] > 0) {
        printf("%zu not judged: each side needs %d runs that ended ok, and --runs 10 is better.\n",
               verdicts[TOO_FEW_RUNS], FEWEST_RUNS);
    }
    if (totals->failing_more > 0) {
        printf("Runs fail more often in %zu of %zu configurations.\n", totals->failing_more,
               totals->pairs);
    }
}

static int run(const command *self, int argc, const char **argv) {
    bool strict = false;
    const flag flags[] = {
        {"fail-if-worse", 0, NULL, "Exit with 1 if a figure is worse or runs fail more often",
         .is_set = &strict},
        {0},
    };
    text_list paths = {0};
    flags_parse(self, argc, argv, flags, &paths, 2, 2);
    dataset old = dataset_load(&paths.items[0], 1, false);
    dataset new = dataset_load(&paths.items[1], 1, false);
    pairing pairs = pairing_find(&old, &new);
    tally totals = {0};
    for (size_t i = 0; i < old.count; i++) {
        if (pairs.in_new[i]) {
            print_name("", &old.configurations[i], dataset_has_several_machines(&old));
            compare_pair(&old.configurations[i], pairs.in_new[i], &totals);
        }
    }
    print_unpaired("no match in NEW: ", &old, pairs.in_new);
    print_unpaired("no match in OLD: ", &new, pairs.in_old);
    if (totals.pairs == 0) {
        fail_call("%s and %s have no configuration in common: workload, parameters, transactions, "
                  "pinning, policy, options, rate, threads and heap must agree",
                  paths.items[0], paths.items[1]);
    }
    print_totals(&totals);
    pairing_free(&pairs);
    dataset_free(&old);
    dataset_free(&new);
    text_list_free(&paths);
    return strict && totals.verdicts[WORSE] + totals.failing_more > 0 ? EXIT_FAILED : EXIT_OK;
}

COMMAND(.name = "compare", .operands = "OLD NEW",
        .summary = "Say which differences between two result files exceed the noise",
        .examples = "slidegc compare before.jsonl after.jsonl\n", .run = run)
