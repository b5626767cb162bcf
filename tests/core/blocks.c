#include "heap/heap.h"

#include "core/fixture.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

HEAP_SUITE(blocks);

static void *take(size_t count, sgc_urgency urgency) {
    return sgc_blocks_take(heap, count, SGC_OWNER_POLICY, urgency);
}

Test(blocks, the_bound_holds_until_it_is_overdrawn) {
    reopen_heap("policy=nogc,heap=8M");
    size_t room = sgc_heap_room(heap) / SGC_BLOCK_BYTES;
    cr_assert_null(take(room + 1, SGC_WITHIN_BOUND));
    cr_assert_not_null(take(room, SGC_WITHIN_BOUND));
    cr_assert_null(take(1, SGC_WITHIN_BOUND));
    cr_assert_leq(sgc_heap_counter(heap, "used_bytes"), 8 * MB);
    cr_assert_not_null(take(32, SGC_OVERDRAW));
    cr_assert_gt(sgc_heap_counter(heap, "peak_bytes"), 8 * MB);
}

static size_t resident_bytes(void) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    size_t bytes = 0;
    for (size_t offset = 0; offset < heap->block_count * SGC_BLOCK_BYTES; offset += page) {
        unsigned char status = 0;
        bytes += mincore(heap->base + offset, page, &status) == 0 && (status & 1) != 0 ? page : 0;
    }
    return bytes;
}

Test(blocks, a_large_run_in_a_fragmented_heap_takes_the_memory_of_the_gaps) {
    reopen_heap("policy=nogc,heap=64M");
    size_t count = sgc_heap_room(heap) / SGC_BLOCK_BYTES;
    char *start = memset(take(count, SGC_WITHIN_BOUND), 1, count * SGC_BLOCK_BYTES);
    for (size_t i = 0; i + 8 <= count; i += 8) {
        sgc_blocks_give(heap, start + i * SGC_BLOCK_BYTES, 7);
    }
    size_t room = sgc_heap_room(heap);
    char *large = take(room / SGC_BLOCK_BYTES, SGC_WITHIN_BOUND);
    cr_assert_not_null(large);
    memset(large, 1, room);
    cr_assert_leq(resident_bytes(), 76 * MB);
    cr_assert_eq(start[7 * SGC_BLOCK_BYTES], 1);
}

Test(blocks, prefaulting_backs_what_was_asked_for_within_the_bound_and_keeps_contents) {
    reopen_heap("policy=nogc,heap=32M");
    char *block = memset(take(1, SGC_WITHIN_BOUND), 7, SGC_BLOCK_BYTES);
    if (madvise(block, SGC_BLOCK_BYTES, MADV_POPULATE_WRITE) != 0) {
        cr_skip_test("it needs Linux 5.14");
    }
    size_t room = sgc_heap_room(heap);
    while (sgc_arena_prefault(heap, 8 * MB)) {
    }
    cr_expect_geq(resident_bytes(), 8 * MB);
    cr_expect_leq(resident_bytes(), 12 * MB);
    while (sgc_arena_prefault(heap, 1024 * MB)) {
    }
    cr_expect_leq(resident_bytes(), 34 * MB);
    cr_expect_eq(sgc_heap_room(heap), room);
    cr_expect_eq(block[SGC_BLOCK_BYTES - 1], 7);
}
