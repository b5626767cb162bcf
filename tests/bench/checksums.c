/* checksums record|compare FILE POLICY THREADS WORKLOADS: runs the workloads on the policy, in a
 * heap small enough for it to collect. The results go to FILE, or must have the checksums of those
 * in it. */
#include "shell.h"

#include <slidegc/catalog.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool reclaims(const char *name) {
    sgc_catalog *catalog = sgc_catalog_open(NULL);
    const sgc_policy_info *policy;
    bool frees = true;
    for (size_t i = 0; (policy = sgc_catalog_policy(catalog, i)) != NULL; i++) {
        frees &= strcmp(policy->name, name) != 0 || (policy->capabilities & SGC_RECLAIMS) != 0;
    }
    sgc_catalog_close(catalog);
    return frees;
}

static json_t *recorded_in(const char *file) {
    return json_incref(shell("cat '%s'", file)->lines);
}

static bool record(const char *file, const shell_outcome *run) {
    FILE *out = fopen(file, "we");
    if (out == NULL) {
        return false;
    }
    bool written = fputs(run->out, out) >= 0;
    return fclose(out) == 0 && written;
}

static bool has_same_checksums(const json_t *references, const json_t *results) {
    bool same = json_array_size(references) == json_array_size(results);
    for (size_t i = 0; same && i < json_array_size(results); i++) {
        const json_t *result = json_array_get(results, i);
        const char *expected = text_at(json_array_get(references, i), "checksum");
        same = strcmp(text_at(result, "checksum"), expected) == 0;
        if (!same) {
            fprintf(stderr, "%s on %.0f threads has the checksum %s, not %s\n",
                    text_at(result, "workload"), number_at(result, "threads"),
                    text_at(result, "checksum"), expected);
        }
    }
    return same;
}

static bool has_collected(const json_t *results) {
    for (size_t i = 0; i < json_array_size(results); i++) {
        if (figure_of(json_array_get(results, i), "counters.collections") > 0) {
            return true;
        }
    }
    fputs("no run had a collection\n", stderr);
    return false;
}

int main(int argc, char **argv) {
    if (argc != 6) {
        return EXIT_FAILURE;
    }
    bool records = strcmp(argv[1], "record") == 0;
    const char *file = argv[2];
    const char *policy = argv[3];
    const char *threads = argv[4];
    bool collects = strcmp(policy, "malloc") != 0 && reclaims(policy);
    /* Each thread holds some blocks of each size. */
    bool is_crowded = strcmp(threads, "64") == 0;
    const char *heap = is_crowded ? "96M" : "16M";

    shell_enter_folder();
    json_t *references = records ? NULL : recorded_in(file);
    const shell_outcome *run =
        shell("slidegc run %s --policy %s --threads %s --heap %s --param live=2M --pin none "
              "--transactions 6000 --timeout 60s --format json",
              argv[5], policy, threads, collects ? heap : "1G");
    fputs(run->err, stderr);
    bool passed = run->status == 0 && json_array_size(run->lines) > 0 &&
                  (records ? record(file, run) : has_same_checksums(references, run->lines)) &&
                  (!collects || is_crowded || has_collected(run->lines));
    json_decref(references);
    shell_leave_folder();
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
