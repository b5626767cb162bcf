#include "expect.h"

SHELL_SUITE(bad_input);

Test(bad_input, an_unknown_name_gets_the_nearest) {
    expect_wrong_call("slidegc rnu", "did you mean 'run'");
    expect_wrong_call("slidegc run wharehouse", "did you mean 'warehouse'");
    expect_wrong_call("slidegc run warehouse --policy mark-sweep,bohem", "did you mean 'boehm'");
    expect_wrong_call("slidegc run warehouse --thread=2", "did you mean '--threads'");
    expect_wrong_call("slidegc run warehouse --set verfy=1", "did you mean 'verify'");
    expect_wrong_call("slidegc run warehouse --param life=1M", "did you mean 'live'");
    expect_wrong_call("slidegc list policys", "did you mean 'policies'");
}

Test(bad_input, a_value_out_of_range_gets_the_range) {
    expect_wrong_call("slidegc run warehouse --threads 1,0", "1 to 1024");
    expect_wrong_call("slidegc run warehouse --param credit=101", "0 to 100");
    expect_wrong_call("slidegc run warehouse --heap -1M", "1K to 1T");
    expect_wrong_call("slidegc run warehouse --heap nanx", "0.1x to 1000x");
    expect_wrong_call("slidegc run warehouse --rate -5", "1 to 1000000000");
    expect_wrong_call("slidegc run warehouse --shard 5/4", "0 to 4");
    expect_wrong_call("slidegc run warehouse --format xml", "table|json|csv");
}

Test(bad_input, a_malformed_call_says_what_is_wrong) {
    expect_wrong_call("slidegc", "Usage");
    expect_wrong_call("slidegc run", "needs WORKLOAD");
    expect_wrong_call("slidegc run warehouse --heap", "missing argument");
    expect_wrong_call("slidegc run warehouse --heap lots", "not a size");
    expect_wrong_call("slidegc run warehouse --rest long", "--rest");
    expect_wrong_call("slidegc run warehouse --threads 1,,2", "not a whole number");
    expect_wrong_call("slidegc run warehouse --set verify", "NAME=VALUE");
    expect_wrong_call("slidegc run warehouse --pin tight", "unknown mode");
    expect_wrong_call("slidegc run warehouse --resume", "needs --out");
    expect_wrong_call("slidegc run warehouse --policy boehm --set log=1", "no options");
    expect_wrong_call("slidegc run warehouse --out missing/file", "missing/file");
}

Test(bad_input, options_that_no_heap_would_take_are_refused_before_any_run) {
    expect_wrong_call("slidegc run trees --policy g1 --set region-size=96K", "not a power of two");
    expect_wrong_call("slidegc minheap trees --policy g1 --set min-young=70",
                      "more than max-young");
}

Test(bad_input, nothing_can_mislabel_a_result) {
    expect_wrong_call("slidegc run warehouse --set heap=1G", "with --heap");
    expect_wrong_call("SLIDEGC_OPTIONS=policy=mark-sweep slidegc run warehouse", "with --policy");
    expect_wrong_call("SLIDEGC_OPTIONS=log=0 slidegc run warehouse --set log=1", "would override");
}

Test(bad_input, another_kind_of_file_is_left_as_it_is) {
    shell("echo notes > file");
    expect_wrong_call("slidegc run warehouse --out file", "file:1");
    expect_wrong_call("slidegc run warehouse --trace file", "not a trace");
    cr_expect_str_eq(shell("cat file")->out, "notes\n");
}

Test(bad_input, the_trace_cannot_take_the_result_file_by_another_name) {
    expect_wrong_call("slidegc run trees $SMALL --out both --trace ./both", "different files");
}

Test(bad_input, spellings_of_a_size_are_one_run) {
    const shell_outcome *run = shell("slidegc run warehouse --print-commands "
                                     "--heap 512M,512m,512MB,512MiB,0.5G --param live=1G,1024mb");
    expect_in(expect_status(0, run)->out, "--heap 536870912 ");
    cr_expect_eq(strchr(run->out, '\n'), strrchr(run->out, '\n'));
}

Test(bad_input, help_has_examples) {
    expect_in(expect_status(0, shell("slidegc --help"))->out, "minheap");
    expect_in(expect_status(0, shell("slidegc run --help"))->out, "Examples:\n  slidegc run");
    expect_in(expect_status(0, shell("slidegc --version"))->out, "slidegc 0.");
}
