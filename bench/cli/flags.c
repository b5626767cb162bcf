#include "cli/flags.h"

#include "cli/fail.h"

#include <popt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct poptOption *table_for(const flag *flags, size_t count) {
    struct poptOption *table = must_have(calloc(count + 2, sizeof *table));
    for (size_t i = 0; i < count; i++) {
        table[i] = (struct poptOption){
            .longName = flags[i].name,
            .shortName = flags[i].letter,
            .argInfo = flags[i].value_name != NULL ? POPT_ARG_STRING : POPT_ARG_NONE,
            .val = (int)i + 1,
            .descrip = flags[i].help,
            .argDescrip = flags[i].value_name,
        };
    }
    table[count] = (struct poptOption){
        .longName = "help", .shortName = 'h', .val = (int)count + 1, .descrip = "Show this help"};
    return table;
}

static _Noreturn void print_help(const command *self, const struct poptOption *table) {
    char *usage =
        text_format("%s %s%s[FLAG...]\n\n%s.\n", self->name,
                    self->operands != NULL ? self->operands : "", self->operands != NULL ? " " : "",
                    self->summary != NULL ? self->summary : "For internal use");
    const char *program[] = {"slidegc", NULL};
    poptContext context = must_have(poptGetContext(NULL, 1, program, table, 0));
    poptSetOtherOptionHelp(context, usage);
    poptPrintHelp(context, stdout, 0);
    poptFreeContext(context);
    free(usage);
    if (self->examples != NULL) {
        puts("\nExamples:");
        for (const char *line = self->examples; *line != '\0';) {
            size_t length = strcspn(line, "\n");
            printf("  %.*s\n", (int)length, line);
            line += length + (line[length] == '\n');
        }
    }
    exit(EXIT_OK);
}

static _Noreturn void reject(poptContext context, int problem, const struct poptOption *table) {
    const char *word = poptBadOption(context, POPT_BADOPTION_NOALIAS);
    if (problem != POPT_ERROR_BADOPT) {
        fail_call("%s: %s", word, poptStrerror(problem));
    }
    text_list names = {0};
    for (; table->longName != NULL; table++) {
        text_list_addf(&names, "--%s", table->longName);
    }
    fail_unknown("flag", text_format("%.*s", (int)strcspn(word, "="), word),
                 (const char *const *)names.items, names.count);
}

static void take(const flag *given, char *value) {
    if (given->is_set != NULL) {
        *given->is_set = true;
    }
    if (given->values != NULL) {
        text_list_add(given->values, value);
    }
    if (given->value != NULL) {
        free(*given->value);
        *given->value = value;
    } else {
        free(value);
    }
}

void flags_parse(const command *self, int argc, const char **argv, const flag *flags,
                 text_list *operands, size_t min, size_t max) {
    size_t count = 0;
    while (flags[count].name != NULL) {
        count++;
    }
    struct poptOption *table = table_for(flags, count);
    poptContext context = must_have(poptGetContext(NULL, argc, argv, table, POPT_CONTEXT_NO_EXEC));
    for (int found; (found = poptGetNextOpt(context)) != -1;) {
        if (found < 0) {
            reject(context, found, table);
        }
        if ((size_t)found > count) {
            print_help(self, table);
        }
        take(&flags[found - 1], poptGetOptArg(context));
    }
    size_t given = 0;
    for (const char *word; (word = poptGetArg(context)) != NULL; given++) {
        if (given == max) {
            fail_call("unexpected '%s'; see 'slidegc %s --help'", word, self->name);
        }
        text_list_add(operands, word);
    }
    if (given < min) {
        fail_call("%s needs %s; see 'slidegc %s --help'", self->name, self->operands, self->name);
    }
    poptFreeContext(context);
    free(table);
}

uint64_t flags_value(const sgc_option_spec *spec, const char *text) {
    uint64_t value = 0;
    sgc_error error;
    if (!sgc_option_parse(spec, text, &value, &error)) {
        fail_call("%s", error.message);
    }
    return value;
}

uint64_t flags_integer(const char *name, const char *text, uint64_t min, uint64_t max) {
    const sgc_option_spec spec = {.name = name, .kind = SGC_OPTION_INTEGER, .min = min, .max = max};
    return flags_value(&spec, text);
}

bool flags_want_json(const char *text) {
    const sgc_option_spec spec = {"--format", .kind = SGC_OPTION_CHOICE, .choices = "table|json"};
    return text != NULL && flags_value(&spec, text) == 1;
}
