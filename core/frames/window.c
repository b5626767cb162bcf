/* Collecting the frame in the window:
 *
 * 1. Take it off the allocation region, and condemn its blocks.
 * 2. Copy what the roots and its remembered slots lead to within it. No other slot can refer to it:
 *    earlier frames are gone, and the slots of later ones are remembered.
 * 3. On the way, remember the survivors' slots as the barrier would, now that they die last.
 * 4. Free its blocks.
 *
 * A remembered slot lies in a later frame than its set, so it never moves while it is in one. */
#include "frames/frames.h"

#include <slidegc/sdk/threads.h>

enum {
    SLOTS_PER_DRAIN = 256
};

typedef struct evacuation {
    sgc_copier copier;
    sgc_frames *frames;
    uint64_t death; /* of the window */
    sgc_stack kept; /* large objects that have yet to be scanned */
    size_t kept_bytes, remembered, processed;
} evacuation;

SGC_INLINE void *place(sgc_copier *copier, const void *object, sgc_header *header, size_t bytes) {
    (void)object;
    (void)header;
    sgc_frames *frames = ((evacuation *)copier)->frames;
    void *cell = sgc_bump_take(&frames->copies, bytes, SGC_OVERDRAW);
    if (SGC_UNLIKELY((uintptr_t)cell % SGC_BLOCK_BYTES == 0)) {
        sgc_frames_enrol(frames, &frames->copy, cell, 0);
    }
    return cell;
}

SGC_INLINE bool is_in_window(const evacuation *run, const void *object) {
    return sgc_time_of_death(run->frames->deaths, object) == run->death;
}

/* Gets final addresses, so an object that is still in the window is a large one. */
SGC_INLINE void keep_if_large(evacuation *run, void *object) {
    if (SGC_UNLIKELY(is_in_window(run, object))) {
        size_t span = sgc_frame_block_of(run->frames, object)->span;
        sgc_frames_enrol(run->frames, &run->frames->copy, object, span);
        run->kept_bytes += span * SGC_BLOCK_BYTES;
        sgc_push_scan(&run->kept, object, 0);
    }
}

SGC_INLINE void remember(sgc_copier *copier, sgc_slot *slot, void *object) {
    evacuation *run = (evacuation *)copier;
    keep_if_large(run, object);
    run->remembered += sgc_frames_remember(run->frames, slot, object);
}

static const sgc_copy_plan plan = {
    .is_condemned = sgc_in_condemned_block, .place = place, .updated = remember};

static void drain(evacuation *run) {
    for (;;) {
        sgc_copy_drain(&run->copier, &plan, SIZE_MAX);
        if (sgc_stack_is_empty(&run->kept)) {
            return;
        }
        sgc_stack_move(&run->copier.work, &run->kept);
    }
}

static void copy_root(void *run, sgc_slot *root) {
    keep_if_large(run, sgc_copy_root(run, &plan, root));
}

static void copy_remembered(evacuation *run, sgc_stack *set) {
    for (uintptr_t entry; (entry = (uintptr_t)sgc_stack_pop(set)) != 0;) {
        for (sgc_slot *slot = sgc_entry_first(entry); slot <= sgc_entry_last(entry); slot++) {
            if (sgc_is_reference(*slot) && is_in_window(run, *slot)) {
                sgc_stack_push(&run->copier.work, slot);
            }
            if (++run->processed % SLOTS_PER_DRAIN == 0) {
                drain(run);
            }
        }
    }
    sgc_stack_clear(set);
}

/* Returns a copy: a large object that survives may open a new frame under the same name. */
static sgc_frame condemn_oldest(sgc_frames *frames, sgc_stack *large) {
    sgc_frame window = *sgc_frame_named(frames, frames->allocation.first);
    frames->allocation.first = window.next;
    frames->allocation.last = window.next != 0 ? frames->allocation.last : 0;
    frames->block_count -= window.all_blocks;
    for (uint32_t name = window.small; name != 0; name = frames->blocks[name - 1].next) {
        sgc_blocks_relabel(frames->heap, sgc_block_start(frames->heap, name - 1), 1,
                           SGC_OWNER_CONDEMNED);
    }
    for (uint32_t name = window.large; name != 0; name = frames->blocks[name - 1].next) {
        sgc_stack_push(large, sgc_block_start(frames->heap, name - 1));
    }
    sgc_bump_disown(frames->filler, true);
    return window;
}

static void give_back(sgc_frames *frames, char *start) {
    sgc_frame_block *block = sgc_frame_block_of(frames, start);
    block->frame = 0;
    sgc_blocks_give(frames->heap, start, sgc_max(block->span, 1));
}

