/* `slidegc minheap`: the smallest heap in which a run ends well, by bisection. */
#include "cli/fail.h"
#include "cli/grid.h"
#include "cli/json.h"
#include "cli/units.h"
#include "sweep/child.h"
#include "sweep/plan.h"
#include "sweep/setting.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    STEP_BYTES = 64 << 10,
    PRECISION = 50,     /* to within one part in this many */
    PATIENCE = 20,      /* a run may take this many times as long as the first that ended well */
    GRACE_SECONDS = 10, /* and this much more */
};

typedef struct search {
    json_t *setting;
    const inventory *known;
    uint64_t timeout_ns;
    uint64_t too_small, enough; /* `enough` is 0 until a run ends well */
    bool timed_out;             /* the last run that was too small */
    const char *failure;        /* a status that ended the search */
} search;

/* A timeout counts as too small: near its minimum, a collector may do little but collect. */
static void try_size(search *s, uint64_t bytes) {
    put_integer(s->setting, "heap_bytes", bytes);
    uint64_t start = sgc_now_ns();
    json_t *result =
        child_run(&(child_request){s->setting, &s->known->plugins, s->timeout_ns, 0}, NULL);
    const char *status = text_at(result, "status");
    if (result_is_ok(result)) {
        s->enough = bytes;
        if (s->timeout_ns == 0) {
            s->timeout_ns = PATIENCE * (sgc_now_ns() - start) + GRACE_SECONDS * 1000000000ULL;
        }
    } else if (strcmp(status, "out-of-memory") == 0 || strcmp(status, "timeout") == 0) {
        s->too_small = bytes;
        s->timed_out = result_has_status(result, "timeout");
    } else {
        s->failure = strcmp(status, "wrong-checksum") == 0 ? "wrong-checksum" : "crashed";
    }
    if (result != NULL) {
        char *title = setting_describe(s->setting, NULL);
        fprintf(stderr, "%s: %s%s%s\n", title, status, s->failure != NULL ? ": " : "",
                s->failure != NULL ? text_at(result, "message") : "");
        free(title);
    }
    json_decref(result);
}

static uint64_t whole_steps(uint64_t bytes) {
    return (bytes + STEP_BYTES - 1) / STEP_BYTES * STEP_BYTES;
}

static void find_minimum(search *s) {
    uint64_t memory = (uint64_t)(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
    for (uint64_t bytes = whole_steps(2 * setting_live_bytes(s->setting));
         s->enough == 0 && s->failure == NULL; bytes *= 2) {
        if (bytes > memory) {
            s->failure = s->timed_out ? "timeout" : "out-of-memory";
        } else {
            try_size(s, bytes);
        }
    }
    while (s->failure == NULL && s->enough - s->too_small > STEP_BYTES &&
           s->enough - s->too_small > s->enough / PRECISION) {
        try_size(s, whole_steps((s->too_small + s->enough) / 2));
    }
}

static void add_row(text_list *cells, const json_t *found, const char *variant) {
    uint64_t bytes = integer_at(found, "min_heap_bytes");
    text_list_add(cells, text_at(found, "workload"));
    text_list_addf(cells, "%s%s%s", text_at(found, "policy"), variant[0] ? " " : "", variant);
    text_list_addf(cells, "%" PRIu64, integer_at(found, "threads"));
    text_list_add(cells, units_size(setting_live_bytes(found)).text);
    if (result_is_ok(found)) {
        /* Exact, so that it can be given to --heap or --min-heap. */
        bool is_whole = bytes % (1 << 20) == 0;
        text_list_addf(cells, "%" PRIu64 "%s", bytes >> (is_whole ? 20 : 10), is_whole ? "M" : "K");
        text_list_addf(cells, "%.2f", (double)bytes / (double)setting_live_bytes(found));
    } else {
        text_list_add(cells, text_at(found, "status"));
        text_list_add(cells, "-");
    }
}

/* The configuration with `min_heap_bytes` and `status` in place of its heap. */
static json_t *search_one(const json_t *configuration, const inventory *known,
                          uint64_t timeout_ns) {
    search s = {json_copy((json_t *)configuration), known, .timeout_ns = timeout_ns};
    find_minimum(&s);
    json_object_del(s.setting, "heap_bytes");
    json_object_del(s.setting, "heap_multiple");
    put_integer(s.setting, "min_heap_bytes", s.failure == NULL ? s.enough : 0);
    put_text(s.setting, "status", s.failure == NULL ? "ok" : s.failure);
    return s.setting;
}

static int search_all(const sweep_request *request, bool as_json) {
    inventory *known = inventory_open(&request->plugins);
    json_t *configurations = plan_configurations(request, known);
    json_t *varied = settings_varied(configurations);
    uint64_t timeout_ns = request_timeout_ns(request);
    text_list cells = {0};
    text_list_split(&cells, "workload,policy,threads,live,min heap,times live", ',');
    int status = EXIT_OK;
    size_t searched = 0;
    for (size_t i = 0; i < json_array_size(configurations); i++) {
        const json_t *configuration = json_array_get(configurations, i);
        const baseline *plain = baseline_named(text_at(configuration, "policy"));
        if (plain != NULL && !plain->is_bounded) {
            warn_user("%s has no heap bound, and so no minimum", plain->info.name);
            continue;
        }
        json_t *found = search_one(configuration, known, timeout_ns);
        char *text = as_json ? json_line(found) : setting_variant(configuration, varied);
        if (as_json) {
            puts(text);
            fflush(stdout);
        } else {
            add_row(&cells, found, text);
        }
        status = result_is_ok(found) ? status : EXIT_FAILED;
        searched++;
        free(text);
        json_decref(found);
    }
    if (!as_json && searched > 0) {
        grid_print(stdout, &cells, "llrrrr");
    }
    text_list_free(&cells);
    json_decref(varied);
    json_decref(configurations);
    inventory_close(known);
    return searched > 0 ? status : EXIT_WRONG_CALL;
}

static int minheap(const command *self, int argc, const char **argv) {
    sweep_request request = {0};
    char *format = NULL;
    const flag flags[] = {
        SWEEP_FLAGS(request),
        FORMAT_FLAG(format),
        {0},
    };
    flags_parse(self, argc, argv, flags, &request.workloads, 1, SIZE_MAX);
    int status = search_all(&request, flags_want_json(format));
    request_free(&request);
    free(format);
    return status;
}

COMMAND(.name = "minheap", .operands = "WORKLOAD...",
        .summary = "Find the smallest heap in which a workload runs",
        .examples = "slidegc minheap warehouse --policy mark-sweep,sliding-gen\n"
                    "slidegc minheap trees --policy boehm --param live=32M --format json\n",
        .run = minheap)
