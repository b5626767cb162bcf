#include "cli/json.h"

#include "cli/fail.h"
#include "cli/text.h"

#include <stdlib.h>
#include <string.h>

uint64_t integer_at(const json_t *object, const char *key) {
    return (uint64_t)json_integer_value(json_object_get(object, key));
}

double number_at(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text != NULL ? text : "";
}

bool result_has_status(const json_t *result, const char *status) {
    return strcmp(text_at(result, "status"), status) == 0;
}

bool result_is_ok(const json_t *result) {
    return result_has_status(result, "ok");
}

void put_integer(json_t *object, const char *key, uint64_t value) {
    json_int_t held = value < INT64_MAX ? (json_int_t)value : INT64_MAX;
    json_object_set_new(object, key, must_have(json_integer(held)));
}

void put_text(json_t *object, const char *key, const char *text) {
    json_t *string = json_string(text);
    if (string == NULL) {
        char *ascii = text_format("%s", text);
        for (char *byte = ascii; *byte != '\0'; byte++) {
            if ((unsigned char)*byte > 127) {
                *byte = '?';
            }
        }
        string = must_have(json_string(ascii));
        free(ascii);
    }
    json_object_set_new(object, key, string);
}

char *json_line(const json_t *value) {
    return must_have(json_dumps(value, JSON_REAL_PRECISION(10)));
}

char *json_pairs(const json_t *object, const char *separator) {
    text_list pairs = {0};
    const char *name;
    json_t *value;
    json_object_foreach((json_t *)object, name, value) {
        text_list_addf(&pairs, "%s=%s", name, text_at(object, name));
    }
    char *text = text_list_join(&pairs, separator);
    text_list_free(&pairs);
    return text;
}
