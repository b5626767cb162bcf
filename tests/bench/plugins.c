#include "expect.h"

SHELL_SUITE(plugins);

Test(plugins, a_bad_file_gets_an_error_that_says_why) {
    expect_wrong_call("slidegc list --plugin missing.so", "missing.so: No such file");
    expect_wrong_call("echo text > text.so; slidegc list --plugin text.so", "cannot load");
    expect_wrong_call("slidegc list --plugin $PLUGINS/empty.so", "is not a SlideGC plug-in");
    expect_wrong_call("slidegc list --plugin $PLUGINS/no_hook.so", "missing the hook 'transact'");
    expect_wrong_call("slidegc list --plugin $PLUGINS/name_taken.so",
                      "'warehouse' is already taken");
    expect_wrong_call("slidegc list --plugin $PLUGINS/other_version.so", "another version");
    expect_wrong_call("slidegc list --plugin $PLUGINS/newer.so", "newer headers");
    expect_wrong_call("slidegc list --plugin $PLUGINS/faulty.so,$PLUGINS/both.so", "already taken");
}

Test(plugins, one_file_holds_a_policy_and_a_workload) {
    const shell_outcome *run = shell("cp $PLUGINS/both.so 'my own.so'; slidegc list --plugin my*");
    static const char *const names[] = {"forgetful", "faulty", "fault ", "gift", "gifts"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        expect_in(expect_status(0, run)->out, names[i]);
    }
    run = shell("slidegc run faulty,trees --plugin 'my own.so' --policy forgetful --set gift=42 "
                "$SMALL --heap 64M --format json");
    expect_column(expect_status(0, run), "status", "ok ok");
    expect_column(run, "barrier", "tag tag"); /* they were not compiled for its own */
    cr_expect_eq(figure_of(line_of(run, 0), "counters.gifts"), 42);
}

Test(plugins, a_workload_with_the_shorter_structs_of_an_earlier_release_runs) {
    const shell_outcome *run =
        shell("slidegc run older --plugin $PLUGINS/older.so $SMALL --heap 8M --format json");
    expect_column(expect_status(0, run), "status", "ok");
}

Test(plugins, several_files_load_together) {
    const shell_outcome *run = shell("slidegc run lists,faulty --plugin $PLUGINS/lists.so $SMALL "
                                     "--plugin $PLUGINS/faulty.so --heap 8M --format json");
    expect_column(expect_status(0, run), "workload", "lists faulty");
}

Test(plugins, a_plugged_in_policy_is_checked_even_when_it_runs_alone) {
    const shell_outcome *run =
        shell("slidegc run faulty --plugin $PLUGINS/both.so $SMALL --heap 8M "
              "--policy forgetful --param fault=disagree --format json");
    expect_column(expect_status(1, run), "status", "wrong-checksum");
}

Test(plugins, a_workload_skips_the_baselines_that_it_cannot_run_on) {
    const shell_outcome *run = shell("slidegc run faulty --plugin $PLUGINS/faulty.so $SMALL "
                                     "--policy malloc,boehm,mark-sweep --heap 8M --format json");
    expect_column(expect_status(0, run), "policy", "mark-sweep");
    expect_column(run, "barrier", "tag");
    expect_in(run->err, "faulty skips malloc: it is a test");
    expect_in(run->err, "faulty skips boehm");
}
