#include "report/summary.h"

#include "cli/fail.h"
#include "report/fields.h"
#include "report/labels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    POINTS_PER_NINE = 6
};

static const struct {
    const char *name;
    double percent;
} percentiles[] = {{"p50", 50}, {"p99", 99}, {"p99.9", 99.9}, {"p99.99", 99.99}, {"max", 100}};

/* The mean and its 95% interval, in units of `unit`. NULL if there are no values. */
static json_t *mean_estimate(const sample *values, double unit) {
    if (values->count == 0) {
        return NULL;
    }
    const double margin = sample_margin(values);
    if (isnan(margin)) {
        return json_pack("{sf}", "value", values->mean / unit);
    }
    return json_pack("{sf sf sf}", "value", values->mean / unit, "low",
                     (values->mean - margin) / unit, "high", (values->mean + margin) / unit);
}

static int compare_numbers(const void *left, const void *right) {
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

/* A percentile of all runs together, between those of the best run and the worst. It is no mean,
 * so it has no t interval. Without `merged` the median of the runs stands in for it. */
static json_t *percentile_estimate(const configuration *c, const histogram *merged,
                                   const char *name, double percent) {
    double *values = must_have(calloc(json_array_size(c->ok_runs), sizeof *values));
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(c->ok_runs); i++) {
        const json_t *value = field_in(json_array_get(c->ok_runs, i), "latency_ns", name);
        if (value) {
            values[count++] = json_number_value(value);
        }
    }
    json_t *estimate = NULL;
    if (count > 0) {
        qsort(values, count, sizeof *values, compare_numbers);
        double value = (values[(count - 1) / 2] + values[count / 2]) / 2;
        if (merged) {
            value = (double)histogram_percentile(merged, percent);
        } else if (percent == 100) {
            value = values[count - 1];
        }
        estimate = count == 1 ? json_pack("{sf}", "value", value)
                              : json_pack("{sf sf sf}", "value", value, "low", values[0], "high",
                                          values[count - 1]);
    }
    free(values);
    return estimate;
}

/* A percentile's place on the chart is its number of nines: 2 for 99%, 3 for 99.9%. */
static void add_point(json_t *curve, double nines, double ns) {
    json_array_append_new(curve, json_pack("[ff]", round(nines * 1e4) / 1e4, ns));
}

/* It ends at the slowest transaction: a thousand of them say nothing about 99.99%. */
static void add_merged_curve(json_t *curve, const histogram *merged) {
    const double last = log10(fmax(2, (double)merged->count));
    add_point(curve, log10(2), (double)histogram_percentile(merged, 50));
    for (int step = POINTS_PER_NINE / 2; step < last * POINTS_PER_NINE; step++) {
        const double nines = (double)step / POINTS_PER_NINE;
        add_point(curve, nines, (double)histogram_percentile(merged, 100 - 100 / pow(10, nines)));
    }
    add_point(curve, last, (double)merged->max);
}

static void add_latency(json_t *summary, const configuration *c) {
    histogram latencies;
    const histogram *merged = configuration_latencies(c, &latencies) ? &latencies : NULL;
    json_t *points = field_ensure(summary, "latency_ns", json_object);
    json_t *curve = field_ensure(summary, "percentiles", json_array);
    json_object_set_new(summary, "merged", json_boolean(merged));
    for (size_t i = 0; i < sizeof percentiles / sizeof *percentiles; i++) {
        const double percent = percentiles[i].percent;
        json_t *estimate = percentile_estimate(c, merged, percentiles[i].name, percent);
        if (estimate && !merged && percent < 100) {
            add_point(curve, -log10(1 - percent / 100), number_at(estimate, "value"));
        }
        json_object_set_new(points, percentiles[i].name, estimate);
    }
    if (merged) {
        add_merged_curve(curve, merged);
    }
}

/* Runs list the same windows as far as their lengths allow. Only those that all have are kept. */
static json_t *utilisation_of(const configuration *c) {
    json_t *curve = must_have(json_array());
    const json_t *windows = json_object_get(json_array_get(c->ok_runs, 0), "mmu");
    for (size_t at = 0; at < json_array_size(windows); at++) {
        const double window = json_number_value(json_array_get(json_array_get(windows, at), 0));
        sample shares = {0};
        for (size_t i = 0; i < json_array_size(c->ok_runs); i++) {
            const json_t *pair =
                json_array_get(json_object_get(json_array_get(c->ok_runs, i), "mmu"), at);
            if (pair && json_number_value(json_array_get(pair, 0)) == window) {
                sample_add(&shares, json_number_value(json_array_get(pair, 1)));
            }
        }
        if (shares.count == json_array_size(c->ok_runs)) {
            json_array_append_new(curve, json_pack("[fo]", window, mean_estimate(&shares, 1)));
        }
    }
    return curve;
}

