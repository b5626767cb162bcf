/* A hash table from addresses to numbers, for one thread. It starts as all zeroes. */
#ifndef SLIDEGC_CORE_MAP_H
#define SLIDEGC_CORE_MAP_H

#include <slidegc/base.h>

typedef struct sgc_map_entry {
    const void *key; /* NULL in an empty entry */
    size_t value;
} sgc_map_entry;

typedef struct sgc_map {
    sgc_map_entry *entries;
    size_t capacity; /* 0 or a power of two */
    size_t count;
} sgc_map;

/* A map leaves the top byte unused, so that can choose among several maps. */
static inline uint64_t sgc_map_hash(const void *key) {
    return (uintptr_t)key * 0x9E3779B97F4A7C15U;
}

/* The key's value, which starts as 0. The pointer holds until the map next changes. */
size_t *sgc_map_at(sgc_map *map, const void *key);

/* 0 for a key that is not there. */
size_t sgc_map_get(const sgc_map *map, const void *key);

/* The key must be there. */
void sgc_map_remove(sgc_map *map, const void *key);

void sgc_map_free(sgc_map *map);

#endif
