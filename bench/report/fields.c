#include "report/fields.h"

#include "cli/fail.h"
#include "cli/text.h"

#include <stdlib.h>
#include <string.h>

json_t *field_in(const json_t *result, const char *group, const char *key) {
    json_t *value = json_object_get(group ? json_object_get(result, group) : result, key);
    return json_is_null(value) ? NULL : value;
}

void field_count(json_t *counts, const char *key) {
    json_int_t count = json_integer_value(json_object_get(counts, key));
    json_object_set_new(counts, key, json_integer(count + 1));
}

json_t *field_ensure(json_t *object, const char *key, json_t *(*make)(void)) {
    if (!json_object_get(object, key)) {
        json_object_set_new(object, key, make());
    }
    return must_have(json_object_get(object, key));
}

void field_set_text(json_t *object, const char *key, char *text) {
    json_object_set_new(object, key, json_string(text));
    free(text);
}

char *field_describe(const json_t *value) {
    if (json_is_string(value)) {
        return text_format("%s", json_string_value(value));
    }
    return must_have(json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT | JSON_SORT_KEYS |
                                           JSON_REAL_PRECISION(15)));
}

char *fields_describe(const json_t *object, const json_t *only) {
    text_list pairs = {0};
    const char *key;
    json_t *value;
    json_object_foreach((json_t *)object, key, value) {
        if (!only || json_object_get(only, key)) {
            char *text = field_describe(value);
            text_list_addf(&pairs, "%s=%s", key, text);
            free(text);
        }
    }
    text_list_sort(&pairs);
    char *joined = text_list_join(&pairs, " ");
    text_list_free(&pairs);
    return joined;
}

char *fields_identity(json_t *value) {
    char *identity = field_describe(must_have(value));
    json_decref(value);
    return identity;
}
