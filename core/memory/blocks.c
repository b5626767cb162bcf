/* Taking and giving blocks. The lowest free address always goes first, which keeps the heap dense,
 * its huge pages whole, and long runs free above it. */
#include "heap/heap.h"
#include "memory/bitmap.h"

#include <string.h>
#include <sys/mman.h>

enum {
    IDLE_SLACK_BLOCKS = 128, /* so that memory is not returned and asked for by turns */
    PARK_FROM_BLOCKS = 8,
    HUGE_PAGE_BLOCKS = 64,
};

size_t sgc_arena_reserve(const sgc_arena *arena) {
    return sgc_estimate(&arena->capacity) / 64 + 2 * SGC_BLOCK_BYTES;
}

size_t sgc_arena_committed(const sgc_arena *arena) {
    return sgc_estimate(&arena->used) +
           sgc_blocks_for(sgc_estimate(&arena->copy_reserve)) * arena->block_cost;
}

static size_t unspent_bytes(const sgc_arena *arena) {
    size_t unused_reserve = sgc_excess(sgc_arena_reserve(arena),
                                       sgc_estimate(&arena->buffer_blocks) * arena->block_cost);
    return sgc_excess(sgc_estimate(&arena->capacity), sgc_arena_committed(arena) + unused_reserve);
}

size_t sgc_heap_room(const sgc_heap *heap) {
    const sgc_arena *arena = &sgc_state_of(heap)->arena;
    return unspent_bytes(arena) / arena->block_cost * SGC_BLOCK_BYTES;
}

size_t sgc_heap_capacity(const sgc_heap *heap) {
    const sgc_arena *arena = &sgc_state_of(heap)->arena;
    return (sgc_estimate(&arena->capacity) - sgc_arena_reserve(arena)) / arena->block_cost *
           SGC_BLOCK_BYTES;
}

size_t sgc_blocks_high_water(const sgc_heap *heap) {
    return sgc_estimate(&sgc_state_of(heap)->arena.high_water);
}

static bool charge(sgc_arena *arena, size_t bytes, sgc_urgency urgency) {
    if (urgency == SGC_WITHIN_BOUND && bytes > unspent_bytes(arena)) {
        return false;
    }
    size_t used = sgc_estimate(&arena->used) + bytes;
    sgc_amend(&arena->used, used);
    sgc_amend(&arena->peak, sgc_max(sgc_estimate(&arena->peak), used));
    return true;
}

static void refund(sgc_arena *arena, size_t bytes) {
    sgc_amend(&arena->used, sgc_estimate(&arena->used) - bytes);
}

bool sgc_heap_charge(sgc_heap *heap, size_t bytes, sgc_urgency urgency) {
    sgc_arena *arena = &sgc_state_of(heap)->arena;
    pthread_mutex_lock(&arena->lock);
    bool charged = charge(arena, bytes, urgency);
    pthread_mutex_unlock(&arena->lock);
    return charged;
}

void sgc_heap_refund(sgc_heap *heap, size_t bytes) {
    sgc_arena *arena = &sgc_state_of(heap)->arena;
    pthread_mutex_lock(&arena->lock);
    refund(arena, bytes);
    pthread_mutex_unlock(&arena->lock);
}

bool sgc_heap_reserve(sgc_heap *heap, size_t bytes, sgc_urgency urgency) {
    sgc_arena *arena = &sgc_state_of(heap)->arena;
    pthread_mutex_lock(&arena->lock);
    bool reserved = urgency == SGC_OVERDRAW || bytes <= sgc_heap_room(heap);
    if (reserved) {
        sgc_amend(&arena->copy_reserve, sgc_estimate(&arena->copy_reserve) + bytes);
    }
    pthread_mutex_unlock(&arena->lock);
    return reserved;
}

void sgc_heap_unreserve(sgc_heap *heap, size_t bytes) {
    sgc_arena *arena = &sgc_state_of(heap)->arena;
    pthread_mutex_lock(&arena->lock);
    sgc_amend(&arena->copy_reserve, sgc_estimate(&arena->copy_reserve) - bytes);
    pthread_mutex_unlock(&arena->lock);
}

void sgc_blocks_relabel(sgc_heap *heap, void *start, size_t count, uint8_t owner) {
    memset(sgc_state_of(heap)->arena.owners + sgc_block_index(heap, start), owner, count);
}

static bool is_idle(const sgc_arena *arena, size_t index) {
    return sgc_bit_is_set(arena->backed, index) && !sgc_bit_is_set(arena->taken, index);
}

static size_t idle_blocks_allowed(const sgc_arena *arena) {
    return sgc_excess(sgc_estimate(&arena->capacity), sgc_estimate(&arena->used)) /
           arena->block_cost;
}

bool sgc_arena_prefault(sgc_heap *heap, size_t bytes) {
    sgc_arena *arena = &sgc_state_of(heap)->arena;
    pthread_mutex_lock(&arena->lock);
    size_t wanted = sgc_min(sgc_blocks_for(bytes), idle_blocks_allowed(arena));
    size_t first = sgc_bit_find(arena->backed, arena->lowest_free, heap->block_count, false);
    size_t end = first;
    if (arena->idle_blocks < wanted) {
        size_t page_end =
            sgc_min((first / HUGE_PAGE_BLOCKS + 1) * HUGE_PAGE_BLOCKS, heap->block_count);
        for (; end < page_end && !sgc_bit_is_set(arena->backed, end); end++) {
            sgc_bit_set(arena->backed, end);
            arena->idle_blocks++;
        }
        sgc_amend(&arena->high_water, sgc_max(sgc_estimate(&arena->high_water), end));
    }
    pthread_mutex_unlock(&arena->lock);
    /* It changes no contents, so a thread may have taken the blocks by now. */
    return first < end && madvise(sgc_block_start(heap, first), (end - first) * SGC_BLOCK_BYTES,
                                  MADV_POPULATE_WRITE) == 0;
}

