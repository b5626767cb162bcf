#ifndef SLIDEGC_CORE_SIZE_CLASSES_H
#define SLIDEGC_CORE_SIZE_CLASSES_H

#include <slidegc/sdk/heap.h>

/* For a multiple of 8 from 16 to SGC_LARGE_BYTES. A class is named by its run. */
sgc_size_class sgc_size_class_for(size_t bytes);

/* The same, unless the heap packs objects of this size. */
static inline sgc_size_class sgc_size_class_in(const sgc_heap *heap, size_t bytes) {
    return bytes <= heap->packed_bytes ? (sgc_size_class){(uint16_t)bytes, SGC_RUN_BUMP}
                                       : sgc_size_class_for(bytes);
}

#endif
