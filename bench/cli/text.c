#include "cli/text.h"

#include "cli/fail.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

__attribute__((format(printf, 1, 0))) static char *format_list(const char *format,
                                                               va_list arguments) {
    char *text = NULL;
    return must_have(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *text_format(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = format_list(format, arguments);
    va_end(arguments);
    return text;
}

void text_list_addf(text_list *list, const char *format, ...) {
    list->items = must_have(realloc(list->items, (list->count + 2) * sizeof *list->items));
    va_list arguments;
    va_start(arguments, format);
    list->items[list->count++] = format_list(format, arguments);
    va_end(arguments);
    list->items[list->count] = NULL;
}

void text_list_add(text_list *list, const char *text) {
    text_list_addf(list, "%s", text);
}

void text_list_split(text_list *list, const char *text, char separator) {
    for (;;) {
        const char *next = strchrnul(text, separator);
        const char *end = next;
        while (text < end && isspace((unsigned char)*text)) {
            text++;
        }
        while (text < end && isspace((unsigned char)end[-1])) {
            end--;
        }
        text_list_addf(list, "%.*s", (int)(end - text), text);
        if (*next == '\0') {
            return;
        }
        text = next + 1;
    }
}

static int by_text(const void *left, const void *right) {
    return strcmp(*(char *const *)left, *(char *const *)right);
}

void text_list_sort(text_list *list) {
    if (list->count > 0) {
        qsort(list->items, list->count, sizeof *list->items, by_text);
    }
}

bool text_list_has(const text_list *list, const char *text) {
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->items[i], text) == 0) {
            return true;
        }
    }
    return false;
}

void text_list_free(text_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i]);
    }
    free(list->items);
    *list = (text_list){0};
}

char *text_list_join(const text_list *list, const char *separator) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = must_have(open_memstream(&text, &size));
    for (size_t i = 0; i < list->count; i++) {
        fprintf(out, "%s%s", i > 0 ? separator : "", list->items[i]);
    }
    fclose(out);
    return must_have(text);
}

char *text_shell_word(const char *text) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789_-+=.,/:@";
    if (text[0] != '\0' && text[strspn(text, plain)] == '\0') {
        return text_format("%s", text);
    }
    char *word = NULL;
    size_t size = 0;
    FILE *out = must_have(open_memstream(&word, &size));
    fputc('\'', out);
    for (; *text != '\0'; text++) {
        if (*text == '\'') {
            fputs("'\\''", out);
        } else {
            fputc(*text, out);
        }
    }
    fputc('\'', out);
    fclose(out);
    return must_have(word);
}
