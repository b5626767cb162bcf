/* Makes one run in a fresh process, which never outlives this one. */
#ifndef BENCH_SWEEP_CHILD_H
#define BENCH_SWEEP_CHILD_H

#include "cli/json.h"
#include "cli/text.h"

#include <jansson.h>
#include <stdint.h>

typedef struct child_request {
    const json_t *setting;
    const text_list *plugins;
    uint64_t timeout_ns; /* 0 for one that no healthy run reaches */
    unsigned trace_id;   /* 0 for no trace */
} child_request;

/* From now on, Ctrl-C and requests to terminate end the run that is under way, not the sweep. */
void child_catch_interruptions(void);

/* The setting with what was measured or with why the run failed; NULL after an interruption.
 * `trace`, unless NULL, receives the trace's events or NULL, for the caller to free. */
json_t *child_run(const child_request *request, char **trace);

/* Leaves the machine idle for this long. Returns false after an interruption. */
bool child_rest(uint64_t duration_ns);

bool child_was_interrupted(void);

/* Ends this process by the signal that interrupted it, if one did, so that a script stops too. */
void child_pass_on_interruption(void);

#endif
