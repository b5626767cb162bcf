/* Linear probing, at most half full. */
#include "memory/map.h"

#include <stdlib.h>

static size_t home_of(const sgc_map *map, const void *key) {
    return (sgc_map_hash(key) >> 24) & (map->capacity - 1);
}

/* The key's entry, or the empty one where it would go. */
static sgc_map_entry *probe(const sgc_map *map, const void *key) {
    size_t index = home_of(map, key);
    while (map->entries[index].key != NULL && map->entries[index].key != key) {
        index = (index + 1) & (map->capacity - 1);
    }
    return &map->entries[index];
}

static void grow(sgc_map *map) {
    sgc_map grown = {.capacity = map->capacity != 0 ? 2 * map->capacity : 16, .count = map->count};
    grown.entries = calloc(grown.capacity, sizeof *grown.entries);
    if (grown.entries == NULL) {
        sgc_fatal("the system has no memory for a table of %zu entries", grown.capacity);
    }
    for (size_t i = 0; i < map->capacity; i++) {
        if (map->entries[i].key != NULL) {
            *probe(&grown, map->entries[i].key) = map->entries[i];
        }
    }
    free(map->entries);
    *map = grown;
}

size_t *sgc_map_at(sgc_map *map, const void *key) {
    if (2 * map->count >= map->capacity) {
        grow(map);
    }
    sgc_map_entry *entry = probe(map, key);
    if (entry->key == NULL) {
        entry->key = key;
        map->count++;
    }
    return &entry->value;
}

size_t sgc_map_get(const sgc_map *map, const void *key) {
    return map->capacity != 0 ? probe(map, key)->value : 0;
}

void sgc_map_remove(sgc_map *map, const void *key) {
    size_t mask = map->capacity - 1;
    size_t hole = (size_t)(probe(map, key) - map->entries);
    /* Later entries move back into the hole if their probe passed it, so no tombstone is needed. */
    for (size_t i = (hole + 1) & mask; map->entries[i].key != NULL; i = (i + 1) & mask) {
        if (((i - home_of(map, map->entries[i].key)) & mask) >= ((i - hole) & mask)) {
            map->entries[hole] = map->entries[i];
            hole = i;
        }
    }
    map->entries[hole] = (sgc_map_entry){0};
    map->count--;
}

void sgc_map_free(sgc_map *map) {
    free(map->entries);
    *map = (sgc_map){0};
}
