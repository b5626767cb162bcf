/* From a string of options to a policy and the value of each option that it has. */
#ifndef SLIDEGC_CORE_OPTIONS_H
#define SLIDEGC_CORE_OPTIONS_H

#include <slidegc/sdk/policy.h>

typedef struct sgc_setting {
    const sgc_option_spec *spec;
    const char *text;
    uint64_t value;
} sgc_setting;

struct sgc_options {
    sgc_catalog *catalog;
    const sgc_policy *policy;
    sgc_policy_info info;  /* the policy's, with the capabilities that these options leave it */
    sgc_setting *settings; /* the common ones, then the policy's */
    size_t count;
    char *texts[2]; /* the program's and the environment's, cut up */
};

sgc_options *sgc_options_read(const char *text, sgc_error *error);
void sgc_options_free(sgc_options *options);
const sgc_setting *sgc_options_find(const sgc_options *options, const char *name);

/* The kind of barrier that the policy runs fastest with. */
const char *sgc_options_barrier(const sgc_options *options);

/* The error names the nearest policy. */
const sgc_policy *sgc_catalog_find(const sgc_catalog *catalog, const char *name, sgc_error *error);

/* Made by the build, from the files in policies/. */
extern const sgc_policy *const sgc_built_in_policies[];
extern const char *const sgc_default_policy;

/* Starts as {.word = word}, and is then shown each name. */
typedef struct sgc_suggestion {
    const char *word;
    const char *nearest;
    size_t distance;
} sgc_suggestion;

void sgc_suggest(sgc_suggestion *suggestion, const char *name);

#endif
