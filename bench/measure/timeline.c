#include "measure/timeline.h"

#include "cli/fail.h"
#include "cli/paths.h"
#include "measure/ending.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    BATCH_EVENTS = 256
};

typedef struct batch {
    struct batch *next;
    uint32_t thread;
    uint64_t sampled_at_ns, sampled_cpu_ns;
    size_t count;
    timeline_event events[BATCH_EVENTS];
} batch;

/* The atomics are relaxed: joining the threads orders their work before timeline_finish. */
struct timeline {
    int file;
    bool keep_phases;
    atomic_bool started;
    atomic_int write_error;
    atomic_uint collectors;
    atomic_size_t written_bytes;
    _Atomic(batch *) batches;
};

static _Thread_local batch *own;

timeline *timeline_create(bool keep_phases) {
    char *path = path_temporary("slidegc-XXXXXX");
    timeline *line = must_have(calloc(1, sizeof *line));
    line->keep_phases = keep_phases;
    line->file = mkstemp(path);
    if (line->file < 0) {
        end_run("crashed", "cannot create %s: %s; set TMPDIR", path, strerror(errno));
    }
    unlink(path);
    free(path);
    return line;
}

void timeline_enrol(timeline *line, unsigned thread) {
    own = must_have(calloc(1, sizeof *own));
    own->thread = thread;
    own->next = atomic_exchange_explicit(&line->batches, own, memory_order_relaxed);
}

void timeline_start(timeline *line) {
    atomic_store_explicit(&line->started, true, memory_order_relaxed);
}

uint64_t cpu_time_ns(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

void timeline_sample_cpu(void) {
    own->sampled_at_ns = sgc_now_ns();
    own->sampled_cpu_ns = cpu_time_ns(CLOCK_THREAD_CPUTIME_ID);
}

/* An event is reported only at its end. Of the CPU time since the last sample, no more can have
 * gone on other work than the time that passed before the event began. */
static uint64_t least_cpu_ns(const sgc_event *event) {
    uint64_t before =
        event->start_ns > own->sampled_at_ns ? event->start_ns - own->sampled_at_ns : 0;
    uint64_t earlier_cpu = own->sampled_cpu_ns;
    timeline_sample_cpu();
    uint64_t used = own->sampled_cpu_ns - earlier_cpu;
    uint64_t least = used > before ? used - before : 0;
    return least < event->end_ns - event->start_ns ? least : event->end_ns - event->start_ns;
}

static void write_out(timeline *line, batch *full) {
    size_t bytes = full->count * sizeof *full->events;
    size_t offset = atomic_fetch_add_explicit(&line->written_bytes, bytes, memory_order_relaxed);
    ssize_t written = pwrite(line->file, full->events, bytes, (off_t)offset);
    if (written != (ssize_t)bytes) {
        atomic_store_explicit(&line->write_error, written < 0 ? errno : ENOSPC,
                              memory_order_relaxed);
    }
    full->count = 0;
}

void timeline_add(timeline *line, const sgc_event *event, bool is_pause) {
    if (!atomic_load_explicit(&line->started, memory_order_relaxed) ||
        !(is_pause || event->kind == SGC_EVENT_STOP || line->keep_phases)) {
        return;
    }
    if (own == NULL) {
        unsigned number = atomic_fetch_add_explicit(&line->collectors, 1, memory_order_relaxed);
        timeline_enrol(line, FIRST_COLLECTOR_THREAD + number);
    }
    timeline_event *kept = &own->events[own->count++];
    *kept = (timeline_event){.start_ns = event->start_ns,
                             .end_ns = event->end_ns,
                             .thread = own->thread,
                             .kind = (uint8_t)event->kind,
                             .is_pause = is_pause};
    if (own->thread < FIRST_COLLECTOR_THREAD && (is_pause || event->kind == SGC_EVENT_STOP)) {
        kept->cpu_ns = least_cpu_ns(event);
    }
    if (event->name != NULL) {
        memcpy(kept->name, event->name, strnlen(event->name, sizeof kept->name - 1));
    }
    if (own->count == BATCH_EVENTS) {
        write_out(line, own);
    }
}

void timeline_observe(void *line, const sgc_event *event) {
    timeline_add(line, event, event->mutator != NULL);
}

static int by_start(const void *left, const void *right) {
    uint64_t a = ((const timeline_event *)left)->start_ns;
    uint64_t b = ((const timeline_event *)right)->start_ns;
    return (a > b) - (a < b);
}

timeline_events timeline_finish(timeline *line) {
    for (batch *each = line->batches, *next; each != NULL; each = next) {
        next = each->next;
        write_out(line, each);
        free(each);
    }
    own = NULL;
    if (line->write_error != 0) {
        end_run("crashed", "cannot write events to TMPDIR: %s", strerror(line->write_error));
    }
    size_t bytes = line->written_bytes;
    timeline_events events = {must_have(malloc(bytes + 1)), bytes / sizeof(timeline_event)};
    for (size_t done = 0; done < bytes;) {
        ssize_t got = pread(line->file, (char *)events.items + done, bytes - done, (off_t)done);
        if (got <= 0) {
            end_run("crashed", "cannot read the events back: %s", strerror(errno));
        }
        done += (size_t)got;
    }
    qsort(events.items, events.count, sizeof *events.items, by_start);
    close(line->file);
    free(line);
    return events;
}
