#include "report/runs.h"

#include "cli/fail.h"
#include "cli/text.h"
#include "report/fields.h"
#include "report/reader.h"

#include <stdlib.h>
#include <string.h>

typedef struct loader {
    json_t *runs;
    json_t *seen;   /* the runs again, by their key and times */
    json_t *causes; /* one stand-in for all slow transactions of each cause */
    size_t repeats;
} loader;

/* A sweep writes a run again when it learns that the checksum was wrong. */
static bool corrects(const json_t *correction, const json_t *original) {
    return result_has_status(correction, "wrong-checksum") && result_is_ok(original);
}

/* A run that is counted twice would narrow its intervals for nothing. */
static bool merge_with_earlier(loader *load, json_t *result) {
    if (!*text_at(result, "started")) {
        return false;
    }
    char *stamp = text_format("%s %s %.0f", text_at(result, "key"), text_at(result, "started"),
                              number_at(result, "wall_ns"));
    json_t *alike = field_ensure(load->seen, stamp, json_array);
    free(stamp);
    for (size_t i = 0; i < json_array_size(alike); i++) {
        json_t *earlier = json_array_get(alike, i);
        if (corrects(result, earlier)) {
            json_object_update(earlier, result);
            return true;
        }
        if (corrects(earlier, result) || json_equal(earlier, result)) {
            load->repeats++;
            return true;
        }
    }
    json_array_append(alike, result);
    return false;
}

/* The slowest transactions are half of a parsed result's memory, and only their causes count. */
static void keep_only_causes(loader *load, json_t *slowest) {
    for (size_t i = 0; i < json_array_size(slowest); i++) {
        json_t *cause = json_object_get(json_array_get(slowest, i), "cause");
        json_t *shared = field_ensure(load->causes, json_string_value(cause), json_object);
        json_object_set(shared, "cause", cause);
        json_array_set(slowest, i, shared);
    }
}

static bool add_run(void *context, json_t *result, sgc_error *error) {
    (void)error;
    loader *load = context;
    keep_only_causes(load, json_object_get(result, "slowest"));
    if (!merge_with_earlier(load, result)) {
        json_array_append(load->runs, result);
    }
    return true;
}

/* All that a checksum depends on. */
static char *work_of(const json_t *run) {
    return fields_identity(json_pack("[s O? f f f O?]", text_at(run, "workload"),
                                     json_object_get(run, "params"), number_at(run, "seed"),
                                     number_at(run, "threads"), number_at(run, "transactions"),
                                     field_in(run, "environment", "version")));
}

static size_t mark_minority(json_t *same_work) {
    json_t *votes = must_have(json_object());
    const size_t count = json_array_size(same_work);
    for (size_t i = 0; i < count; i++) {
        field_count(votes, text_at(json_array_get(same_work, i), "checksum"));
    }
    size_t marked = 0;
    for (size_t i = 0; i < count; i++) {
        json_t *run = json_array_get(same_work, i);
        if (2 * number_at(votes, text_at(run, "checksum")) <= (double)count) {
            json_object_set_new(run, "checksum_disputed", json_true());
            marked++;
        }
    }
    json_decref(votes);
    return marked;
}

/* A sweep compares only its own checksums, so those of shards first meet here. */
static void check_checksums(json_t *runs) {
    json_t *groups = must_have(json_object());
    for (size_t i = 0; i < json_array_size(runs); i++) {
        json_t *run = json_array_get(runs, i);
        if (result_is_ok(run)) {
            char *work = work_of(run);
            json_array_append(field_ensure(groups, work, json_array), run);
            free(work);
        }
    }
    size_t disputed = 0;
    const char *work;
    json_t *same_work;
    json_object_foreach(groups, work, same_work) {
        disputed += mark_minority(same_work);
    }
    json_decref(groups);
    if (disputed > 0) {
        warn_user("warning: runs of the same work disagree on its checksum (%zu disputed)",
                  disputed);
    }
}

json_t *runs_load(char *const *paths, size_t path_count) {
    loader load = {.runs = must_have(json_array()),
                   .seen = must_have(json_object()),
                   .causes = must_have(json_object())};
    for (size_t i = 0; i < path_count; i++) {
        sgc_error error;
        if (!results_read(paths[i], add_run, &load, NULL, &error)) {
            fail_call("%s", error.message);
        }
    }
    json_decref(load.seen);
    json_decref(load.causes);
    if (json_array_size(load.runs) == 0) {
        fail_call("no results in %s%s", paths[0], path_count > 1 ? " or the other files" : "");
    }
    if (load.repeats > 0) {
        warn_user("warning: results that were given more than once count once (%zu left out)",
                  load.repeats);
    }
    check_checksums(load.runs);
    return load.runs;
}
