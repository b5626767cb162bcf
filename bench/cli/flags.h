/* A command's flags, read by popt. A wrong call ends the process with EXIT_WRONG_CALL. */
#ifndef BENCH_CLI_FLAGS_H
#define BENCH_CLI_FLAGS_H

#include "cli/command.h"
#include "cli/text.h"

#include <slidegc/catalog.h>

/* Lists of these end with an entry that has no name. Set one of the last three members. */
typedef struct flag {
    const char *name;       /* without the dashes */
    char letter;            /* of its short form, or 0 */
    const char *value_name; /* "FILE"; NULL for a flag that takes no value */
    const char *help;
    bool *is_set;
    char **value;      /* the last value given, for the caller to free; starts as NULL */
    text_list *values; /* every value given */
} flag;

/* Reads the flags, and adds the other words to `operands`, of which there must be from `min` to
 * `max`. `operands` may be NULL if `max` is 0. --help prints the help and exits. */
void flags_parse(const command *self, int argc, const char **argv, const flag *flags,
                 text_list *operands, size_t min, size_t max);

/* `text` as a value of `spec`, whose name ("--threads") and range go into the error. */
uint64_t flags_value(const sgc_option_spec *spec, const char *text);
uint64_t flags_integer(const char *name, const char *text, uint64_t min, uint64_t max);

/* --format for a command with a table and a JSON form. `text` is its value, or NULL. */
#define FORMAT_FLAG(text) \
    { "format", 0, "table|json", "Of standard output; JSON is one object a line", .value = &(text) }
bool flags_want_json(const char *text);

#endif
