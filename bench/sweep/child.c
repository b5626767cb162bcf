#include "sweep/child.h"

#include "cli/fail.h"
#include "cli/json.h"
#include "cli/units.h"
#include "measure/ending.h"
#include "stats/histogram.h"
#include "sweep/environment.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <slidegc/base.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    TICK_MS = 500
};

static volatile sig_atomic_t interruption;

static void note_interruption(int number) {
    interruption = number;
}

void child_catch_interruptions(void) {
    const struct sigaction action = {.sa_handler = note_interruption, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    signal(SIGCHLD, SIG_DFL); /* if it were ignored, a run's status would be lost */
}

bool child_was_interrupted(void) {
    return interruption != 0;
}

void child_pass_on_interruption(void) {
    if (interruption != 0) {
        fflush(NULL);
        signal(interruption, SIG_DFL);
        raise(interruption);
    }
}

/* Short enough that a signal which came just before the wait is soon noticed. */
static int next_wait_ms(uint64_t left_ns) {
    uint64_t left_ms = left_ns / 1000000 + 1;
    return left_ms < TICK_MS ? (int)left_ms : TICK_MS;
}

bool child_rest(uint64_t duration_ns) {
    uint64_t end_ns = sgc_now_ns() + duration_ns;
    for (uint64_t now; interruption == 0 && (now = sgc_now_ns()) < end_ns;) {
        poll(NULL, 0, next_wait_ms(end_ns - now));
    }
    return interruption == 0;
}

static text_list arguments_for(const child_request *request) {
    text_list words = {0};
    text_list_split(&words, "slidegc,measure", ',');
    for (size_t i = 0; i < request->plugins->count; i++) {
        text_list_addf(&words, "--plugin=%s", request->plugins->items[i]);
    }
    if (request->trace_id != 0) {
        text_list_addf(&words, "--trace=%u", request->trace_id);
    }
    char *setting = json_line(request->setting);
    text_list_add(&words, setting);
    free(setting);
    return words;
}

static pid_t start(const child_request *request, int *answer) {
    text_list words = arguments_for(request);
    pid_t parent = getpid();
    int ends[2];
    pid_t child = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
    if (child < 0) {
        fail_work("cannot start a process: %s", strerror(errno));
    }
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        signal(SIGINT, SIG_IGN); /* the parent ends it, and so knows that it did not crash */
        /* Whatever a plug-in prints stays out of the results. */
        dup2(STDERR_FILENO, STDOUT_FILENO);
        if (getppid() == parent && dup2(ends[1], ANSWER_FD) >= 0 &&
            fcntl(ANSWER_FD, F_SETFD, 0) == 0) {
            execv("/proc/self/exe", words.items);
            perror("slidegc: cannot start /proc/self/exe");
        }
        _exit(127);
    }
    close(ends[1]);
    *answer = ends[0];
    text_list_free(&words);
    return child;
}

/* Returns whether the child closed its end in time. */
static bool read_answer(int answer, FILE *into, uint64_t timeout_ns) {
    for (uint64_t spent = 0; spent < timeout_ns && interruption == 0;) {
        uint64_t before = sgc_now_ns();
        struct pollfd watched = {.fd = answer, .events = POLLIN};
        if (poll(&watched, 1, next_wait_ms(timeout_ns - spent)) > 0) {
            char chunk[1 << 16];
            ssize_t length = read(answer, chunk, sizeof chunk);
            if (length <= 0) {
                return true;
            }
            fwrite(chunk, 1, (size_t)length, into);
        }
        /* Time suspended by Ctrl-Z does not count. */
        uint64_t passed = sgc_now_ns() - before;
        spent += passed < 2000000ULL * TICK_MS ? passed : 0;
    }
    return false;
}

static uint64_t generous_timeout_ns(const json_t *setting) {
    double transactions = number_at(setting, "transactions");
    double rate = number_at(setting, "rate");
    double seconds = 300 + transactions / 1e4 + (rate > 0 ? transactions / rate : 0);
    return seconds < 1e9 ? (uint64_t)(seconds * 1e9) : UINT64_MAX;
}

/* Has the keys that a failed run has. */
static json_t *blank_result(const json_t *setting) {
    static const histogram empty;
    json_t *result = must_have(json_copy((json_t *)setting));
    json_object_update_new(result,
                           json_pack("{ss ss ss sf si si si so s{}}", "status", "crashed",
                                     "message", "", "checksum", "", "throughput", 0.0, "wall_ns", 0,
                                     "cpu_ns", 0, "peak_rss_bytes", 0, "latency_ns",
                                     histogram_summary_json(&empty), "counters"));
    char started[32];
    struct tm calendar;
    time_t now = time(NULL);
    strftime(started, sizeof started, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &calendar));
    put_text(result, "started", started);
    json_object_set_new(result, "environment", environment_describe(text_at(setting, "pin")));
    return result;
}

static json_t *crash_message(int status) {
    if (!WIFSIGNALED(status)) {
        return json_sprintf("the run exited with status %d", WEXITSTATUS(status));
    }
    return json_sprintf("the run ended by signal %d (%s)%s", WTERMSIG(status),
                        strsignal(WTERMSIG(status)),
                        WTERMSIG(status) == SIGKILL ? "; the machine may be out of memory" : "");
}

json_t *child_run(const child_request *request, char **trace) {
    json_t *result = blank_result(request->setting);
    uint64_t timeout_ns =
        request->timeout_ns != 0 ? request->timeout_ns : generous_timeout_ns(request->setting);
    int answer = -1;
    pid_t child = start(request, &answer);
    char *text = NULL;
    size_t size = 0;
    FILE *received = must_have(open_memstream(&text, &size));
    bool finished = read_answer(answer, received, timeout_ns);
    fclose(received);
    if (!finished) {
        kill(child, SIGKILL);
    }
    int status = 0;
    struct rusage usage = {0};
    wait4(child, &status, 0, &usage);
    close(answer);
    put_integer(result, "peak_rss_bytes", (uint64_t)usage.ru_maxrss * 1024);

    size_t line = strcspn(must_have(text), "\n");
    json_t *measured = finished && status == 0 ? json_loadb(text, line, 0, NULL) : NULL;
    if (trace != NULL) {
        *trace = result_is_ok(measured) ? text_format("%s", text + line + 1) : NULL;
    }
    if (measured != NULL) {
        json_object_update_new(result, measured);
    } else if (interruption != 0) {
        json_decref(result);
        result = NULL;
    } else if (finished) {
        json_object_set_new(result, "message", crash_message(status));
    } else {
        put_text(result, "status", "timeout");
        json_object_set_new(result, "message",
                            json_sprintf("the run did not end within %s; see --timeout",
                                         units_duration((double)timeout_ns).text));
    }
    free(text);
    return result;
}
