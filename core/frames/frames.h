/* What the files of this folder share. Blocks are named by their index + 1, so that 0 ends a list,
 * and a frame has the name of the first block that it got. */
#ifndef SLIDEGC_CORE_FRAMES_H
#define SLIDEGC_CORE_FRAMES_H

#include <pthread.h>
#include <slidegc/sdk/frames.h>

/* The distance between the times of the two regions: more frames than a lap will ever open. */
#define SGC_ZONE ((uint64_t)1 << 48)

/* An entry of a remembered set is the address of a slot, and in its top bits the number of adjacent
 * slots that follow. An array's slots then take next to no room. */
#define SGC_ENTRY_SHIFT 48
#define SGC_ENTRY_ONE_MORE ((uintptr_t)1 << SGC_ENTRY_SHIFT)

typedef struct sgc_frame {
    uint64_t death;
    uint32_t next;         /* in its region */
    uint32_t small, large; /* lists of blocks */
    uint32_t small_blocks, all_blocks;
    sgc_stack remembered; /* slots in later frames that may refer to this one */
} sgc_frame;

typedef struct sgc_frame_block {
    uint32_t frame;
    uint32_t next; /* in the frame's list; only the first block of a large object is in one */
    uint32_t span; /* of the large object that begins here; 0 for a block of small ones */
} sgc_frame_block;

typedef struct sgc_frame_region {
    uint32_t first, last;
    uint64_t next_death;
} sgc_frame_region;

struct sgc_frames {
    sgc_heap *heap;
    uint64_t *death_table; /* by block */
    uintptr_t deaths;      /* the same, for sgc_time_of_death */
    sgc_frame_block *blocks;
    sgc_frame *table;
    sgc_bump *filler; /* hands out blocks to threads; the frames own them */
    sgc_remembered *log;
    sgc_counter *allocated;

    sgc_bump_local copies; /* in the last frame of the copy region */
    sgc_frame_region copy;
    size_t frame_blocks;
    size_t reserved_bytes;
    uint8_t mark; /* the `state` of what the last full collection found live */

    pthread_mutex_t lock; /* guards the rest, and the frames of the region, while threads run */
    sgc_frame_region allocation;
    size_t block_count;
};

static inline sgc_frame *sgc_frame_named(const sgc_frames *frames, uint32_t name) {
    return &frames->table[name - 1];
}

static inline sgc_frame_block *sgc_frame_block_of(const sgc_frames *frames, const void *address) {
    return &frames->blocks[sgc_block_index(frames->heap, address)];
}

/* Puts a block of small objects, with a `span` of 0, or a large object's at the region's back. */
void sgc_frames_enrol(sgc_frames *frames, sgc_frame_region *region, const void *start, size_t span);

/* Moves the slots that the threads logged to the frames that they refer to now. */
void sgc_frames_file_log(sgc_frames *frames);

SGC_INLINE sgc_slot *sgc_entry_first(uintptr_t entry) {
    return (sgc_slot *)(entry % SGC_ENTRY_ONE_MORE);
}

SGC_INLINE sgc_slot *sgc_entry_last(uintptr_t entry) {
    return (sgc_slot *)(entry % SGC_ENTRY_ONE_MORE + (entry >> SGC_ENTRY_SHIFT) * sizeof(sgc_slot));
}

/* Remembers the slot, which holds `object`, if the order of collection needs that. Returns whether
 * it does. */
SGC_INLINE bool sgc_frames_remember(sgc_frames *frames, sgc_slot *slot, const void *object) {
    if (!sgc_points_to_earlier_frame(frames->deaths, slot, object)) {
        return false;
    }
    sgc_stack *set =
        &sgc_frame_named(frames, sgc_frame_block_of(frames, object)->frame)->remembered;
    uintptr_t top = set->top != set->base ? (uintptr_t)set->top[-1] : 0;
    bool can_grow = top < UINTPTR_MAX - SGC_ENTRY_ONE_MORE;
    if (can_grow && slot - 1 == sgc_entry_last(top)) {
        set->top[-1] = (void *)(top + SGC_ENTRY_ONE_MORE);
    } else if (can_grow && slot + 1 == sgc_entry_first(top)) {
        set->top[-1] = (void *)(top + SGC_ENTRY_ONE_MORE - sizeof *slot);
    } else {
        sgc_stack_push(set, slot);
    }
    return true;
}

#endif
