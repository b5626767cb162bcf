/* A heap of equal regions, after Detlefs, Flood, Heller and Printezis, "Garbage-First Garbage
 * Collection", 2004. A region's kind is the owner of its blocks:
 *
 *   SGC_OWNER_NURSERY    eden, which the mutators allocate in
 *   SGC_OWNER_SURVIVORS  young objects that have been copied
 *   SGC_OWNER_TENURED    old
 *   SGC_OWNER_CANDIDATE  old, with a remembered set, so that it can be evacuated
 *   SGC_OWNER_HUMONGOUS  one object of more than half a region, which never moves
 *
 * Objects in eden have the tag 0, and their stores need no barrier. */
#ifndef SLIDEGC_SDK_REGIONS_H
#define SLIDEGC_SDK_REGIONS_H

#include <slidegc/region.h>
#include <slidegc/sdk/cards.h>
#include <slidegc/sdk/workers.h>

#define SGC_REGION_TAG 1 /* of every object outside eden */
#define SGC_CARD_YOUNG 3

typedef struct sgc_region {
    char *start;
    char *top;         /* of its objects; NULL if it is free, or continues a humongous object */
    void *humongous;   /* the object that begins or continues here */
    size_t live_bytes; /* of the objects not known to be dead; 0 in eden */
    /* An old object or a concurrent cycle may refer to the humongous object, so that only marking
     * can tell when it is dead. */
    bool is_tenured;
    bool is_reached; /* in this evacuation: the humongous object, or one that could not move */
    size_t reserved[3];
} sgc_region;

/* Policies only read it. */
typedef struct sgc_regions {
    sgc_heap *heap;
    sgc_workers *workers;
    sgc_region *table; /* by address */
    unsigned shift;
    size_t region_bytes;
    sgc_extents live;  /* the objects of old regions; none has a reference to freed memory */
    sgc_extents marks; /* empty between traces */
    sgc_cards cards;
    sgc_region **open; /* for each worker: the old region that it is filling, or NULL */
    struct sgc_region_allocator *allocator;
    struct sgc_compactor *compactor;
} sgc_regions;

/* A thread's share of eden. It starts as zeroes. */
typedef struct sgc_region_local {
    char *start, *end;
    size_t next_bytes;
    size_t reserved[3];
} sgc_region_local;

/* The bytes of objects, and for eden those handed to threads. */
typedef struct sgc_region_census {
    size_t eden_bytes, survivor_bytes;
    size_t old_bytes; /* humongous objects too */
    size_t reserved[3];
} sgc_region_census;

#define SGC_REGIONS_OPTIONS                                                                      \
    {                                                                                            \
        .name = "region-size", .kind = SGC_OPTION_SIZE, .fallback = "auto",                      \
        .min = SGC_BLOCK_BYTES, .max = 32 << 20, .summary = "a power of two; auto goes by heap=" \
    }

#define SGC_REGIONS_COUNTERS                                                                 \
    {.name = "region_bytes", .summary = "the size of a region", .is_level = true},           \
        {.name = "humongous_objects", .summary = "objects of more than half a region"}, {    \
        .name = "humongous_failures", .summary = "times that one found too few free regions" \
    }

/* For the `check_options` hook. */
SGC_API bool sgc_regions_check_options(const sgc_options *options, sgc_error *error);

/* The policy needs SGC_REGIONS_OPTIONS, and SGC_EXACT_SIZES. */
SGC_API sgc_regions *sgc_regions_create(sgc_heap *heap, sgc_workers *workers, sgc_error *error);

/* For `create`: a zeroed table with an entry of up to 128 bytes for each region. */
SGC_API void *sgc_region_table(const sgc_regions *regions, size_t entry_bytes, sgc_error *error);

/* No region from this index on was ever taken. */
SGC_API size_t sgc_regions_count(const sgc_regions *regions);

/* For the hooks `attach`, `allocate`, `detach` and `is_object`. A pause that evacuates or compacts
 * must first retire every mutator. */
SGC_API void sgc_regions_attach(const sgc_regions *regions, sgc_mutator *m);
SGC_API void *sgc_regions_allocate(sgc_regions *regions, sgc_region_local *local, sgc_mutator *m,
                                   const sgc_request *request);
SGC_API void sgc_regions_retire(sgc_regions *regions, sgc_region_local *local, sgc_mutator *m);
SGC_API bool sgc_regions_is_object(const sgc_regions *regions, const void *address);

/* An empty region, within the bound, or NULL. Any thread may call it. */
SGC_API sgc_region *sgc_region_take(const sgc_regions *regions, uint8_t kind);

/* The rest needs the world stopped. */

/* After an evacuation or a compaction: allocation may take new regions, for eden or for humongous
 * objects, until it has `bytes` of them. The last may pass that, so the first is never refused. */
SGC_API void sgc_regions_allow(sgc_regions *regions, size_t bytes);

SGC_API void sgc_region_relabel(const sgc_regions *regions, const sgc_region *region, uint8_t kind);

/* Frees a region, or all those of the humongous object that begins in it. */
SGC_API void sgc_region_free(const sgc_regions *regions, sgc_region *region);

/* Evacuations put no more objects in the old regions that exist now. */
SGC_API void sgc_regions_close(sgc_regions *regions);

SGC_API sgc_region_census sgc_regions_census(const sgc_regions *regions);

/* Marks from the roots and slides all objects into old regions. A snapshot must be abandoned and
 * the remembered sets cleared before it. */
SGC_API void sgc_regions_compact(sgc_regions *regions);

SGC_INLINE size_t sgc_region_index(const sgc_regions *regions, const void *address) {
    return (size_t)((const char *)address - regions->live.base) >> regions->shift;
}

SGC_INLINE sgc_region *sgc_region_of(const sgc_regions *regions, const void *address) {
    return &regions->table[sgc_region_index(regions, address)];
}

/* SGC_OWNER_NONE if `top` is NULL. */
SGC_INLINE uint8_t sgc_region_kind(const sgc_regions *regions, const sgc_region *region) {
    return region->top != NULL ? sgc_block_owner(regions->heap, region->start)
                               : (uint8_t)SGC_OWNER_NONE;
}

SGC_INLINE bool sgc_kind_is_old(uint8_t kind) {
    return kind == SGC_OWNER_TENURED || kind == SGC_OWNER_CANDIDATE || kind == SGC_OWNER_HUMONGOUS;
}

/* Visits the slots from `start` up to `end`, which lie in one old region or humongous object. */
SGC_INLINE void sgc_each_region_slot(const sgc_regions *regions, const char *start, const char *end,
                                     sgc_slot_visitor *visit, void *context) {
    const sgc_region *region = sgc_region_of(regions, start);
    if (region->humongous != NULL) {
        sgc_each_slot_between(regions->heap, region->humongous, start, end, visit, context);
    } else {
        sgc_each_mapped_slot(&regions->live, region->start, start, end, visit, context);
    }
}

#endif
