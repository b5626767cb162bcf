/* Reserving the address range, and choosing how much of it a heap may use. */
#include "heap/heap.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

#define MEGABYTE ((size_t)1 << 20)
#define HUGE_PAGE_BYTES (2 * MEGABYTE)
#define SMALLEST_CAPACITY (32 * MEGABYTE)
#define LARGEST_AUTOMATIC ((size_t)64 << 30)

typedef struct mapping {
    void *start;
    size_t bytes;
} mapping;

static void unmap(void *argument) {
    const mapping *map = argument;
    munmap(map->start, map->bytes);
}

static size_t address_limit(void) {
    struct rlimit limit;
    return getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? limit.rlim_cur
                                                                                : SIZE_MAX;
}

void *sgc_map_table(sgc_heap *heap, size_t bytes, sgc_error *error) {
    mapping *map = sgc_heap_calloc(heap, sizeof *map, error);
    if (map == NULL) {
        return NULL;
    }
    map->bytes = bytes;
    map->start = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (map->start != MAP_FAILED) {
        return sgc_heap_defer(heap, unmap, map, error) ? map->start : NULL;
    }
    char text[128];
    const char *reason = strerror_r(errno, text, sizeof text);
    if (address_limit() != SIZE_MAX) {
        sgc_fail(error,
                 "cannot reserve %zu MB of address space under the limit of %zu MB "
                 "(ulimit -v); raise it or lower heap=",
                 bytes / MEGABYTE + 1, address_limit() / MEGABYTE);
    } else {
        sgc_fail(error,
                 "cannot reserve %zu MB of address space: %s; lower heap= or see "
                 "vm.overcommit_memory",
                 bytes / MEGABYTE + 1, reason);
    }
    return NULL;
}

/* Bitmaps and cards are read at random, so the large ones get huge pages. The entries of a small
 * heap come before the first of those, and it pays for none. */
void *sgc_block_table(sgc_heap *heap, size_t entry_bytes, sgc_error *error) {
    sgc_arena *arena = &sgc_state_of(heap)->arena;
    size_t bytes = heap->block_count * entry_bytes;
    arena->block_cost += entry_bytes;
    if (arena->max_bytes / SGC_BLOCK_BYTES * entry_bytes < HUGE_PAGE_BYTES) {
        return sgc_map_table(heap, bytes, error);
    }
    char *start = sgc_map_table(heap, bytes + 2 * HUGE_PAGE_BYTES, error);
    if (start == NULL) {
        return NULL;
    }
    size_t small_bytes = SMALLEST_CAPACITY / SGC_BLOCK_BYTES * entry_bytes;
    start += -((uintptr_t)start + small_bytes) % HUGE_PAGE_BYTES;
    madvise(start + small_bytes, sgc_excess(bytes + HUGE_PAGE_BYTES, small_bytes), MADV_HUGEPAGE);
    return start;
}

/* The range is larger than the bound, so that large objects find adjacent blocks in a fragmented
 * heap and logs can overshoot. Under an address limit, some of that slack is given up. */
static bool reserve_range(sgc_heap *heap, size_t max_bytes, sgc_error *error) {
    size_t ranges[] = {2 * max_bytes + 128 * MEGABYTE, max_bytes + max_bytes / 8 + 8 * MEGABYTE};
    for (size_t i = ranges[0] > address_limit() / 2 ? 1 : 0; i < 2; i++) {
        size_t bytes = (ranges[i] / HUGE_PAGE_BYTES + 1) * HUGE_PAGE_BYTES;
        char *start = sgc_map_table(heap, bytes + HUGE_PAGE_BYTES, error);
        if (start != NULL) {
            heap->base = start + (HUGE_PAGE_BYTES - (uintptr_t)start % HUGE_PAGE_BYTES);
            heap->block_count = bytes / SGC_BLOCK_BYTES;
            madvise(heap->base, bytes, MADV_HUGEPAGE);
            return true;
        }
    }
    return false;
}

static void destroy(void *argument) {
    sgc_heap *heap = argument;
    sgc_arena *arena = &sgc_state_of(heap)->arena;
    /* Poison would outlast the mapping, and hit whatever is mapped there next. */
    sgc_memory_reused(heap, heap->base, sgc_estimate(&arena->high_water) * SGC_BLOCK_BYTES);
    pthread_mutex_destroy(&arena->lock);
}

bool sgc_arena_create(sgc_heap *heap, sgc_error *error) {
    sgc_arena *arena = &sgc_state_of(heap)->arena;
    arena->max_bytes = sgc_option(heap->options, "heap");
    arena->grows = arena->max_bytes == 0;
    if (arena->grows) {
        /* The rest is for the program's own memory, and for other heaps. */
        arena->max_bytes =
            sgc_min(sgc_min(sgc_memory_limit() / 4 * 3, address_limit() / 4), LARGEST_AUTOMATIC);
    }
    while (!reserve_range(heap, arena->max_bytes, error)) {
        if (!arena->grows || arena->max_bytes < SMALLEST_CAPACITY) {
            return false;
        }
        arena->max_bytes /= 2;
    }
    sgc_amend(&arena->capacity,
              arena->grows ? sgc_min(SMALLEST_CAPACITY, arena->max_bytes) : arena->max_bytes);
    arena->block_cost = SGC_BLOCK_BYTES;
    pthread_mutex_init(&arena->lock, NULL);
    if (!sgc_heap_defer(heap, destroy, heap, error)) {
        return false;
    }
    arena->taken = sgc_map_table(heap, heap->block_count / 8, error);
    arena->backed = sgc_map_table(heap, heap->block_count / 8, error);
    arena->owners = sgc_block_table(heap, 1, error);
    heap->block_owners = arena->owners;
    return arena->taken != NULL && arena->backed != NULL && arena->owners != NULL;
}

void sgc_arena_resize(sgc_heap *heap, const sgc_collection *collection) {
    sgc_arena *arena = &sgc_state_of(heap)->arena;
    if (!arena->grows) {
        return;
    }
    pthread_mutex_lock(&arena->lock);
    size_t used = sgc_arena_committed(arena);
    size_t wanted = sgc_max(3 * collection->live_bytes, collection->held_bytes / 2 * 3);
    /* Packed objects take fresh blocks until an eighth is left, which must not count as a need. */
    wanted = sgc_max(wanted, used + used / (heap->packed_bytes != 0 ? 16 : 4));
    /* Each thread holds some blocks that are nearly empty. */
    wanted = sgc_max(wanted, SMALLEST_CAPACITY + sgc_mutator_count(heap) * MEGABYTE / 4);
    /* What a partial collection leaves may be garbage, so it is never a reason to grow. */
    if (collection->full || collection->concurrent || wanted < sgc_estimate(&arena->capacity) / 2) {
        sgc_amend(&arena->capacity, sgc_min(wanted, arena->max_bytes));
        sgc_arena_trim(heap);
    }
    pthread_mutex_unlock(&arena->lock);
}

bool sgc_arena_grow(sgc_heap *heap, size_t bytes) {
    sgc_arena *arena = &sgc_state_of(heap)->arena;
    pthread_mutex_lock(&arena->lock);
    size_t capacity = sgc_estimate(&arena->capacity);
    sgc_amend(&arena->capacity, sgc_min(capacity + capacity / 2 + 2 * bytes, arena->max_bytes));
    pthread_mutex_unlock(&arena->lock);
    return capacity < arena->max_bytes;
}
