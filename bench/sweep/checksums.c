#include "sweep/checksums.h"

#include "cli/fail.h"
#include "cli/json.h"
#include "sweep/child.h"
#include "sweep/setting.h"

#include <stdlib.h>
#include <string.h>

static const char referee[] = "mark-sweep";

enum {
    REFEREE_ROOM_PER_THREAD = 4 << 20
};

/* A group has its `results`, the `checksum` to expect, its `source`, and whether it is `decided`.
 */
static json_t *group_of(json_t *groups, const json_t *result) {
    json_t *work =
        json_pack("[OOOOO]", json_object_get(result, "workload"), json_object_get(result, "params"),
                  json_object_get(result, "seed"), json_object_get(result, "threads"),
                  json_object_get(result, "transactions"));
    char *name = work != NULL ? json_line(work) : text_format("%s", text_at(result, "key"));
    if (json_object_get(groups, name) == NULL) {
        json_object_set_new(groups, name,
                            json_pack("{s[] ss ss}", "results", "checksum",
                                      text_at(result, "checksum"), "source",
                                      text_at(result, "policy")));
    }
    json_t *group = json_object_get(groups, name);
    free(name);
    json_decref(work);
    return group;
}

static bool agrees(const json_t *group, const json_t *result) {
    return strcmp(text_at(group, "checksum"), text_at(result, "checksum")) == 0;
}

static void mark_wrong(const json_t *group, json_t *result) {
    put_text(result, "status", "wrong-checksum");
    json_object_set_new(result, "message",
                        json_sprintf("the checksum is %s, but %s gives %s",
                                     text_at(result, "checksum"), text_at(group, "source"),
                                     text_at(group, "checksum")));
}

/* Returns false after an interruption. */
static bool ask_referee(json_t *group, const json_t *result, const inventory *known) {
    json_t *setting =
        json_pack("{ss s{} ss sb}", "policy", referee, "set", "pin", "none", "untimed", true);
    static const char *const same[] = {"workload", "params", "seed", "threads", "transactions"};
    for (size_t i = 0; i < sizeof same / sizeof *same; i++) {
        json_object_set(setting, same[i], json_object_get(result, same[i]));
    }
    put_integer(setting, "heap_bytes",
                4 * setting_live_bytes(result) +
                    (integer_at(result, "threads") + 8) * REFEREE_ROOM_PER_THREAD);
    json_t *verdict =
        child_run(&(child_request){.setting = setting, .plugins = &known->plugins}, NULL);
    json_object_set_new(group, "decided", json_true());
    if (result_is_ok(verdict)) {
        put_text(group, "checksum", text_at(verdict, "checksum"));
        put_text(group, "source", referee);
    } else if (verdict != NULL) {
        warn_user("%s could not confirm the checksum: %s", referee, text_at(verdict, "message"));
    }
    bool answered = verdict != NULL;
    json_decref(verdict);
    json_decref(setting);
    return answered;
}

static void correct_earlier(const json_t *group, json_t *corrected) {
    const json_t *results = json_object_get(group, "results");
    for (size_t i = 0; i < json_array_size(results); i++) {
        json_t *earlier = json_array_get(results, i);
        if (!agrees(group, earlier)) {
            mark_wrong(group, earlier);
            json_array_append(corrected, earlier);
            char *title = setting_describe(earlier, NULL);
            warn_user("the earlier run of %s was wrong: %s", title, text_at(earlier, "message"));
            free(title);
        }
    }
}

json_t *checksums_judge(json_t *groups, json_t *result, const inventory *known) {
    json_t *corrected = json_array();
    if (!result_is_ok(result)) {
        return corrected;
    }
    json_t *group = group_of(groups, result);
    json_t *results = json_object_get(group, "results");
    bool is_lone_plugin = json_array_size(results) == 0 &&
                          inventory_is_plugin_policy(known, text_at(result, "policy"));
    if (json_object_get(group, "decided") == NULL && (is_lone_plugin || !agrees(group, result))) {
        if (!ask_referee(group, result, known)) {
            json_decref(corrected);
            return NULL;
        }
        correct_earlier(group, corrected);
    }
    if (!agrees(group, result)) {
        mark_wrong(group, result);
    }
    json_array_append(results, result);
    return corrected;
}

void checksums_recall(json_t *groups, json_t *result) {
    if (result_is_ok(result)) {
        json_array_append(json_object_get(group_of(groups, result), "results"), result);
    }
}
