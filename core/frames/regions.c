/* Filling frames: with the threads' blocks and large objects, and with their remembered slots. */
#include "frames/frames.h"

#include <slidegc/sdk/cells.h>

enum {
    RECENT_SLOTS = 1024
};

static void destroy(void *frames) {
    pthread_mutex_destroy(&((sgc_frames *)frames)->lock);
}

sgc_frames *sgc_frames_create(sgc_heap *heap, sgc_error *error) {
    sgc_frames *frames = sgc_heap_calloc(heap, sizeof *frames, error);
    if (frames == NULL) {
        return NULL;
    }
    frames->heap = heap;
    frames->death_table = sgc_block_table(heap, sizeof(uint64_t), error);
    frames->deaths = (uintptr_t)frames->death_table -
                     ((uintptr_t)heap->base >> SGC_BLOCK_SHIFT) * sizeof(uint64_t);
    frames->blocks = sgc_block_table(heap, sizeof(sgc_frame_block), error);
    frames->table = sgc_block_table(heap, sizeof(sgc_frame), error);
    frames->filler = sgc_bump_create(heap, SGC_OWNER_COPY_SPACE, 0, error);
    frames->copies.space = sgc_bump_create(heap, SGC_OWNER_COPY_SPACE, 0, error);
    frames->log = sgc_remembered_create(heap, error);
    frames->allocated = sgc_counter_named(heap, "allocated_bytes");
    /* Times wrap after the second lap, so that every test sees them do so. */
    frames->allocation.next_death = 0 - 2 * SGC_ZONE;
    frames->copy.next_death = 0 - SGC_ZONE;
    pthread_mutex_init(&frames->lock, NULL);
    bool made = frames->death_table != NULL && frames->blocks != NULL && frames->table != NULL &&
                frames->filler != NULL && frames->copies.space != NULL && frames->log != NULL;
    return sgc_heap_defer(heap, destroy, frames, error) && made ? frames : NULL;
}

static size_t most_to_copy(const sgc_frames *frames, const sgc_frame_region *region) {
    size_t most = 0;
    for (uint32_t name = region->first; name != 0; name = sgc_frame_named(frames, name)->next) {
        most = sgc_max(most, sgc_frame_named(frames, name)->small_blocks);
    }
    return most;
}

void sgc_frames_set_size(sgc_frames *frames, size_t bytes) {
    frames->frame_blocks = sgc_max(bytes / SGC_BLOCK_BYTES, 1);
    size_t blocks = sgc_max(frames->frame_blocks, sgc_max(most_to_copy(frames, &frames->allocation),
                                                          most_to_copy(frames, &frames->copy)));
    sgc_heap_unreserve(frames->heap, frames->reserved_bytes);
    /* A quarter more for the survivors' remembered slots, and a block that they may open. */
    frames->reserved_bytes = (blocks + blocks / 4 + 1) * SGC_RESERVE_FOR_BUMP;
    sgc_heap_reserve(frames->heap, frames->reserved_bytes, SGC_OVERDRAW);
    sgc_counter_set(sgc_counter_named(frames->heap, "window_bytes"),
                    frames->frame_blocks * SGC_BLOCK_BYTES);
}

void sgc_frames_enrol(sgc_frames *frames, sgc_frame_region *region, const void *start,
                      size_t span) {
    size_t index = sgc_block_index(frames->heap, start);
    uint32_t name = (uint32_t)index + 1;
    if (region->last == 0 ||
        sgc_frame_named(frames, region->last)->all_blocks >= frames->frame_blocks) {
        *sgc_frame_named(frames, name) = (sgc_frame){.death = region->next_death++,
                                                     .remembered = {.pool = frames->heap->buffers}};
        *(region->last != 0 ? &sgc_frame_named(frames, region->last)->next : &region->first) = name;
        region->last = name;
    }
    sgc_frame *frame = sgc_frame_named(frames, region->last);
    uint32_t *list = span != 0 ? &frame->large : &frame->small;
    frames->blocks[index] = (sgc_frame_block){region->last, *list, (uint32_t)span};
    *list = name;

    size_t count = sgc_max(span, 1);
    for (size_t i = index; i < index + count; i++) {
        frames->death_table[i] = frame->death;
    }
    frame->small_blocks += span == 0;
    frame->all_blocks += (uint32_t)count;
    frames->block_count += count;
}

void sgc_frames_attach(sgc_frames *frames, sgc_frames_local *local, sgc_mutator *m) {
    local->frames = frames;
    local->bump = (sgc_bump_local){.space = frames->filler};
    sgc_remembered_attach(frames->log, &local->remembered, m);
    m->barrier[SGC_OPERAND_DEATHS] = frames->deaths;
}

void sgc_frames_retire(sgc_frames_local *local, sgc_mutator *m) {
    sgc_bump_retire(&local->bump, m);
    sgc_remembered_retire(&local->remembered);
}

static void enrol_new(sgc_frames *frames, const void *start, size_t span) {
    pthread_mutex_lock(&frames->lock);
    sgc_frames_enrol(frames, &frames->allocation, start, span);
    pthread_mutex_unlock(&frames->lock);
}

void *sgc_frames_allocate(sgc_frames_local *local, sgc_mutator *m, const sgc_request *request) {
    sgc_frames *frames = local->frames;
    if (request->bytes <= SGC_LARGE_BYTES) {
        void *object = sgc_bump_allocate(&local->bump, m, request);
        if (object != NULL && (uintptr_t)sgc_cell_of(object) % SGC_BLOCK_BYTES == 0) {
            enrol_new(frames, object, 0);
        }
        return object;
    }
    size_t span = sgc_blocks_for(request->bytes);
    void *start = sgc_blocks_take_zeroed(m, span, SGC_OWNER_COPY_SPACE);
    if (start == NULL) {
        return NULL;
    }
    enrol_new(frames, start, span);
    sgc_counter_add(frames->allocated, span * SGC_BLOCK_BYTES);
    return sgc_object_init(m, start, request);
}

bool sgc_frames_are_crowded(const sgc_frames *frames) {
    return sgc_remembered_is_full(frames->log);
}

void sgc_frames_file_log(sgc_frames *frames) {
    sgc_stack log = {.pool = frames->heap->buffers};
    sgc_remembered_take(frames->log, &log);
    /* A slot that is written again and again is filed once, or nearly so. */
    const sgc_slot *recent[RECENT_SLOTS] = {0};
    for (sgc_slot *slot; (slot = sgc_stack_pop(&log)) != NULL;) {
        size_t position = (uintptr_t)slot / sizeof *slot % RECENT_SLOTS;
        if (recent[position] != slot) {
            recent[position] = slot;
            sgc_frames_remember(frames, slot, *slot);
        }
    }
    sgc_stack_clear(&log);
}

size_t sgc_frames_bytes(const sgc_frames *frames) {
    return frames->block_count * SGC_BLOCK_BYTES;
}

bool sgc_frames_contain(const sgc_frames *frames, const void *address) {
    return sgc_block_index(frames->heap, address) < frames->heap->block_count &&
           sgc_block_owner(frames->heap, address) == SGC_OWNER_COPY_SPACE &&
           sgc_frame_block_of(frames, address)->frame != 0;
}
