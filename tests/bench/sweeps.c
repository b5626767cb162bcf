/* Sweeps that fail in part, are interrupted, or are spread over machines. */
#include "expect.h"

#include <slidegc/base.h>
#include <stdlib.h>

SHELL_SUITE(sweeps);

#define FAULTY "slidegc run faulty --plugin $PLUGINS/faulty.so --heap 8M $SMALL "
#define SWEEP \
    "slidegc run trees --policy mark-sweep --threads 1,2 --heap 8M,9.5x --set log=0,1 $SMALL "
#define KEYS " | grep -o '\"key\": \"[0-9a-f]*' | sort"

Test(sweeps, configurations_are_interleaved_and_options_apply_where_they_exist) {
    const shell_outcome *run = shell("slidegc run trees --policy mark-sweep,malloc --runs 2 $SMALL "
                                     "--heap 8x --set verify=off,on --format json");
    expect_column(expect_status(0, run), "run", "0 0 0 1 1 1");
    expect_column(
        run, "set",
        "{\"verify\":\"0\"} {\"verify\":\"1\"} {} {\"verify\":\"0\"} {\"verify\":\"1\"} {}");
    cr_expect_str_eq(text_at(json_object_get(line_of(run, 1), "options"), "verify"), "1");
}

Test(sweeps, options_from_the_environment_label_the_result) {
    expect_column(shell("SLIDEGC_OPTIONS=verify=on slidegc run trees --policy mark-sweep,malloc "
                        "$SMALL --heap 8M --format json"),
                  "set", "{\"verify\":\"1\"} {}");
}

Test(sweeps, a_small_heap_ends_only_its_run) {
    const shell_outcome *run = shell("slidegc run warehouse --policy mark-sweep,boehm --threads 2 "
                                     "--heap 64K,2M,16M --pin none --param live=4M --format json");
    expect_column(expect_status(1, run), "status",
                  "out-of-memory out-of-memory out-of-memory out-of-memory ok ok");
}

Test(sweeps, each_failure_is_recorded_and_the_sweep_goes_on) {
    const shell_outcome *run = shell(FAULTY "--param fault=crash,corrupt,chatter --format json");
    expect_column(expect_status(1, run), "status", "crashed wrong-checksum ok");
    expect_in(column_of(run, "message"), "signal 6");
    cr_expect_null(strstr(run->out, "chatter\n"));
    run = shell(FAULTY "--param fault=hang --seed 1,2 --timeout 0.2 --format json");
    expect_column(expect_status(1, run), "status", "timeout timeout");
}

Test(sweeps, the_policy_with_the_wrong_checksum_is_blamed_in_either_order) {
    const shell_outcome *run =
        shell(FAULTY "--param fault=disagree --policy mark-sweep,sliding-gen --format json");
    expect_column(expect_status(1, run), "status", "ok wrong-checksum");
    run = shell(FAULTY "--param fault=disagree --policy sliding-gen,mark-sweep --format json");
    expect_column(expect_status(1, run), "policy", "sliding-gen mark-sweep sliding-gen");
    expect_column(run, "status", "ok ok wrong-checksum");
}

/* The second run hangs and leaves its process id in a file. */
static void interrupt_with(const char *signal_name, int status) {
    expect_status(status,
                  shell(FAULTY "--param fault=none,hang,chatter --out results & "
                               "until [ -e hanging ]; do sleep 0.02; done; kill -%s $!; wait $!",
                        signal_name));
    expect_status(0, shell("while grep -qs 'State:.[^Z]' /proc/$(cat hanging)/status; "
                           "do sleep 0.02; done"));
    expect_column(shell("cat results"), "status", "ok");
    const shell_outcome *run =
        shell(FAULTY "--param fault=none,chatter --out results --resume --format json");
    expect_in(column_of(expect_status(0, run), "params"), "chatter");
    cr_expect_eq(json_array_size(run->lines), 1);
    expect_column(shell("cat results"), "status", "ok ok");
}

Test(sweeps, ctrl_c_leaves_no_child_and_loses_no_result) {
    interrupt_with("INT", 130);
}

Test(sweeps, kill_9_leaves_no_child_and_loses_no_result) {
    interrupt_with("KILL", 137);
}

