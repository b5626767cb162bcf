/* Short forms for Jansson. A missing key reads as 0 or "". */
#ifndef BENCH_CLI_JSON_H
#define BENCH_CLI_JSON_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

uint64_t integer_at(const json_t *object, const char *key);
double number_at(const json_t *object, const char *key);
const char *text_at(const json_t *object, const char *key);

bool result_has_status(const json_t *result, const char *status);
bool result_is_ok(const json_t *result);

void put_integer(json_t *object, const char *key, uint64_t value);

/* If `text` is not UTF-8, its bytes outside ASCII become '?'. */
void put_text(json_t *object, const char *key, const char *text);

/* On one line, without a newline. The caller frees it. */
char *json_line(const json_t *value);

/* The strings of `object` as "a=1", with `separator` between. The caller frees it. */
char *json_pairs(const json_t *object, const char *separator);

#endif
