/* What policies say of themselves, and the parsing of options, for tools that list or check them
 * without creating a heap. */
#ifndef SLIDEGC_CATALOG_H
#define SLIDEGC_CATALOG_H

#include <slidegc/base.h>

typedef enum sgc_option_kind {
    SGC_OPTION_INTEGER,
    SGC_OPTION_SIZE,     /* 512M, 512MiB, 0.5G; in bytes */
    SGC_OPTION_DURATION, /* 500us, 10ms, 1.5s; in nanoseconds */
    SGC_OPTION_FLAG,     /* 0 or 1; also off, on, false, true, no, yes */
    SGC_OPTION_CHOICE,   /* one of `choices`; its value is its position */
    SGC_OPTION_TEXT,
} sgc_option_kind;

/* Lists of these end with an entry that has no name. */
typedef struct sgc_option_spec {
    const char *name;
    const char *summary;
    sgc_option_kind kind;
    const char *fallback; /* the default, as a user would write it; "auto" has the value 0 */
    uint64_t min, max;    /* a `max` of 0 is no bound */
    const char *choices;  /* "slot|object" */
    const void *reserved[2];
} sgc_option_spec;

typedef struct sgc_counter_spec {
    const char *name;
    const char *summary;
    bool is_level; /* a current amount or a peak; the others only grow, and can be subtracted */
    const void *reserved[2];
} sgc_counter_spec;

enum {
    SGC_RECLAIMS = 1 << 0,        /* frees garbage at all */
    SGC_RECLAIMS_CYCLES = 1 << 1, /* sgc_collect frees cyclic garbage too */
    SGC_MOVES = 1 << 2,           /* objects may change their address */
    SGC_CONCURRENT = 1 << 3,      /* a collector thread works while the mutators run */
    SGC_ON_THE_FLY = 1 << 4,      /* never stops all threads at once */
};

typedef struct sgc_policy_info {
    const char *name;
    const char *summary;
    unsigned capabilities;
    const sgc_option_spec *options;   /* its own; may be NULL */
    const sgc_counter_spec *counters; /* its own; may be NULL */
    const void *reserved[3];
} sgc_policy_info;

/* The built-in policies, and those of the plug-ins that were added. */
typedef struct sgc_catalog sgc_catalog;

SGC_API sgc_catalog *sgc_catalog_open(sgc_error *error);
SGC_API bool sgc_catalog_add_plugin(sgc_catalog *catalog, const char *file, sgc_error *error);
SGC_API void sgc_catalog_close(sgc_catalog *catalog);

/* By index from 0; NULL past the last. */
SGC_API const sgc_policy_info *sgc_catalog_policy(const sgc_catalog *catalog, size_t index);

/* The options and counters that every heap has. */
SGC_API const sgc_option_spec *sgc_common_options(void);
SGC_API const sgc_counter_spec *sgc_common_counters(void);

/* Checks `options` as sgc_heap_create would, and writes the name of the kind of barrier that they
 * run fastest with. `barrier` may be NULL. */
SGC_API bool sgc_options_check(const char *options, char *barrier, size_t barrier_size,
                               sgc_error *error);

/* What the policy that `options` choose can do with them, which may be less than it lists. */
SGC_API bool sgc_options_capabilities(const char *options, unsigned *capabilities,
                                      sgc_error *error);

/* Reads `text` as a value of `spec`. The error names the option and its range or choices. */
SGC_API bool sgc_option_parse(const sgc_option_spec *spec, const char *text, uint64_t *value,
                              sgc_error *error);

/* The one of `names` that is the fewest edits from `word`; NULL if there are none. */
SGC_API const char *sgc_nearest_name(const char *word, const char *const *names, size_t count);

SGC_API const char *sgc_version(void);

#endif
