/* A workload that fails as it is told to. */
#include <signal.h>
#include <slidegc/observe.h>
#include <slidegc/workload.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    NONE,
    CRASH,
    HANG,
    CORRUPT,
    DISAGREE,
    CHATTER,
    HANG_REFEREE
};

static const sgc_layout layouts[] = {{.name = "word", .size = 8}, {0}};

static const sgc_option_spec params[] = {
    {"fault", "what goes wrong", SGC_OPTION_CHOICE, "none",
     .choices = "none|crash|hang|corrupt|disagree|chatter|hang-referee"},
    {0},
};

static void build(work_thread *t) {
    if (t->params[0] == CRASH) {
        raise(SIGABRT);
    }
    bool is_referee = strcmp(sgc_heap_policy(t->mutator->heap)->name, "mark-sweep") == 0;
    if (t->params[0] == HANG || (t->params[0] == HANG_REFEREE && is_referee)) {
        FILE *file = fopen("hanging.new", "we");
        fprintf(file, "%d\n", getpid());
        fclose(file);
        rename("hanging.new", "hanging");
        pause();
    }
    if (t->params[0] == CHATTER) {
        puts("chatter");
    }
    work_expect(t, t->params[0] != CORRUPT, "all is well");
    if (t->params[0] == DISAGREE) {
        work_checksum(t, sgc_heap_policy(t->mutator->heap)->capabilities);
    }
}

static void transact(work_thread *t) {
    uint64_t *word = work_alloc(t, 0);
    *word = work_random(t);
    work_checksum(t, *word);
    work_free(t, word);
}

WORKLOAD(.name = "faulty", .summary = "fails as it is told to", .params = params,
         .layouts = layouts, .why_no_free = "it is a test", .build = build, .transact = transact)