Test(sweeps, a_rest_comes_before_each_run_and_is_no_part_of_its_key) {
    uint64_t start_ns = sgc_now_ns();
    expect_column(shell(FAULTY "--runs 2 --rest 0.2 --format json"), "status", "ok ok");
    cr_expect_geq(sgc_now_ns() - start_ns, 400000000);
    expect_status(0, shell(FAULTY "--out results --rest 1ms"));
    expect_in(shell(FAULTY "--out results --resume")->err, "has 1 of the 1 runs");
    expect_in(shell(FAULTY "--rest 2s --print-commands")->out, "--rest 2s");
}

Test(sweeps, ctrl_c_ends_a_rest) {
    /* The sweep has begun once it catches SIGTERM, which is bit 14 of the mask. */
    const shell_outcome *run =
        shell(FAULTY "--rest 1000s --format json & "
                     "until grep -qs 'SigCgt:.*[4-7c-f]...$' /proc/$!/status; do sleep 0.02; done; "
                     "kill -INT $!; wait $!");
    expect_in(expect_status(130, run)->err, "stopped after 0 of 1 runs");
    cr_expect_str_empty(run->out);
}

Test(sweeps, a_result_is_not_saved_while_its_checksum_is_in_doubt) {
    expect_status(130,
                  shell("slidegc run faulty --plugin $PLUGINS/both.so --policy forgetful $SMALL "
                        "--heap 8M --param fault=hang-referee --out results & "
                        "until [ -e hanging ]; do sleep 0.02; done; kill -INT $!; wait $!"));
    cr_expect_str_empty(shell("cat results")->out);
}

Test(sweeps, minheap_names_the_timeout_that_ended_every_run) {
    const shell_outcome *run = shell("slidegc minheap faulty --plugin $PLUGINS/faulty.so $SMALL "
                                     "--param fault=hang --timeout 1ms --format json");
    expect_column(expect_status(1, run), "status", "timeout");
}

Test(sweeps, resume_repeats_only_a_torn_line) {
    expect_status(0, shell(FAULTY "--runs 3 --out results && truncate -s -40 results"));
    const shell_outcome *run = shell(FAULTY "--runs 4 --out results --resume --format json");
    expect_column(expect_status(0, run), "run", "2 3");
    expect_in(run->err, "torn");
    expect_column(shell("cat results"), "run", "0 1 2 3");
    expect_in(shell(FAULTY "--runs 4 --out results --resume")->out, "±");
}

Test(sweeps, a_result_that_cannot_be_saved_is_printed) {
    const shell_outcome *run = expect_status(1, shell(FAULTY "--runs 2 --out /dev/full"));
    expect_in(run->err, "No space left");
    expect_column(run, "run", "0");
}

Test(sweeps, shards_cover_the_sweep_once_from_0_or_from_1) {
    char *whole = strdup(shell(SWEEP "--runs 2 --print-commands | sort")->out);
    cr_expect_str_eq(shell(SWEEP "--runs 2 --print-commands | sort -u | wc -l")->out, "16\n");
    for (int first = 0; first <= 1; first++) {
        const shell_outcome *parts = shell("for i in $(seq %d %d); do " SWEEP
                                           "--runs 2 --print-commands --shard $i/3; done | sort",
                                           first, first + 2);
        cr_expect_str_eq(parts->out, whole);
    }
    free(whole);
    expect_column(shell(SWEEP "--shard 2/4 --format json"), "threads", "1 1");
}

Test(sweeps, gnu_parallel_makes_the_same_runs) {
    setenv("FILE", "it's $a file;", 1);
    expect_status(0, shell(SWEEP "--first-run 3 --out \"$FILE\" --print-commands | "
                                 "HOME=$PWD parallel --will-cite -j2"));
    cr_expect_str_eq(shell("cat \"$FILE\"" KEYS " -u | wc -l")->out, "8\n");
    const shell_outcome *rest = shell(SWEEP "--first-run 3 --out \"$FILE\" --resume --format json");
    expect_in(expect_status(0, rest)->err, "has 8 of the 8 runs");
    cr_expect_str_empty(rest->out);
}
