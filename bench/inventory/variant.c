#include "inventory/variant.h"

#include "cli/fail.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

const sgc_option_spec live_param = {.name = "live",
                                    .summary = "the live size, over all threads",
                                    .kind = SGC_OPTION_SIZE,
                                    .fallback = "200M",
                                    .min = 64 << 10,
                                    .max = 1ULL << 38};

typedef struct variant {
    work_descriptor descriptor;
    sgc_layout layouts[WORK_MAX_TYPES + 1];
} variant;

static bool is_plain_name(const char *name) {
    bool plain = name != NULL && isalpha((unsigned char)name[0]);
    for (; plain && *name != '\0'; name++) {
        plain = isalnum((unsigned char)*name) || *name == '-' || *name == '_';
    }
    return plain;
}

static void check_params(const work_descriptor *workload, const char *source) {
    for (size_t i = 0; workload->params != NULL && workload->params[i].name != NULL; i++) {
        const sgc_option_spec *spec = &workload->params[i];
        if (i == WORK_MAX_PARAMS) {
            fail_call("%s: %s has more than %d parameters", source, workload->name,
                      WORK_MAX_PARAMS);
        }
        if (!is_plain_name(spec->name) || strcmp(spec->name, live_param.name) == 0 ||
            spec->summary == NULL || spec->fallback == NULL || spec->kind == SGC_OPTION_TEXT ||
            (spec->kind == SGC_OPTION_CHOICE && spec->choices == NULL)) {
            fail_call("%s: parameter '%s' needs a plain name other than 'live', a summary, a "
                      "fallback, a kind other than text and, for a choice, its choices",
                      source, spec->name);
        }
        uint64_t value;
        sgc_error error;
        if (!sgc_option_parse(spec, spec->fallback, &value, &error)) {
            fail_call("%s: wrong default for %s", source, error.message);
        }
    }
}

static void check_workload(const work_descriptor *workload, const char *source) {
    if (!is_plain_name(workload->name) || workload->summary == NULL) {
        fail_call("%s: a workload needs a summary, and a name of letters, digits, '-' and '_' "
                  "that starts with a letter",
                  source);
    }
    if (workload->transact == NULL || workload->layouts == NULL) {
        fail_call("%s: workload %s is missing %s", source, workload->name,
                  workload->transact == NULL ? "the hook 'transact'" : "its layouts");
    }
    check_params(workload, source);
}

static void copy_layouts(variant *copy, const char *source) {
    const char *given = (const char *)copy->descriptor.layouts;
    size_t size = copy->descriptor.layout_size;
    for (size_t i = 0;; i++) {
        memcpy(&copy->layouts[i], given + i * size, size);
        if (copy->layouts[i].name == NULL) {
            break;
        }
        if (i == WORK_MAX_TYPES) {
            fail_call("%s: %s has more than %d types", source, copy->descriptor.name,
                      WORK_MAX_TYPES);
        }
    }
    copy->descriptor.layouts = copy->layouts;
}

work_descriptor *variant_adopt(const work_descriptor *given, const char *source) {
    if (given->version != WORK_VERSION) {
        fail_call("%s was built for another version of <slidegc/workload.h>; rebuild it", source);
    }
    if (given->size > sizeof *given || given->layout_size > sizeof(sgc_layout) ||
        given->thread_size > sizeof(work_thread)) {
        fail_call("%s was built with newer headers than those of SlideGC %s", source,
                  sgc_version());
    }
    variant *copy = must_have(calloc(1, sizeof *copy));
    memcpy(&copy->descriptor, given, given->size);
    check_workload(&copy->descriptor, source);
    copy_layouts(copy, source);
    return &copy->descriptor;
}
