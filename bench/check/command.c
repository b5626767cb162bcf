/* slidegc check: the conformance suite for any policy. */
#include "check/suite.h"
#include "cli/fail.h"
#include "cli/flags.h"

#include <fnmatch.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Two hangs and the rest of the suite still fit in a minute. */
enum {
    DEFAULT_PATIENCE_SECONDS = 20,
    MOST_HANGS = 2
};

typedef struct request {
    char *policy, *plugin, *barrier, *seed, *timeout;
    text_list settings, patterns;
    bool is_full, lists, stays_in_process;
    unsigned patience_seconds;
} request;

typedef struct tally {
    unsigned passed, skipped, failed, hung, not_run;
} tally;

static bool is_chosen(const request *call, const check_case *candidate) {
    for (size_t i = 0; i < call->patterns.count; i++) {
        if (fnmatch(call->patterns.items[i], candidate->name, 0) == 0) {
            return true;
        }
    }
    return call->patterns.count == 0;
}

static void reject_unknown_cases(const request *call) {
    text_list names = {0};
    for (size_t i = 0; suite_case(i) != NULL; i++) {
        text_list_add(&names, suite_case(i)->name);
    }
    for (size_t i = 0; i < call->patterns.count; i++) {
        const char *pattern = call->patterns.items[i];
        size_t match = 0;
        while (match < names.count && fnmatch(pattern, names.items[match], 0) != 0) {
            match++;
        }
        if (match == names.count) {
            fail_unknown("case", pattern, (const char *const *)names.items, names.count);
        }
    }
    text_list_free(&names);
}

static void add_option(text_list *options, const char *name, const char *value) {
    if (strchr(value, ',') != NULL) {
        fail_call("--%s %s: a comma is not allowed here", name, value);
    }
    text_list_addf(options, "%s=%s", name, value);
}

static char *compose_options(const request *call) {
    static const char *const reserved[] = {"heap=", "policy=", "plugin="};
    text_list options = {0};
    add_option(&options, "policy", call->policy);
    if (call->plugin != NULL) {
        add_option(&options, "plugin", call->plugin);
    }
    text_list_add(&options, "pin=none");
    size_t first_setting = options.count;
    for (size_t i = 0; i < call->settings.count; i++) {
        text_list_split(&options, call->settings.items[i], ',');
    }
    for (size_t i = first_setting; i < options.count; i++) {
        for (size_t j = 0; j < COUNT_OF(reserved); j++) {
            if (strncmp(options.items[i], reserved[j], strlen(reserved[j])) == 0) {
                fail_call("--set %s: each case sizes its own heap, and --policy and --plugin "
                          "choose the policy",
                          options.items[i]);
            }
        }
    }
    char *joined = text_list_join(&options, ",");
    text_list_free(&options);
    return joined;
}

static void print_flag(const char *name, const char *value) {
    if (value != NULL) {
        char *word = text_shell_word(value);
        printf(" --%s %s", name, word);
        free(word);
    }
}

static void print_advice(const request *call, const check_case *failed, bool hung) {
    printf("    checks:       %s\n", failed->summary);
    const char *hang_cause = "a hook loops, waits without parking or leaves the world stopped; or ";
    printf("    likely cause: %s%s\n", hung ? hang_cause : "", failed->cause);
    printf("    repeat with:  slidegc check");
    print_flag("policy", call->policy);
    print_flag("plugin", call->plugin);
    for (size_t i = 0; i < call->settings.count; i++) {
        print_flag("set", call->settings.items[i]);
    }
    print_flag("case", failed->name);
    print_flag("barrier", strcmp(barrier->name, DEFAULT_BARRIER) != 0 ? barrier->name : NULL);
    print_flag("timeout", call->timeout);
    printf(" --seed %" PRIu64 "%s\n", current.seed, call->is_full ? " --full" : "");
}

static void run_case(const request *call, const check_case *chosen, const barrier_kind *kind,
                     tally *total) {
    if (total->hung >= MOST_HANGS) {
        total->not_run++;
        return;
    }
    barrier = kind;
    printf("%-22s %-8s ", chosen->name, kind->name);
    if (!policy_can(chosen->needs)) {
        printf("skipped: the policy does not reclaim %s\n",
               policy_can(SGC_RECLAIMS) ? "cycles" : "garbage");
        total->skipped++;
        return;
    }
    outcome result = {0};
    if (call->stays_in_process) {
        fflush(stdout);
        suite_run_here(chosen);
    } else {
        suite_run_isolated(chosen, call->patience_seconds, &result);
    }
    outcome_print(&result, stdout);
    if (result.kind == OUTCOME_PASSED) {
        total->passed++;
    } else if (result.kind == OUTCOME_SKIPPED) {
        total->skipped++;
    } else {
        total->failed++;
        total->hung += result.kind == OUTCOME_HUNG;
        print_advice(call, chosen, result.kind == OUTCOME_HUNG);
    }
}

