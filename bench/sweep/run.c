/* `slidegc run`: a sweep, one fresh process after another. */
#include "cli/fail.h"
#include "cli/json.h"
#include "report/csv.h"
#include "sweep/axes.h"
#include "sweep/checksums.h"
#include "sweep/child.h"
#include "sweep/journal.h"
#include "sweep/plan.h"
#include "sweep/progress.h"
#include "sweep/setting.h"
#include "sweep/table.h"
#include "sweep/trace_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef enum output_format {
    FORMAT_TABLE,
    FORMAT_JSON,
    FORMAT_CSV
} output_format;

typedef struct run_flags {
    sweep_request request;
    char *runs, *first_run, *format, *out, *trace, *shard;
    bool resume, print_commands;
} run_flags;

/* The runs are numbered through all configurations, then through them again for each repetition,
 * so that a drift of the machine falls on all alike. */
typedef struct sweep {
    const run_flags *flags;
    inventory *known;
    json_t *configurations, *varied;
    uint64_t first_run, timeout_ns, rest_ns;
    size_t begin, end; /* the numbers of this shard's runs */
    output_format format;
    int journal;       /* -1 if there is none */
    FILE *trace;       /* may be NULL */
    json_t *finished;  /* by key, the results that --resume found */
    json_t *rows;      /* for each configuration, its results */
    json_t *checksums; /* checksums_judge's */
    progress progress;
} sweep;

static json_t *setting_of(const sweep *s, size_t number) {
    size_t count = json_array_size(s->configurations);
    return setting_for_run(json_array_get(s->configurations, number % count),
                           s->first_run + number / count);
}

static json_t *finished_result(const sweep *s, size_t number) {
    json_t *setting = setting_of(s, number);
    json_t *result = json_object_get(s->finished, text_at(setting, "key"));
    json_decref(setting);
    return result;
}

static void keep(sweep *s, size_t number, json_t *result) {
    json_array_append(json_array_get(s->rows, number % json_array_size(s->rows)), result);
}

/* A shard is a stretch of the runs, so that those which are compared mostly share a machine. */
static void choose_shard(sweep *s, size_t total) {
    size_t index = 0;
    size_t shards = 1;
    if (s->flags->shard != NULL) {
        text_list parts = {0};
        text_list_split(&parts, s->flags->shard, '/');
        if (parts.count != 2) {
            fail_call("--shard: '%s' is not of the form I/N, such as 2/8", s->flags->shard);
        }
        shards = flags_integer("--shard's N", parts.items[1], 1, MAX_RUNS);
        index = (flags_integer("--shard's I", parts.items[0], 0, shards) + shards - 1) % shards;
        text_list_free(&parts);
    }
    s->begin = (total * index + shards - 1) / shards;
    s->end = (total * (index + 1) + shards - 1) / shards;
}

static void plan(sweep *s) {
    static const sgc_option_spec formats = {"--format", .kind = SGC_OPTION_CHOICE,
                                            .choices = "table|json|csv"};
    const run_flags *flags = s->flags;
    if (flags->resume && flags->out == NULL) {
        fail_call("--resume needs --out, the file with the finished results");
    }
    if (flags->trace != NULL && flags->print_commands) {
        fail_call("--trace does not go with --print-commands: the commands would share the file");
    }
    if (flags->request.untimed && flags->request.rates.count > 0) {
        fail_call("--untimed does not go with --rate, which needs the clock");
    }
    s->format = flags->format ? (output_format)flags_value(&formats, flags->format) : FORMAT_TABLE;
    s->timeout_ns = request_timeout_ns(&flags->request);
    s->rest_ns = request_rest_ns(&flags->request);
    s->first_run =
        flags->first_run ? flags_integer("--first-run", flags->first_run, 0, MAX_RUNS) : 0;
    size_t runs = flags->runs != NULL ? flags_integer("--runs", flags->runs, 1, MAX_RUNS) : 1;
    s->known = inventory_open(&flags->request.plugins);
    s->configurations = plan_configurations(&flags->request, s->known);
    s->varied = settings_varied(s->configurations);
    if (runs * json_array_size(s->configurations) > MAX_RUNS) {
        fail_call("the sweep has more than %d runs", MAX_RUNS);
    }
    choose_shard(s, runs * json_array_size(s->configurations));
    for (size_t i = 0; i < json_array_size(s->configurations); i++) {
        json_array_append_new(s->rows, json_array());
    }
    if (flags->out != NULL && (flags->resume || !flags->print_commands)) {
        s->journal = journal_open(flags->out, flags->resume ? s->finished : NULL);
    }
    if (flags->trace != NULL) {
        if (s->journal >= 0 && journal_is_at(s->journal, flags->trace)) {
            fail_call("--trace and --out need different files");
        }
        s->trace = trace_file_open(flags->trace);
    }
}

