/* `slidegc barriers`: six write barriers beside none, after Blackburn and McKinley, "In or Out?
 * Putting Write Barriers in Their Place" (2002). */
#include "barriers/study.h"

#include "barriers/compile.h"
#include "cli/fail.h"
#include "cli/json.h"
#include "sweep/axes.h"
#include "sweep/child.h"
#include "sweep/plan.h"
#include "sweep/progress.h"
#include "sweep/setting.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    const char *kind, *barrier, *placement;
} variants[STUDY_BUILDS] = {
    {"none", "none", NULL},
    {"slot-inline", "slot", "inline"},
    {"slot-partial", "slot", "partial"},
    {"slot-call", "slot", "call"},
    {"object-inline", "object", "inline"},
    {"object-partial", "object", "partial"},
    {"object-call", "object", "call"},
};

static const char *const varied_options[] = {"barrier", "placement", "count-stores"};

enum {
    COUNTING_RUNS = 2 /* one for the slot barrier and one for the object barrier */
};

typedef struct study {
    sweep_request request;
    char *compiler, *source;
    bool as_json;
    size_t runs;
    inventory *known;
    json_t *varied;
    progress progress;
} study;

static json_t *with_option(const json_t *configuration, const char *name, const char *value) {
    json_t *changed = json_deep_copy(configuration);
    put_text(json_object_get(changed, "set"), name, value);
    return changed;
}

/* A run that does not end well ends the study, whose table would mean nothing without it. */
static json_t *run_once(study *s, const json_t *configuration, size_t number, json_t **checksum) {
    json_t *setting = setting_for_run(configuration, number);
    char *title = setting_describe(setting, s->varied);
    progress_begin_run(&s->progress, title);
    json_t *result = child_run(
        &(child_request){setting, &s->known->plugins, request_timeout_ns(&s->request), 0}, NULL);
    progress_clear();
    if (!result_is_ok(result)) {
        fail_work("%s: %s: %s", title, text_at(result, "status"), text_at(result, "message"));
    }
    if (*checksum == NULL) {
        *checksum = json_incref(json_object_get(result, "checksum"));
    } else if (!json_equal(*checksum, json_object_get(result, "checksum"))) {
        fail_work("%s: its checksum differs from that of the build with no barrier", title);
    }
    progress_end_run(&s->progress, title, result);
    free(title);
    json_decref(setting);
    return result;
}

static void time_build(study *s, build_figures *build, const char *source, json_t **checksum) {
    compile_cost cost =
        compile_for_barrier(s->compiler != NULL ? s->compiler : "cc -O3", source, build->kind);
    build->code_bytes = cost.code_bytes;
    sample_add(&build->compile_ns, (double)cost.cpu_ns);

    json_t *result = run_once(s, build->configuration, build->mutator_ns.count, checksum);
    if (strcmp(text_at(result, "barrier"), build->kind) != 0) {
        fail_work("%s was not compiled for the barrier %s", text_at(result, "workload"),
                  build->kind);
    }
    double stopped = number_at(json_object_get(result, "collector"), "wall_ns");
    sample_add(&build->mutator_ns, number_at(result, "wall_ns") - stopped);
    sample_add(&build->collector_ns, stopped);
    json_decref(result);
}

/* Counting would slow the stores, so it has runs of its own. Placement changes no count. */
static void count_stores(study *s, build_figures *builds, json_t **checksum) {
    for (size_t i = 1; i < STUDY_BUILDS; i++) {
        if (strcmp(variants[i].barrier, variants[i - 1].barrier) == 0) {
            builds[i].stores = builds[i - 1].stores;
            builds[i].slow_paths = builds[i - 1].slow_paths;
            continue;
        }
        json_t *counting = with_option(builds[i].configuration, "count-stores", "1");
        json_t *result = run_once(s, counting, 0, checksum);
        builds[i].stores = integer_at(json_object_get(result, "counters"), "stores");
        builds[i].slow_paths =
            integer_at(json_object_get(result, "counters"), "barrier_slow_paths");
        json_decref(result);
        json_decref(counting);
    }
}

static char *source_for(const study *s, const json_t *configuration) {
    const char *workload = text_at(configuration, "workload");
    char *source = s->source != NULL ? text_format("%s", s->source) : compile_source_of(workload);
    if (source == NULL) {
        fail_call("the source of workload %s is not installed; name it with --source", workload);
    }
    return source;
}