static void add_pauses(json_t *summary, const json_t *run) {
    const json_t *slowest = json_object_get(run, "slowest");
    for (size_t i = 0; i < json_array_size(slowest); i++) {
        field_count(field_ensure(summary, "causes", json_object),
                    text_at(json_array_get(slowest, i), "cause"));
    }
    json_t *pause = field_in(run, "pauses", "max_ns");
    if (json_is_number(pause) &&
        json_number_value(pause) >= number_at(summary, "longest_pause_ns")) {
        json_object_set(summary, "longest_pause_ns", pause);
    }
}

static void add_measurements(json_t *summary, const configuration *c) {
    static const char *const means[] = {"throughput", "wall_ns", "cpu_ns", "peak_rss_bytes"};
    for (size_t i = 0; i < sizeof means / sizeof *means; i++) {
        const sample values = configuration_sample(c, NULL, means[i]);
        json_object_set_new(summary, means[i], mean_estimate(&values, 1));
    }
    if (!json_is_true(json_object_get(c->setup, "untimed"))) {
        add_latency(summary, c);
    }
    json_object_set_new(summary, "utilisation", utilisation_of(c));
    for (size_t i = 0; i < json_array_size(c->ok_runs); i++) {
        const json_t *run = json_array_get(c->ok_runs, i);
        add_pauses(summary, run);
        if (json_is_false(json_object_get(run, "sustained"))) {
            field_count(summary, "unsustained_runs");
        }
        if (json_object_get(run, "checksum_disputed")) {
            field_count(summary, "disputed_runs");
        }
    }
}

static json_t *summarise_one(const configuration *c) {
    json_t *summary = must_have(
        json_pack("{ss ss ss ss sf sf ss sf sI sI si s{}}", "machine", c->machine_label, "workload",
                  c->workload, "setup", c->setup_label, "series", c->series, "rate", c->rate,
                  "threads", c->threads, "heap", c->heap_label, "heap_bytes", c->heap_bytes, "runs",
                  (json_int_t)json_array_size(c->runs), "ok_runs",
                  (json_int_t)json_array_size(c->ok_runs), "unsustained_runs", 0, "failures"));
    for (size_t i = 0; i < json_array_size(c->runs); i++) {
        const json_t *run = json_array_get(c->runs, i);
        if (!result_is_ok(run)) {
            field_count(json_object_get(summary, "failures"), text_at(run, "status"));
            json_object_set(summary, "error", field_in(run, NULL, "message"));
        }
    }
    if (json_array_size(c->ok_runs) > 0) {
        add_measurements(summary, c);
    }
    return summary;
}

/* The cost that is not plainly the collector's. A run that gives the collector all of it was
 * measured too coarsely; taking nothing off is always safe. */
static double mean_remainder(const configuration *c, const char *cost) {
    sample remainders = {0};
    for (size_t i = 0; i < json_array_size(c->ok_runs); i++) {
        const json_t *run = json_array_get(c->ok_runs, i);
        const double total = number_at(run, cost);
        const double collector = json_number_value(field_in(run, "collector", cost));
        if (total > 0) {
            sample_add(&remainders, collector < total ? total - collector : total);
        }
    }
    return remainders.mean;
}

/* Lower-bound overhead (Cai and others, 2022). What is left of a cost without the part that is
 * plainly the collector's is still no less than the cost with an ideal collector. So the least
 * such remainder over all policies and heaps is the baseline that understates overhead least. */
static void add_overhead(json_t *summaries, const dataset *data, size_t first, size_t end,
                         const char *cost, const char *name) {
    double baseline = INFINITY;
    for (size_t i = first; i < end; i++) {
        const double remainder = mean_remainder(&data->configurations[i], cost);
        if (remainder > 0) {
            baseline = fmin(baseline, remainder);
        }
    }
    for (size_t i = first; i < end && isfinite(baseline); i++) {
        const sample total = configuration_sample(&data->configurations[i], NULL, cost);
        json_object_set_new(json_array_get(summaries, i), name, mean_estimate(&total, baseline));
    }
}

json_t *summarise(const dataset *data) {
    const configuration *all = data->configurations;
    json_t *summaries = must_have(json_array());
    for (size_t first = 0, end = 0; first < data->count; first = end) {
        for (; end < data->count && same_experiment(&all[first], &all[end]); end++) {
            json_array_append_new(summaries, summarise_one(&all[end]));
        }
        /* In an open loop the rate sets the time, not the collector. */
        if (all[first].rate == 0) {
            add_overhead(summaries, data, first, end, "wall_ns", "wall_overhead");
            add_overhead(summaries, data, first, end, "cpu_ns", "cpu_overhead");
        }
    }
    return summaries;
}
