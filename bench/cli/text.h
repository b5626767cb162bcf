/* Strings on the C heap. These calls end the process when memory runs out. */
#ifndef BENCH_CLI_TEXT_H
#define BENCH_CLI_TEXT_H

#include <stdbool.h>
#include <stddef.h>

/* Starts as {0}, and owns its items. Unless it is empty, a NULL follows the last. */
typedef struct text_list {
    char **items;
    size_t count;
} text_list;

void text_list_add(text_list *list, const char *text);
void text_list_addf(text_list *list, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds each piece of `text` between `separator`s, without blanks around it. Keeps empty ones. */
void text_list_split(text_list *list, const char *text, char separator);
void text_list_sort(text_list *list);
bool text_list_has(const text_list *list, const char *text);
void text_list_free(text_list *list);

/* The caller frees what these return. */
char *text_list_join(const text_list *list, const char *separator);
char *text_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* One word for a POSIX shell, in quotes only if it needs them. */
char *text_shell_word(const char *text);

#endif