static int run_cases(const request *call) {
    const barrier_kind *first = barrier_find(DEFAULT_BARRIER);
    const barrier_kind *own = barrier_find(current.own_barrier);
    if (call->barrier != NULL) {
        if (strcmp(call->barrier, DEFAULT_BARRIER) != 0 &&
            (own == NULL || strcmp(call->barrier, own->name) != 0)) {
            fail_call("--barrier %s: this policy can be checked with '%s' or '%s'", call->barrier,
                      DEFAULT_BARRIER, own != NULL ? own->name : DEFAULT_BARRIER);
        }
        first = own = barrier_find(call->barrier);
    }
    tally total = {0};
    for (size_t i = 0; suite_case(i) != NULL; i++) {
        const check_case *each = suite_case(i);
        if (is_chosen(call, each)) {
            run_case(call, each, first, &total);
            if (each->each_barrier && own != NULL && own != first) {
                run_case(call, each, own, &total);
            }
        }
    }
    printf("%s: %u passed, %u failed, %u skipped", call->policy, total.passed, total.failed,
           total.skipped);
    if (total.not_run > 0) {
        printf(", %u not run after %u hangs", total.not_run, total.hung);
    }
    printf("\n");
    return total.failed == 0 ? EXIT_OK : EXIT_FAILED;
}

static int check_policy(request *call) {
    if (call->policy == NULL) {
        fail_call("check needs --policy NAME; see 'slidegc list policies'");
    }
    call->patience_seconds = call->timeout != NULL
                                 ? (unsigned)flags_integer("--timeout", call->timeout, 1, 86400)
                                 : DEFAULT_PATIENCE_SECONDS * (call->is_full ? 6 : 1);
    current.seed = call->seed != NULL ? flags_integer("--seed", call->seed, 0, 0) : 1;
    current.is_full = call->is_full;
    unsetenv("SLIDEGC_OPTIONS"); /* it would override the cases' own options */

    char *options = compose_options(call);
    char own_barrier[64];
    sgc_error error;
    if (!sgc_options_check(options, own_barrier, sizeof own_barrier, &error) ||
        !sgc_options_capabilities(options, &current.capabilities, &error)) {
        fail_call("%s", error.message);
    }
    current.options = options;
    current.own_barrier = own_barrier;
    int status = run_cases(call);
    current = (trial){0};
    free(options);
    return status;
}

static int list_cases(const request *call) {
    for (size_t i = 0; suite_case(i) != NULL; i++) {
        if (is_chosen(call, suite_case(i))) {
            printf("%-22s %s\n", suite_case(i)->name, suite_case(i)->summary);
        }
    }
    return EXIT_OK;
}

static int run(const command *self, int argc, const char **argv) {
    static request call; /* lasts as long as the process */
    const flag flags[] = {
        {"policy", 0, "NAME", "The policy to check", .value = &call.policy},
        {"plugin", 0, "FILE", "The plug-in that holds it", .value = &call.plugin},
        {"set", 0, "OPTION=VALUE", "A heap option; may be repeated", .values = &call.settings},
        {"case", 0, "NAME", "Run only this case, or those that a pattern with * matches",
         .values = &call.patterns},
        {"list", 0, NULL, "List the cases", .is_set = &call.lists},
        {"full", 0, NULL, "Use the full sizes, which take minutes", .is_set = &call.is_full},
        {"barrier", 0, "KIND", "Use only this kind of barrier", .value = &call.barrier},
        {"seed", 0, "N", "Seed the random choices (default: 1)", .value = &call.seed},
        {"timeout", 0, "SECONDS", "How long a case may make no progress (default: 20; full: 120)",
         .value = &call.timeout},
        {"no-fork", 0, NULL, "Stay in this process, with no time limit, for a debugger",
         .is_set = &call.stays_in_process},
        {0},
    };
    flags_parse(self, argc, argv, flags, NULL, 0, 0);
    reject_unknown_cases(&call);
    return call.lists ? list_cases(&call) : check_policy(&call);
}

COMMAND(.name = "check", .summary = "Test that a policy does what the API promises",
        .examples = "slidegc check --policy sliding-gen\n"
                    "slidegc check --plugin mine/build/mine.so --policy mine\n"
                    "slidegc check --policy mark-sweep --case 'stress-*' --seed 7\n",
        .run = run)
