/* The table of regions: taking, freeing and counting them. */
#include "regions/allocator.h"

#include <slidegc/sdk/compact.h>
#include <string.h>

enum {
    USUAL_BYTES = 1 << 20,
    LARGEST_BYTES = 32 << 20,
    GROWING_HEAP_BYTES = 512 << 10, /* such a heap starts small */
    MOST_REGIONS = 2048,
    FEW_REGIONS = 64,
    FEWEST_REGIONS = 8,
    BASE_ALIGNMENT = 2 << 20,
};

static size_t automatic_size(size_t heap_bytes) {
    if (heap_bytes == 0) {
        return GROWING_HEAP_BYTES;
    }
    size_t bytes =
        sgc_max(heap_bytes / MOST_REGIONS, sgc_min(heap_bytes / FEW_REGIONS, USUAL_BYTES));
    return sgc_min(sgc_max(bytes, SGC_BLOCK_BYTES), LARGEST_BYTES);
}

bool sgc_regions_check_options(const sgc_options *options, sgc_error *error) {
    size_t asked = sgc_option(options, "region-size");
    size_t heap_bytes = sgc_option(options, "heap");
    if ((asked & (asked - 1)) != 0) {
        return sgc_fail(error, "region-size=%s is not a power of two",
                        sgc_option_text(options, "region-size"));
    }
    if (heap_bytes != 0 && asked > heap_bytes / FEWEST_REGIONS) {
        return sgc_fail(error, "region-size=%s gives fewer than %d regions in heap=%s",
                        sgc_option_text(options, "region-size"), FEWEST_REGIONS,
                        sgc_option_text(options, "heap"));
    }
    return true;
}

static void choose_size(sgc_regions *self) {
    size_t asked = sgc_option(self->heap->options, "region-size");
    size_t heap_bytes = sgc_option(self->heap->options, "heap");
    self->shift = 63 - (unsigned)__builtin_clzll(asked != 0 ? asked : automatic_size(heap_bytes));
    self->region_bytes = (size_t)1 << self->shift;
    sgc_counter_set(sgc_counter_named(self->heap, "region_bytes"), self->region_bytes);
}

/* The extra byte a block pays for rounding, and for a last region that the range cuts short. */
void *sgc_region_table(const sgc_regions *regions, size_t entry_bytes, sgc_error *error) {
    return sgc_block_table(regions->heap, entry_bytes / sgc_blocks_for(regions->region_bytes) + 1,
                           error);
}

sgc_regions *sgc_regions_create(sgc_heap *heap, sgc_workers *workers, sgc_error *error) {
    sgc_regions *self = sgc_heap_calloc(heap, sizeof *self, error);
    if (self == NULL) {
        return NULL;
    }
    self->heap = heap;
    self->workers = workers;
    if (!sgc_regions_check_options(heap->options, error)) {
        return NULL;
    }
    choose_size(self);
    self->table = sgc_region_table(self, sizeof(sgc_region), error);
    self->open = sgc_heap_calloc(heap, sgc_workers_count(workers) * sizeof *self->open, error);
    self->allocator = sgc_region_allocator_create(heap, error);
    self->compactor = sgc_compactor_create(heap, error);
    bool made = self->table != NULL && self->open != NULL && self->allocator != NULL &&
                self->compactor != NULL && sgc_cards_create(heap, &self->cards, error) &&
                sgc_extents_create(heap, &self->live, self->region_bytes / 2, error) &&
                sgc_extents_create(heap, &self->marks, self->region_bytes / 2, error);
    return made ? self : NULL;
}

size_t sgc_regions_count(const sgc_regions *regions) {
    return (sgc_blocks_high_water(regions->heap) * SGC_BLOCK_BYTES + regions->region_bytes - 1) >>
           regions->shift;
}

void sgc_regions_attach(const sgc_regions *regions, sgc_mutator *m) {
    m->barrier[SGC_REGION_CARDS] = regions->cards.biased;
    /* Regions are aligned within the heap's range, so larger ones are filtered in parts. */
    m->barrier[SGC_REGION_MASK] = -(uintptr_t)sgc_min(regions->region_bytes, BASE_ALIGNMENT);
}

bool sgc_regions_is_object(const sgc_regions *regions, const void *address) {
    if (sgc_block_index(regions->heap, address) >= regions->heap->block_count) {
        return false;
    }
    const sgc_region *region = sgc_region_of(regions, address);
    switch (sgc_region_kind(regions, region)) {
    case SGC_OWNER_NURSERY:
    case SGC_OWNER_SURVIVORS:
        return (const char *)address < region->top;
    case SGC_OWNER_HUMONGOUS:
        return address == region->humongous;
    default:
        return sgc_extents_is_object(&regions->live, address);
    }
}

sgc_region *sgc_region_take(const sgc_regions *regions, uint8_t kind) {
    size_t blocks = sgc_blocks_for(regions->region_bytes);
    char *start = sgc_blocks_take_aligned(regions->heap, blocks, blocks, kind, SGC_WITHIN_BOUND);
    if (start == NULL) {
        return NULL;
    }
    memset(sgc_card_of(regions->cards.biased, start),
           sgc_kind_is_old(kind) ? SGC_CARD_CLEAN : SGC_CARD_YOUNG, blocks * SGC_BLOCK_CARDS);
    sgc_region *region = sgc_region_of(regions, start);
    *region = (sgc_region){.start = start, .top = start};
    return region;
}

void sgc_region_relabel(const sgc_regions *regions, const sgc_region *region, uint8_t kind) {
    sgc_blocks_relabel(regions->heap, region->start, sgc_blocks_for(regions->region_bytes), kind);
}

void sgc_region_free(const sgc_regions *regions, sgc_region *region) {
    char *start = region->start;
    size_t bytes =
        region->humongous != NULL ? (size_t)(region->top - start) : regions->region_bytes;
    for (sgc_region *last = sgc_region_of(regions, start + bytes - 1); region <= last; region++) {
        *region = (sgc_region){0};
    }
    sgc_blocks_give(regions->heap, start, sgc_blocks_for(bytes));
}

void sgc_regions_close(sgc_regions *regions) {
    memset(regions->open, 0, sgc_workers_count(regions->workers) * sizeof *regions->open);
}

sgc_region_census sgc_regions_census(const sgc_regions *regions) {
    sgc_region_census census = {0};
    for (size_t i = 0, count = sgc_regions_count(regions); i < count; i++) {
        const sgc_region *region = &regions->table[i];
        uint8_t kind = sgc_region_kind(regions, region);
        if (kind == SGC_OWNER_NURSERY) {
            census.eden_bytes += (size_t)(region->top - region->start);
        } else if (kind == SGC_OWNER_SURVIVORS) {
            census.survivor_bytes += region->live_bytes;
        } else {
            census.old_bytes += region->live_bytes;
        }
    }
    return census;
}
