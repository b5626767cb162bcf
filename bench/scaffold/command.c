/* slidegc new-policy: a folder with a built-in policy's source under a new name, ready to build as
 * a plug-in. */
#include "cli/fail.h"
#include "cli/flags.h"
#include "cli/paths.h"
#include "scaffold/sources.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define DEFAULT_ORIGIN "mark-sweep"

enum {
    LONGEST_NAME = 64
};

typedef struct project {
    const char *name;
    text_list paths, texts; /* of the files to write; the paths are within the new folder */
} project;

static void check_name(const char *name, const text_list *built_in) {
    if (!isalpha((unsigned char)name[0])) {
        fail_call("'%s' cannot be a policy's name: it must start with a letter", name);
    }
    for (const char *c = name; *c != '\0'; c++) {
        if (!isalnum((unsigned char)*c) && *c != '-' && *c != '_') {
            fail_call("'%s' cannot be a policy's name: it may hold only letters, digits, '-' and "
                      "'_', since it goes into options, lists and file names",
                      name);
        }
    }
    if (strlen(name) > LONGEST_NAME) {
        fail_call("'%s' cannot be a policy's name: it is longer than %d characters", name,
                  LONGEST_NAME);
    }
    if (text_list_has(built_in, name)) {
        fail_call("'%s' is already taken by a built-in policy; for a variant of it, use another "
                  "name and --from %s",
                  name, name);
    }
    if (strcmp(name, "auto") == 0) {
        fail_call("'auto' is already taken: policy=auto means the default policy");
    }
}

/* The source with the new name in its descriptor; NULL if it holds no descriptor. */
static char *rename_policy(const policy_source *source, const char *name) {
    char *literal = text_format("\"%s\"", source->policy);
    const char *descriptor = strstr(source->text, "SGC_POLICY(");
    const char *found = descriptor != NULL ? strstr(descriptor, literal) : NULL;
    char *renamed = found == NULL ? NULL
                                  : text_format("%.*s\"%s\"%s", (int)(found - source->text),
                                                source->text, name, found + strlen(literal));
    free(literal);
    return renamed;
}

static void add_sources(project *plan, const char *origin) {
    bool has_descriptor = false;
    for (const policy_source *source = policy_sources; source->policy != NULL; source++) {
        if (strcmp(source->policy, origin) != 0) {
            continue;
        }
        char *renamed = rename_policy(source, plan->name);
        char *namesake = text_format("%s.c", origin);
        if (strcmp(source->path, namesake) == 0 && plan->paths.count == 0) {
            text_list_addf(&plan->paths, "%s.c", plan->name);
        } else {
            text_list_add(&plan->paths, source->path);
        }
        text_list_add(&plan->texts, renamed != NULL ? renamed : source->text);
        has_descriptor |= renamed != NULL;
        free(namesake);
        free(renamed);
    }
    if (!has_descriptor) {
        fail_work("the source of %s does not spell out its name in SGC_POLICY", origin);
    }
}

/* The prefix that this command was installed under; NULL if it runs from a build folder. */
static char *find_prefix(void) {
    char *above = path_beside_command("..");
    char *header = text_format("%s/include/slidegc/sdk.h", above);
    char *prefix = access(header, F_OK) == 0 ? realpath(above, NULL) : NULL;
    free(above);
    free(header);
    return prefix;
}