/* Returns the bytes that survive. */
static size_t collect_window(sgc_frames *frames) {
    sgc_heap *heap = frames->heap;
    uint64_t start_ns = sgc_now_ns();
    sgc_stack large = {.pool = heap->buffers};
    sgc_frame window = condemn_oldest(frames, &large);
    evacuation run = {.copier = sgc_copier_for(heap),
                      .frames = frames,
                      .death = window.death,
                      .kept = {.pool = heap->buffers}};

    sgc_heap_unreserve(heap, frames->reserved_bytes);
    sgc_each_root(heap, copy_root, &run);
    copy_remembered(&run, &window.remembered);
    drain(&run);

    for (uint32_t name = window.small; name != 0; name = frames->blocks[name - 1].next) {
        give_back(frames, sgc_block_start(heap, name - 1));
    }
    for (char *start; (start = sgc_stack_pop(&large)) != NULL;) {
        if (is_in_window(&run, start)) {
            give_back(frames, start);
        }
    }
    sgc_heap_reserve(heap, frames->reserved_bytes, SGC_OVERDRAW);
    sgc_stack_clear(&large);
    sgc_stack_clear(&run.kept);

    sgc_copier_finish(heap, &run.copier);
    sgc_counter_add(sgc_counter_named(heap, "windows"), 1);
    sgc_counter_add(sgc_counter_named(heap, "remembered_slots"), run.remembered);
    sgc_counter_add(sgc_counter_named(heap, "processed_slots"), run.processed);
    sgc_phase_end(heap, "window", start_ns);
    return run.copier.copied_bytes + run.kept_bytes;
}

/* Puts the copy region behind the allocation region, and starts a new one in the next zone. */
static void start_lap(sgc_frames *frames) {
    sgc_frame_region *region = &frames->allocation;
    if (frames->copy.first != 0) {
        *(region->last != 0 ? &sgc_frame_named(frames, region->last)->next : &region->first) =
            frames->copy.first;
        region->last = frames->copy.last;
    }
    region->next_death = frames->copy.next_death;
    frames->copy = (sgc_frame_region){.next_death = region->next_death + SGC_ZONE};
    /* The rest of its block is in a frame that no longer takes copies. */
    frames->copies = (sgc_bump_local){.space = frames->copies.space};
    sgc_bump_disown(frames->copies.space, false);
}

bool sgc_frames_collect_next(sgc_frames *frames) {
    sgc_frames_file_log(frames);
    if (frames->allocation.first != 0) {
        collect_window(frames);
    }
    if (frames->allocation.first != 0) {
        return false;
    }
    start_lap(frames);
    sgc_counter_add(sgc_counter_named(frames->heap, "laps"), 1);
    return true;
}

SGC_INLINE bool mark(void *context, void *object) {
    const sgc_frames *frames = context;
    bool first = sgc_header_of(object)->state != frames->mark;
    sgc_header_of(object)->state = frames->mark;
    return first;
}

SGC_INLINE void scan_and_remember(void *frames, sgc_stack *work, const sgc_slots *slots,
                                  size_t first, size_t end) {
    sgc_scan_slots(NULL, work, slots, first, end);
    for (size_t i = first; i < end; i++) {
        sgc_frames_remember(frames, sgc_slot_at(slots, i), *sgc_slot_at(slots, i));
    }
}

/* A window keeps whatever a remembered slot refers to, even a dead object's. With sets that a trace
 * has rebuilt from live objects alone, one lap leaves no garbage, cycles across frames included. */
size_t sgc_frames_collect_all(sgc_frames *frames) {
    sgc_heap *heap = frames->heap;
    uint64_t start_ns = sgc_now_ns();
    start_lap(frames);
    sgc_remembered_take(frames->log, NULL);
    for (uint32_t name = frames->allocation.first; name != 0;
         name = sgc_frame_named(frames, name)->next) {
        sgc_stack_clear(&sgc_frame_named(frames, name)->remembered);
    }
    /* New objects have the state 0, and all others the last mark. */
    frames->mark = frames->mark == 1 ? 2 : 1;
    sgc_stack work = {.pool = heap->buffers};
    sgc_each_root(heap, sgc_push_root, &work);
    sgc_trace(heap, &work, SIZE_MAX, frames, mark, scan_and_remember, NULL);
    sgc_stack_clear(&work);
    sgc_phase_end(heap, "mark", start_ns);

    size_t live_bytes = 0;
    while (frames->allocation.first != 0) {
        live_bytes += collect_window(frames);
    }
    start_lap(frames);
    return live_bytes;
}