void sgc_arena_trim(sgc_heap *heap) {
    sgc_arena *arena = &sgc_state_of(heap)->arena;
    size_t allowed = idle_blocks_allowed(arena);
    if (arena->idle_blocks <= allowed + IDLE_SLACK_BLOCKS) {
        return;
    }
    for (size_t end = sgc_estimate(&arena->high_water); arena->idle_blocks > allowed;) {
        size_t first = end;
        while (arena->idle_blocks > allowed && is_idle(arena, first - 1)) {
            sgc_bit_clear(arena->backed, --first);
            arena->idle_blocks--;
        }
        if (first < end) {
            madvise(sgc_block_start(heap, first), (end - first) * SGC_BLOCK_BYTES, MADV_DONTNEED);
        }
        end = first - 1;
    }
}

/* The first of `count` adjacent free blocks, or the number of blocks if there is no such run. */
static size_t find_run(const sgc_heap *heap, sgc_arena *arena, size_t count, size_t alignment) {
    size_t total = heap->block_count;
    size_t first = arena->lowest_free =
        sgc_bit_find(arena->taken, arena->lowest_free, total, false);
    while ((first += -first & (alignment - 1)) <= total && count <= total - first) {
        size_t obstacle = sgc_bit_find(arena->taken, first, first + count, true);
        if (obstacle == first + count) {
            return first;
        }
        first = sgc_bit_find(arena->taken, obstacle, total, false);
    }
    return total;
}

static void occupy(sgc_arena *arena, size_t first, size_t count, uint8_t owner) {
    for (size_t index = first; index < first + count; index++) {
        arena->idle_blocks -= is_idle(arena, index) ? 1 : 0;
        sgc_bit_set(arena->taken, index);
        sgc_bit_set(arena->backed, index);
    }
    memset(arena->owners + first, owner, count);
    sgc_amend(&arena->high_water, sgc_max(sgc_estimate(&arena->high_water), first + count));
    if (owner == SGC_OWNER_BUFFERS) {
        sgc_amend(&arena->buffer_blocks, sgc_estimate(&arena->buffer_blocks) + count);
    }
}

void *sgc_blocks_take(sgc_heap *heap, size_t count, uint8_t owner, sgc_urgency urgency) {
    return sgc_blocks_take_aligned(heap, count, 1, owner, urgency);
}

void *sgc_blocks_take_aligned(sgc_heap *heap, size_t count, size_t alignment, uint8_t owner,
                              sgc_urgency urgency) {
    sgc_arena *arena = &sgc_state_of(heap)->arena;
    pthread_mutex_lock(&arena->lock);
    size_t first = find_run(heap, arena, count, alignment);
    bool taken = first < heap->block_count && charge(arena, count * arena->block_cost, urgency);
    if (taken) {
        occupy(arena, first, count, owner);
        sgc_arena_trim(heap);
    }
    pthread_mutex_unlock(&arena->lock);
    if (!taken) {
        if (urgency == SGC_OVERDRAW) {
            sgc_fatal("the collector has overdrawn heap= by all %zu MB of its address range",
                      heap->block_count * SGC_BLOCK_BYTES >> 20);
        }
        return NULL;
    }
    sgc_memory_reused(heap, sgc_block_start(heap, first), count * SGC_BLOCK_BYTES);
    return sgc_block_start(heap, first);
}

void sgc_blocks_give(sgc_heap *heap, void *start, size_t count) {
    sgc_arena *arena = &sgc_state_of(heap)->arena;
    size_t first = sgc_block_index(heap, start);
    sgc_memory_freed(heap, start, count * SGC_BLOCK_BYTES);
    pthread_mutex_lock(&arena->lock);
    if (arena->owners[first] == SGC_OWNER_BUFFERS) {
        sgc_amend(&arena->buffer_blocks, sgc_estimate(&arena->buffer_blocks) - count);
    }
    for (size_t index = first; index < first + count; index++) {
        if (!sgc_bit_is_set(arena->taken, index)) {
            sgc_fatal("block %zu was given back twice", index);
        }
        sgc_bit_clear(arena->taken, index);
    }
    memset(arena->owners + first, SGC_OWNER_NONE, count);
    arena->idle_blocks += count;
    arena->lowest_free = sgc_min(arena->lowest_free, first);
    refund(arena, count * arena->block_cost);
    pthread_mutex_unlock(&arena->lock);
}

void sgc_blocks_zero(sgc_mutator *m, void *start, size_t count) {
    if (count >= PARK_FROM_BLOCKS) {
        sgc_mutator_park(m);
    }
    memset(start, 0, count * SGC_BLOCK_BYTES);
    if (count >= PARK_FROM_BLOCKS) {
        sgc_mutator_unpark(m);
    }
}

void *sgc_blocks_take_zeroed(sgc_mutator *m, size_t count, uint8_t owner) {
    void *start = sgc_blocks_take(m->heap, count, owner, SGC_WITHIN_BOUND);
    if (start != NULL) {
        sgc_blocks_zero(m, start, count);
    }
    return start;
}
