#include "options/options.h"

#include <ctype.h>
#include <slidegc/placement.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_PAIRS = 256
};

typedef struct pair {
    const char *key;
    char *text;
    bool from_environment;
} pair;

typedef struct pairs {
    pair items[MAX_PAIRS];
    size_t count;
} pairs;

static char *trim(char *text) {
    while (isspace((unsigned char)*text)) {
        text++;
    }
    for (char *end = text + strlen(text); end > text && isspace((unsigned char)end[-1]);) {
        *--end = '\0';
    }
    return text;
}

/* A comma before a digit belongs to the value, as in pin=0,2,4: no key starts with a digit. */
static char *cut_pair(char *text) {
    for (char *comma = strchr(text, ','); comma != NULL; comma = strchr(comma + 1, ',')) {
        if (!isdigit((unsigned char)comma[1])) {
            *comma = '\0';
            return comma + 1;
        }
    }
    return NULL;
}

static const char *origin(bool from_environment) {
    return from_environment ? " in SLIDEGC_OPTIONS" : "";
}

static bool split(char *text, bool from_environment, pairs *found, sgc_error *error) {
    for (char *rest; text != NULL; text = rest) {
        rest = cut_pair(text);
        char *key = trim(text);
        if (*key == '\0') {
            continue;
        }
        char *equals = strchr(key, '=');
        if (equals == NULL || equals == key) {
            return sgc_fail(error, "'%s'%s is not of the form key=value", key,
                            origin(from_environment));
        }
        if (found->count == MAX_PAIRS) {
            return sgc_fail(error, "more than %d options", MAX_PAIRS);
        }
        *equals = '\0';
        found->items[found->count++] = (pair){trim(key), trim(equals + 1), from_environment};
    }
    return true;
}

static bool add_plugins(sgc_catalog *catalog, const char *files, sgc_error *error) {
    while (*files != '\0') {
        size_t length = strcspn(files, ":");
        char *file = strndup(files, length);
        bool added = file != NULL ? length == 0 || sgc_catalog_add_plugin(catalog, file, error)
                                  : sgc_fail(error, "out of memory");
        free(file);
        if (!added) {
            return false;
        }
        files += length + (files[length] == ':' ? 1 : 0);
    }
    return true;
}

static const char *policy_name(const pairs *given, bool with_environment) {
    const char *name = "auto";
    for (const pair *item = given->items; item < given->items + given->count; item++) {
        if (strcmp(item->key, "policy") == 0 && (with_environment || !item->from_environment)) {
            name = item->text;
        }
    }
    return strcmp(name, "auto") == 0 ? sgc_default_policy : name;
}

static bool declares(const sgc_policy_info *policy, const char *key) {
    for (const sgc_option_spec *spec = policy->options; spec != NULL && spec->name != NULL;
         spec++) {
        if (strcmp(spec->name, key) == 0) {
            return true;
        }
    }
    return false;
}

static bool add_defaults(sgc_options *options, const sgc_option_spec *spec, sgc_error *error) {
    for (; spec != NULL && spec->name != NULL; spec++) {
        sgc_setting *grown = realloc(options->settings, (options->count + 1) * sizeof *grown);
        if (grown == NULL) {
            return sgc_fail(error, "out of memory");
        }
        options->settings = grown;
        sgc_setting *setting = &grown[options->count++];
        *setting = (sgc_setting){.spec = spec, .text = spec->fallback};
        if (!sgc_option_parse(spec, setting->text, &setting->value, error)) {
            return false;
        }
    }
    return true;
}

static bool refuse_key(const sgc_options *options, const pair *item, sgc_error *error) {
    sgc_suggestion suggestion = {.word = item->key};
    for (size_t i = 0; i < options->count; i++) {
        sgc_suggest(&suggestion, options->settings[i].spec->name);
    }
    char elsewhere[128] = "";
    const sgc_policy_info *other;
    for (size_t i = 0; (other = sgc_catalog_policy(options->catalog, i)) != NULL; i++) {
        if (declares(other, item->key)) {
            snprintf(elsewhere, sizeof elsewhere, " (it is an option of %s)", other->name);
        }
    }
    return sgc_fail(error, "unknown option '%s'%s for policy %s%s; did you mean '%s'?", item->key,
                    origin(item->from_environment), options->policy->info.name, elsewhere,
                    suggestion.nearest);
}