static void add_flag(text_list *words, const char *name, const char *value) {
    if (value != NULL) {
        text_list_add(words, name);
        text_list_add(words, value);
    }
}

static void print_command(const sweep *s, size_t number) {
    json_t *setting = setting_of(s, number);
    text_list words = {0};
    text_list_add(&words, program_invocation_name);
    setting_add_command(setting, &words);
    for (size_t i = 0; i < s->known->plugins.count; i++) {
        add_flag(&words, "--plugin", s->known->plugins.items[i]);
    }
    add_flag(&words, "--min-heap", s->flags->request.min_heap);
    add_flag(&words, "--timeout", s->flags->request.timeout);
    add_flag(&words, "--rest", s->flags->request.rest);
    add_flag(&words, "--out", s->flags->out);
    add_flag(&words, "--format", "json");
    for (size_t i = 0; i < words.count; i++) {
        if (strchr(words.items[i], '\n') != NULL) {
            fail_call("a command cannot be one line if a value has a line break");
        }
        char *word = text_shell_word(words.items[i]);
        printf("%s%s", word, i + 1 < words.count ? " " : "\n");
        free(word);
    }
    text_list_free(&words);
    json_decref(setting);
}

/* Returns false if the result could not be saved, and so went to standard output. */
static bool publish(const sweep *s, const json_t *result) {
    bool saved = s->journal < 0 || journal_append(s->journal, result);
    if (!saved) {
        warn_user("cannot write to %s: %s", s->flags->out, strerror(errno));
    }
    if (s->format == FORMAT_JSON || !saved) {
        char *line = json_line(result);
        puts(line);
        fflush(stdout);
        free(line);
    }
    return saved;
}

/* Returns whether the sweep can go on. */
static bool make_run(sweep *s, size_t number) {
    json_t *setting = setting_of(s, number);
    char *title = setting_describe(setting, s->varied);
    const child_request request = {setting, &s->known->plugins, s->timeout_ns,
                                   s->trace != NULL ? (unsigned)number + 1 : 0};
    char *events = NULL;
    progress_begin_run(&s->progress, title);
    json_t *result =
        child_rest(s->rest_ns) ? child_run(&request, s->trace != NULL ? &events : NULL) : NULL;
    progress_clear();
    json_t *corrected = result != NULL ? checksums_judge(s->checksums, result, s->known) : NULL;
    bool goes_on = false;
    if (corrected != NULL) {
        goes_on = publish(s, result);
        for (size_t i = 0; i < json_array_size(corrected); i++) {
            goes_on &= publish(s, json_array_get(corrected, i));
        }
        json_decref(corrected);
        keep(s, number, result);
        progress_end_run(&s->progress, title, result);
    }
    if (events != NULL) {
        trace_file_add(s->trace, request.trace_id, title, events);
    }
    free(events);
    free(title);
    json_decref(result);
    json_decref(setting);
    return goes_on && !child_was_interrupted();
}

/* Returns whether every run ended well. */
static bool summarise(const sweep *s) {
    json_t *results = json_array();
    for (size_t i = 0; i < json_array_size(s->rows); i++) {
        json_array_extend(results, json_array_get(s->rows, i));
    }
    if (s->format == FORMAT_TABLE) {
        table_print(stdout, s->rows, s->varied);
    } else if (s->format == FORMAT_CSV) {
        csv_write_results(stdout, results);
    }
    bool all_ok = true;
    for (size_t i = 0; i < json_array_size(results); i++) {
        all_ok &= result_is_ok(json_array_get(results, i));
    }
    json_decref(results);
    return all_ok;
}