static void add_build_file(project *plan) {
    char *prefix = find_prefix();
    char *hint = prefix != NULL ? text_format(" HINTS [==[%s]==]", prefix) : text_format("%s", "");
    char *files = text_list_join(&plan->paths, " ");
    text_list_add(&plan->paths, "CMakeLists.txt");
    text_list_addf(&plan->texts,
                   "cmake_minimum_required(VERSION 3.21)\n"
                   "project(%s LANGUAGES C)\n"
                   "\n"
                   "# Optimised like the built-in policies, so that the figures compare.\n"
                   "if(NOT CMAKE_BUILD_TYPE)\n"
                   "    set(CMAKE_BUILD_TYPE Release CACHE STRING \"Build type\" FORCE)\n"
                   "endif()\n"
                   "\n"
                   "find_package(SlideGC REQUIRED%s)\n"
                   "\n"
                   "add_library(policy MODULE %s)\n"
                   "set_target_properties(policy PROPERTIES OUTPUT_NAME %s PREFIX \"\"\n"
                   "                      C_STANDARD 11 C_VISIBILITY_PRESET hidden)\n"
                   "target_compile_definitions(policy PRIVATE _GNU_SOURCE)\n"
                   "target_compile_options(policy PRIVATE -Wall -Wextra)\n"
                   "target_link_libraries(policy PRIVATE SlideGC::slidegc)\n",
                   plan->name, hint, files, plan->name);
    if (prefix == NULL) {
        warn_user("this slidegc is not installed; the new policy builds against an installed "
                  "one, which CMAKE_PREFIX_PATH can name");
    }
    free(files);
    free(hint);
    free(prefix);
}

static void refuse_to_overwrite(const project *plan) {
    for (size_t i = 0; i < plan->paths.count; i++) {
        char *path = text_format("%s/%s", plan->name, plan->paths.items[i]);
        struct stat status;
        if (lstat(path, &status) == 0) {
            fail_call("%s already exists; nothing was written", path);
        }
        if (errno == ENOTDIR) {
            fail_call("%s already exists and is no folder; nothing was written", plan->name);
        }
        free(path);
    }
}

static void write_file(char *path, const char *text) {
    for (char *slash = strchr(path, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST) {
            fail_work("cannot create the folder %s: %s", path, strerror(errno));
        }
        *slash = '/';
    }
    FILE *file = fopen(path, "wxe");
    if (file == NULL || fputs(text, file) < 0 || fclose(file) != 0) {
        fail_work("cannot write %s: %s", path, strerror(errno));
    }
}

static void write_project(const project *plan) {
    for (size_t i = 0; i < plan->paths.count; i++) {
        char *path = text_format("%s/%s", plan->name, plan->paths.items[i]);
        write_file(path, plan->texts.items[i]);
        printf("Wrote %s\n", path);
        free(path);
    }
    const char *name = plan->name;
    printf("\nNext:\n  cmake -S %s -B %s/build && cmake --build %s/build\n", name, name, name);
    printf("  slidegc check --plugin %s/build/%s.so --policy %s\n", name, name, name);
    printf("  slidegc run warehouse --plugin %s/build/%s.so --policy %s,sliding-gen\n", name, name,
           name);
}

static int run(const command *self, int argc, const char **argv) {
    char *from = NULL;
    const flag flags[] = {
        {"from", 0, "POLICY", "The built-in policy to start from (default: " DEFAULT_ORIGIN ")",
         .value = &from},
        {0},
    };
    text_list operands = {0};
    flags_parse(self, argc, argv, flags, &operands, 1, 1);
    text_list built_in = {0};
    for (const policy_source *source = policy_sources; source->policy != NULL; source++) {
        text_list_add(&built_in, source->policy);
    }
    const char *origin = from != NULL ? from : DEFAULT_ORIGIN;
    if (!text_list_has(&built_in, origin)) {
        fail_unknown("policy", origin, (const char *const *)built_in.items, built_in.count);
    }
    project plan = {.name = operands.items[0]};
    check_name(plan.name, &built_in);
    add_sources(&plan, origin);
    add_build_file(&plan);
    refuse_to_overwrite(&plan);
    write_project(&plan);

    text_list_free(&plan.paths);
    text_list_free(&plan.texts);
    text_list_free(&built_in);
    text_list_free(&operands);
    free(from);
    return EXIT_OK;
}

COMMAND(.name = "new-policy", .operands = "NAME",
        .summary = "Write a working collector to change, as a plug-in in the folder NAME",
        .examples = "slidegc new-policy mine\n"
                    "slidegc new-policy variant --from sliding-gen\n",
        .run = run)