static void study_one(study *s, const json_t *configuration) {
    build_figures builds[STUDY_BUILDS] = {0};
    for (size_t i = 0; i < STUDY_BUILDS; i++) {
        builds[i].kind = variants[i].kind;
        builds[i].configuration = with_option(configuration, "barrier", variants[i].barrier);
        if (variants[i].placement != NULL) {
            put_text(json_object_get(builds[i].configuration, "set"), "placement",
                     variants[i].placement);
        }
    }
    char *source = source_for(s, configuration);
    json_t *checksum = NULL;
    /* Interleaved, so that a drift of the machine falls on all alike. */
    for (size_t number = 0; number < s->runs * STUDY_BUILDS; number++) {
        time_build(s, &builds[number % STUDY_BUILDS], source, &checksum);
    }
    count_stores(s, builds, &checksum);
    progress_clear();
    if (s->as_json) {
        study_print_json(builds);
    } else {
        char *title = setting_describe(configuration, s->varied);
        puts(title);
        free(title);
        study_print_table(builds);
    }
    fflush(stdout);

    json_decref(checksum);
    free(source);
    for (size_t i = 0; i < STUDY_BUILDS; i++) {
        json_decref(builds[i].configuration);
    }
}

static bool has_option(const sgc_policy_info *policy, const char *name) {
    const sgc_option_spec *spec = policy->options;
    while (spec != NULL && spec->name != NULL && strcmp(spec->name, name) != 0) {
        spec++;
    }
    return spec != NULL && spec->name != NULL;
}

static void check_configuration(const study *s, const json_t *configuration) {
    const sgc_policy_info *policy = inventory_policy(s->known, text_at(configuration, "policy"));
    for (size_t i = 0; i < sizeof varied_options / sizeof *varied_options; i++) {
        if (!has_option(policy, varied_options[i])) {
            fail_call("policy %s has no option '%s'; gen-appel, gen-fixed and ms-hybrid do",
                      policy->name, varied_options[i]);
        }
        if (json_object_get(json_object_get(configuration, "set"), varied_options[i]) != NULL) {
            fail_call("--set %s: the study sets that option itself", varied_options[i]);
        }
    }
    free(source_for(s, configuration));
}

static void study_all(study *s) {
    if (s->request.workloads.count == 0) {
        text_list_add(&s->request.workloads, "warehouse");
    }
    if (s->request.policies.count == 0) {
        text_list_add(&s->request.policies, "gen-appel");
    }
    s->known = inventory_open(&s->request.plugins);
    json_t *configurations = plan_configurations(&s->request, s->known);
    size_t count = json_array_size(configurations);
    for (size_t i = 0; i < count; i++) {
        check_configuration(s, json_array_get(configurations, i));
    }
    s->varied = settings_varied(configurations);
    s->progress = (progress){.total = count * (s->runs * STUDY_BUILDS + COUNTING_RUNS),
                             .start_ns = sgc_now_ns()};
    for (size_t i = 0; i < count; i++) {
        fputs(i > 0 && !s->as_json ? "\n" : "", stdout);
        study_one(s, json_array_get(configurations, i));
    }
    json_decref(s->varied);
    json_decref(configurations);
    inventory_close(s->known);
}

static int barriers(const command *self, int argc, const char **argv) {
    /* Reading the clock for each transaction would cost more than the barriers differ. */
    study s = {.request.untimed = true};
    char *runs = NULL;
    char *format = NULL;
    const flag flags[] = {
        SWEEP_FLAGS(s.request),
        {"heap", 0, "256M,2x", "Heap bound, or a multiple of the live size (default 3x)",
         .values = &s.request.heaps},
        {"runs", 0, "N", "Runs and compilations of each build (default 3)", .value = &runs},
        {"compiler", 0, "COMMAND", "With its flags (default 'cc -O3')", .value = &s.compiler},
        {"source", 0, "FILE", "Compile this in place of the workload", .value = &s.source},
        FORMAT_FLAG(format),
        {0},
    };
    flags_parse(self, argc, argv, flags, &s.request.workloads, 0, SIZE_MAX);
    s.runs = runs != NULL ? flags_integer("--runs", runs, 1, MAX_RUNS) : 3;
    s.as_json = flags_want_json(format);
    study_all(&s);
    request_free(&s.request);
    free(s.compiler);
    free(s.source);
    free(runs);
    free(format);
    return EXIT_OK;
}

COMMAND(.name = "barriers", .operands = "[WORKLOAD...]",
        .summary = "Compare six write barriers in mutator time, code size and compile time",
        .examples = "slidegc barriers\n"
                    "slidegc barriers graph trees --policy ms-hybrid --param live=50M --runs 5\n"
                    "slidegc barriers --compiler 'clang -O2' --format json\n",
        .run = barriers)
