/* A space that is collected whole, by copying: a bump space with its copy reserve, and cells for
 * the objects that are too large to move, which the same pass marks. */
#ifndef SLIDEGC_SDK_COPY_SPACE_H
#define SLIDEGC_SDK_COPY_SPACE_H

#include <slidegc/sdk/bump.h>
#include <slidegc/sdk/cell_bits.h>
#include <slidegc/sdk/copy.h>

typedef struct sgc_copy_space {
    sgc_heap *heap;
    sgc_bump *small;
    sgc_cells *large;
    size_t reserved[4];
} sgc_copy_space;

/* The counters that sgc_copier_finish keeps, for a policy's list. */
#define SGC_COPY_COUNTERS                                                                \
    {.name = "copied_bytes", .summary = "bytes that collections copied"},                \
        {.name = "copied_objects", .summary = "objects that collections copied"},        \
        {.name = "scanned_slots", .summary = "slots that copying examined"}, {           \
        .name = "mark_cons_permille", .summary = "bytes copied for each 1000 allocated", \
        .is_level = true                                                                 \
    }

/* Adds a finished copier's tallies to those counters, and gives back its buffers. */
SGC_API void sgc_copier_finish(sgc_heap *heap, sgc_copier *copier);

SGC_API bool sgc_copy_space_create(sgc_copy_space *space, sgc_heap *heap, sgc_error *error);

/* With the world stopped and all locals retired: copies what the roots reach in this space, and in
 * any other condemned blocks, and frees the rest of this space. Copies get `tag`. Returns the live
 * bytes. */
SGC_API size_t sgc_copy_space_collect(sgc_copy_space *space, uint8_t tag);

SGC_API bool sgc_copy_space_is_object(const sgc_copy_space *space, const void *address);

#endif
