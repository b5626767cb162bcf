#include "system/race_window.h"

#include <sched.h>
#include <time.h>

static sgc_window_watcher *window_watcher;

static uint64_t next_random(void) {
    static _Thread_local uint64_t state;
    if (state == 0) {
        state = (sgc_now_ns() ^ (uintptr_t)&state) | 1;
    }
    state ^= state << 13;
    state ^= state >> 7;
    state ^= state << 17;
    return state >> 8;
}

void sgc_inject_delay(unsigned one_in) {
    if (window_watcher != NULL || next_random() % one_in != 0) {
        return;
    }
    /* A spin lets the other cores pass; a yield or a sleep lets the threads of this one. */
    uint64_t choice = next_random() % 16;
    if (choice == 0) {
        nanosleep(&(struct timespec){.tv_nsec = (long)(next_random() % 300000)}, NULL);
    } else if (choice == 1) {
        sched_yield();
    } else {
        uint64_t end = sgc_now_ns() + next_random() % 4000;
        while (sgc_now_ns() < end) {
        }
    }
}

void sgc_watch_race_windows(sgc_window_watcher *watcher) {
    window_watcher = watcher;
}

void sgc_pass_race_window(const char *name, unsigned one_in) {
    if (window_watcher != NULL) {
        window_watcher(name);
    }
    sgc_inject_delay(one_in);
}
