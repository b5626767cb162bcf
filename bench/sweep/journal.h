/* The file of --out. It only grows, a whole line at a time, and several sweeps may share it. */
#ifndef BENCH_SWEEP_JOURNAL_H
#define BENCH_SWEEP_JOURNAL_H

#include <jansson.h>
#include <stdbool.h>

/* Opens or creates it, and cuts off a torn last line. Unless `finished` is NULL, that object
 * receives the file's results by their keys. A file that holds anything else is a wrong call. */
int journal_open(const char *path, json_t *finished);

/* Whether `path` is one of its names. */
bool journal_is_at(int journal, const char *path);

/* Returns once the line is on the disk. False with `errno` set if it could not be written. */
bool journal_append(int journal, const json_t *result);

#endif
