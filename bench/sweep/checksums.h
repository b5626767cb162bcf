/* Finds the runs whose checksum is wrong. */
#ifndef BENCH_SWEEP_CHECKSUMS_H
#define BENCH_SWEEP_CHECKSUMS_H

#include "inventory/inventory.h"

/* Compares `result` with the others that did the same work, which `groups`, an object that starts
 * empty, remembers. When they disagree, or the only one is a plug-in's, a run of a plain built-in
 * policy decides. Each result that is wrong gets that status. Returns an array of the earlier ones
 * that got it now, or NULL if that run was interrupted: `result` is then unjudged, and not to be
 * kept. */
json_t *checksums_judge(json_t *groups, json_t *result, const inventory *known);

/* Remembers a result of an earlier sweep, which judged it. */
void checksums_recall(json_t *groups, json_t *result);

#endif