static bool apply(sgc_options *options, const pairs *given, sgc_error *error) {
    const sgc_policy *intended =
        sgc_catalog_find(options->catalog, policy_name(given, false), NULL);
    for (const pair *item = given->items; item < given->items + given->count; item++) {
        sgc_setting *setting = (sgc_setting *)sgc_options_find(options, item->key);
        if (setting != NULL) {
            setting->text = item->text;
            sgc_error cause;
            if (!sgc_option_parse(setting->spec, item->text, &setting->value, &cause)) {
                return sgc_fail(error, "%s%s", item->from_environment ? "SLIDEGC_OPTIONS: " : "",
                                cause.message);
            }
        } else if (item->from_environment || intended == NULL ||
                   !declares(&intended->info, item->key)) {
            /* The options of a policy that the environment replaced go with it. */
            return refuse_key(options, item, error);
        }
    }
    ((sgc_setting *)sgc_options_find(options, "policy"))->text = options->policy->info.name;
    return true;
}

static bool fill(sgc_options *options, const char *text, sgc_error *error) {
    const char *sources[] = {text, secure_getenv("SLIDEGC_OPTIONS")};
    pairs given = {.count = 0};
    for (size_t i = 0; i < 2; i++) {
        options->texts[i] = strdup(sources[i] != NULL ? sources[i] : "");
        if (options->texts[i] == NULL) {
            return sgc_fail(error, "out of memory");
        }
        if (!split(options->texts[i], i == 1, &given, error)) {
            return false;
        }
    }
    options->catalog = sgc_catalog_open(error);
    if (options->catalog == NULL) {
        return false;
    }
    for (const pair *item = given.items; item < given.items + given.count; item++) {
        if (strcmp(item->key, "plugin") == 0 && !add_plugins(options->catalog, item->text, error)) {
            return false;
        }
    }
    sgc_error cause;
    const char *name = policy_name(&given, true);
    options->policy = sgc_catalog_find(options->catalog, name, &cause);
    if (options->policy == NULL) {
        return sgc_fail(error, "%s%s",
                        name != policy_name(&given, false) ? "SLIDEGC_OPTIONS: " : "",
                        cause.message);
    }
    return add_defaults(options, sgc_common_options(), error) &&
           add_defaults(options, options->policy->info.options, error) &&
           apply(options, &given, error) &&
           (options->policy->check_options == NULL ||
            options->policy->check_options(options, error));
}

sgc_options *sgc_options_read(const char *text, sgc_error *error) {
    sgc_options *options = calloc(1, sizeof *options);
    if (options == NULL) {
        sgc_fail(error, "out of memory");
    } else if (!fill(options, text, error) || options->policy == NULL) {
        sgc_options_free(options);
        options = NULL;
    } else {
        options->info = options->policy->info;
        if (options->policy->lost_capabilities != NULL) {
            options->info.capabilities &= ~options->policy->lost_capabilities(options);
        }
    }
    return options;
}

void sgc_options_free(sgc_options *options) {
    sgc_catalog_close(options->catalog);
    free(options->settings);
    free(options->texts[0]);
    free(options->texts[1]);
    free(options);
}

const sgc_setting *sgc_options_find(const sgc_options *options, const char *name) {
    for (size_t i = 0; i < options->count; i++) {
        if (strcmp(options->settings[i].spec->name, name) == 0) {
            return &options->settings[i];
        }
    }
    return NULL;
}

static const sgc_setting *require(const sgc_options *options, const char *name) {
    const sgc_setting *setting = sgc_options_find(options, name);
    if (setting == NULL) {
        sgc_fatal("policy %s reads the option '%s', which it does not declare",
                  options->policy->info.name, name);
    }
    return setting;
}

uint64_t sgc_option(const sgc_options *options, const char *name) {
    return require(options, name)->value;
}

const char *sgc_option_text(const sgc_options *options, const char *name) {
    return require(options, name)->text;
}

const char *sgc_options_barrier(const sgc_options *options) {
    const sgc_policy *policy = options->policy;
    const char *name =
        policy->choose_barrier != NULL ? policy->choose_barrier(options) : policy->barrier;
    return name != NULL ? name : "tag";
}

bool sgc_options_check(const char *options, char *barrier, size_t barrier_size, sgc_error *error) {
    sgc_options *read = sgc_options_read(options, error);
    if (read == NULL) {
        return false;
    }
    if (barrier != NULL) {
        snprintf(barrier, barrier_size, "%s", sgc_options_barrier(read));
    }
    /* Only the machine can say whether its CPUs are the ones named. */
    sgc_placement *placement = sgc_placement_create(sgc_option_text(read, "pin"), 0, error);
    if (placement != NULL) {
        sgc_placement_destroy(placement);
    }
    sgc_options_free(read);
    return placement != NULL;
}

bool sgc_options_capabilities(const char *options, unsigned *capabilities, sgc_error *error) {
    sgc_options *read = sgc_options_read(options, error);
    if (read == NULL) {
        return false;
    }
    *capabilities = read->info.capabilities;
    sgc_options_free(read);
    return true;
}