static int make_runs(sweep *s) {
    for (size_t number = s->begin; number < s->end; number++) {
        json_t *result = finished_result(s, number);
        if (result != NULL) {
            checksums_recall(s->checksums, result);
            keep(s, number, result);
        } else {
            s->progress.total++;
        }
    }
    if (s->flags->resume) {
        warn_user("%s has %zu of the %zu runs", s->flags->out,
                  s->end - s->begin - s->progress.total, s->end - s->begin);
    }
    child_catch_interruptions();
    s->progress.start_ns = sgc_now_ns();
    bool goes_on = true;
    for (size_t number = s->begin; number < s->end && goes_on; number++) {
        goes_on = finished_result(s, number) != NULL || make_run(s, number);
    }
    if (!goes_on) {
        warn_user("stopped after %zu of %zu runs%s", s->progress.done, s->progress.total,
                  s->journal >= 0 ? "; --resume runs the rest" : "");
    }
    return summarise(s) && goes_on ? EXIT_OK : EXIT_FAILED;
}

static int run_sweep(const run_flags *flags) {
    sweep s = {.flags = flags,
               .journal = -1,
               .finished = json_object(),
               .rows = json_array(),
               .checksums = json_object()};
    plan(&s);
    for (size_t number = s.begin; flags->print_commands && number < s.end; number++) {
        if (finished_result(&s, number) == NULL) {
            print_command(&s, number);
        }
    }
    int status = flags->print_commands ? EXIT_OK : make_runs(&s);
    if (s.trace != NULL) {
        fclose(s.trace);
    }
    if (s.journal >= 0) {
        close(s.journal);
    }
    json_decref(s.checksums);
    json_decref(s.rows);
    json_decref(s.finished);
    json_decref(s.varied);
    json_decref(s.configurations);
    inventory_close(s.known);
    return status;
}

static int run(const command *self, int argc, const char **argv) {
    run_flags given = {0};
    const flag flags[] = {
        SWEEP_FLAGS(given.request),
        {"heap", 0, "256M,2x", "Heap bound, or a multiple of the minimum (default 3x)",
         .values = &given.request.heaps},
        {"min-heap", 0, "SIZE", "What 1x is, for all policies (default: the live size)",
         .value = &given.request.min_heap},
        {"rate", 0, "TX_PER_S", "Open loop at this rate, over all threads",
         .values = &given.request.rates},
        {"runs", 0, "N", "Repetitions, for 95% intervals (default 1)", .value = &given.runs},
        {"first-run", 0, "N", "Number of the first repetition (default 0)",
         .value = &given.first_run},
        {"rest", 0, "TIME", "Idle before each run, while the system cleans up after the last",
         .value = &given.request.rest},
        {"untimed", 0, NULL, "Time only the whole run", .is_set = &given.request.untimed},
        {"format", 0, "table|json|csv", "Of standard output", .value = &given.format},
        {"out", 'o', "FILE", "Append each result to FILE, as JSON", .value = &given.out},
        {"trace", 0, "FILE", "Write a Chrome trace, which Perfetto opens", .value = &given.trace},
        {"resume", 0, NULL, "Run only what the --out file lacks", .is_set = &given.resume},
        {"shard", 0, "I/N", "Run only part I of N", .value = &given.shard},
        {"print-commands", 0, NULL, "Print a command for each run, and run nothing",
         .is_set = &given.print_commands},
        {0},
    };
    flags_parse(self, argc, argv, flags, &given.request.workloads, 1, SIZE_MAX);
    int status = run_sweep(&given);
    request_free(&given.request);
    char *texts[] = {given.runs, given.first_run, given.format,
                     given.out,  given.trace,     given.shard};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        free(texts[i]);
    }
    child_pass_on_interruption();
    return status;
}

COMMAND(.name = "run", .operands = "WORKLOAD...",
        .summary = "Measure workloads on policies; a list in any flag makes a sweep",
        .examples = "slidegc run warehouse --policy sliding-gen,boehm --threads 1,2,4\n"
                    "slidegc run cache --policy all --heap 1.5x,2x,3x --runs 5 --out cache.jsonl\n"
                    "slidegc run warehouse --rate 50000 --param live=1G --trace trace.json\n"
                    "slidegc run graph --policy sliding-rc --set count-bits=2,4\n",
        .run = run)
