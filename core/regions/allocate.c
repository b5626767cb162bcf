/* The mutators' side of regions. Threads cut buffers from one eden region at a time. */
#include "regions/allocator.h"

#include <pthread.h>
#include <string.h>

enum {
    /* A thread's buffers double, so that many threads that allocate little do not use up eden. */
    FIRST_BUFFER_BYTES = 1024,
    LARGEST_BUFFER_BYTES = 64 << 10,
    BUFFERS_PER_REGION = 8,
    OWN_CELL_BYTES = 1024, /* a larger object that does not fit the buffer does not replace it */
    ZEROED_BYTES = 4096,   /* at a time, so that they are still in the cache when they are used */
};

typedef struct sgc_region_allocator {
    sgc_counter *allocated;
    pthread_mutex_t lock; /* guards the rest, and the top of `eden` */
    sgc_region *eden;
    size_t taken_bytes, allowed_bytes;
} allocator;

static void destroy(void *self) {
    pthread_mutex_destroy(&((allocator *)self)->lock);
}

allocator *sgc_region_allocator_create(sgc_heap *heap, sgc_error *error) {
    allocator *self = sgc_heap_calloc(heap, sizeof *self, error);
    if (self == NULL) {
        return NULL;
    }
    self->allocated = sgc_counter_named(heap, "allocated_bytes");
    pthread_mutex_init(&self->lock, NULL);
    return sgc_heap_defer(heap, destroy, self, error) ? self : NULL;
}

void sgc_regions_allow(sgc_regions *regions, size_t bytes) {
    allocator *self = regions->allocator;
    self->eden = NULL;
    self->taken_bytes = 0;
    self->allowed_bytes = bytes;
}

static bool may_take(const allocator *self) {
    return self->taken_bytes < sgc_max(self->allowed_bytes, 1);
}

static size_t eden_room(const sgc_regions *regions) {
    const sgc_region *eden = regions->allocator->eden;
    return eden != NULL ? regions->region_bytes - (size_t)(eden->top - eden->start) : 0;
}

/* From `least` up to `most` bytes of eden; its cursor is NULL if there are none. */
static sgc_run cut(const sgc_regions *regions, size_t least, size_t most) {
    allocator *self = regions->allocator;
    sgc_run run = {NULL, NULL};
    pthread_mutex_lock(&self->lock);
    if (eden_room(regions) < least && may_take(self)) {
        sgc_region *fresh = sgc_region_take(regions, SGC_OWNER_NURSERY);
        if (fresh != NULL) {
            self->eden = fresh;
            self->taken_bytes += regions->region_bytes;
        }
    }
    if (eden_room(regions) >= least) {
        run.cursor = self->eden->top;
        run.limit = self->eden->top += sgc_min(most, eden_room(regions));
    }
    pthread_mutex_unlock(&self->lock);
    return run;
}

/* It takes only the blocks that it needs of its last region. */
static void *allocate_humongous(const sgc_regions *regions, sgc_mutator *m,
                                const sgc_request *request) {
    allocator *self = regions->allocator;
    size_t blocks = sgc_blocks_for(request->bytes);
    pthread_mutex_lock(&self->lock);
    bool allowed = may_take(self);
    char *cell =
        allowed ? sgc_blocks_take_aligned(m->heap, blocks, sgc_blocks_for(regions->region_bytes),
                                          SGC_OWNER_HUMONGOUS, SGC_WITHIN_BOUND)
                : NULL;
    self->taken_bytes += cell != NULL ? blocks * SGC_BLOCK_BYTES : 0;
    pthread_mutex_unlock(&self->lock);
    if (cell == NULL) {
        sgc_counter_add(sgc_counter_named(m->heap, "humongous_failures"), allowed ? 1 : 0);
        return NULL;
    }
    /* Pauses may run meanwhile, and ignore it as it is not in the table yet. */
    sgc_blocks_zero(m, cell, blocks);
    sgc_cards_clean(&regions->cards, cell, blocks * SGC_BLOCK_BYTES);
    void *object = sgc_object_init(m, cell, request);
    sgc_header_of(object)->tag = SGC_REGION_TAG;
    for (size_t offset = 0; offset < request->bytes; offset += regions->region_bytes) {
        *sgc_region_of(regions, cell + offset) =
            (sgc_region){.start = cell + offset, .humongous = object};
    }
    sgc_region_of(regions, cell)->top = cell + request->bytes;
    sgc_region_of(regions, cell)->live_bytes = request->bytes;
    sgc_counter_add(self->allocated, request->bytes);
    sgc_counter_add(sgc_counter_named(m->heap, "humongous_objects"), 1);
    return object;
}

static void *allocate_own_cell(const sgc_regions *regions, const sgc_mutator *m,
                               const sgc_request *request) {
    char *cell = cut(regions, request->bytes, request->bytes).cursor;
    if (cell == NULL) {
        return NULL;
    }
    sgc_counter_add(regions->allocator->allocated, request->bytes);
    return sgc_object_init(m, memset(cell, 0, request->bytes), request);
}

static bool next_buffer(sgc_regions *regions, sgc_region_local *local, sgc_mutator *m,
                        size_t least) {
    size_t wanted = sgc_max(local->next_bytes, FIRST_BUFFER_BYTES);
    sgc_run fresh = cut(regions, least, wanted);
    if (fresh.cursor == NULL) {
        return false;
    }
    sgc_regions_retire(regions, local, m);
    size_t largest = sgc_min(regions->region_bytes / BUFFERS_PER_REGION, LARGEST_BUFFER_BYTES);
    *local = (sgc_region_local){
        .start = fresh.cursor, .end = fresh.limit, .next_bytes = sgc_min(2 * wanted, largest)};
    m->runs[SGC_RUN_BUMP] = (sgc_run){fresh.cursor, fresh.cursor};
    return true;
}

void *sgc_regions_allocate(sgc_regions *regions, sgc_region_local *local, sgc_mutator *m,
                           const sgc_request *request) {
    sgc_run *zeroed = &m->runs[SGC_RUN_BUMP];
    if (request->bytes > regions->live.largest) {
        return allocate_humongous(regions, m, request);
    }
    if (!sgc_run_fits(&(sgc_run){zeroed->cursor, local->end}, request->bytes)) {
        if (request->bytes > OWN_CELL_BYTES) {
            return allocate_own_cell(regions, m, request);
        }
        if (!next_buffer(regions, local, m, request->bytes)) {
            return NULL;
        }
    }
    char *cell = sgc_run_take(zeroed, request->bytes);
    if (zeroed->cursor > zeroed->limit) {
        char *end = zeroed->cursor + sgc_min(ZEROED_BYTES, (size_t)(local->end - zeroed->cursor));
        memset(zeroed->limit, 0, (size_t)(end - zeroed->limit));
        zeroed->limit = end;
    }
    return sgc_object_init(m, cell, request);
}

void sgc_regions_retire(sgc_regions *regions, sgc_region_local *local, sgc_mutator *m) {
    if (local->start != NULL) {
        sgc_counter_add(regions->allocator->allocated,
                        (size_t)(m->runs[SGC_RUN_BUMP].cursor - local->start));
    }
    *local = (sgc_region_local){0};
    m->runs[SGC_RUN_BUMP] = (sgc_run){NULL, NULL};
}
