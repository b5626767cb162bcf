#include "spaces/size_classes.h"

#include <slidegc/sdk/cells.h>

/* Eight classes for each doubling, up to 1 KB. Beyond that, sizes that divide a block evenly. */
static const uint16_t cell_sizes[] = {
    16,   24,   32,   40,   48,   56,   64,   72,   80,   88,   96,    104,   112,  120,  128,
    144,  160,  176,  192,  208,  224,  240,  256,  288,  320,  352,   384,   416,  448,  480,
    512,  576,  640,  704,  768,  832,  896,  960,  1024, 1168, 1304,  1488,  1632, 1816, 2048,
    2336, 2728, 2976, 3272, 3640, 4096, 4680, 5456, 6552, 8192, 10920, 16384,
};

enum {
    CLASS_COUNT = sizeof cell_sizes / sizeof *cell_sizes,
    FIRST_RUN = SGC_RUN_BUMP + 1
};

_Static_assert(FIRST_RUN + CLASS_COUNT <= SGC_BUFFER_CLASS, "each class has a run");

sgc_size_class sgc_size_class_for(size_t bytes) {
    size_t index = sgc_min(bytes / 8 - 2, 14);
    while (cell_sizes[index] < bytes) {
        index++;
    }
    return (sgc_size_class){cell_sizes[index], (uint16_t)(FIRST_RUN + index)};
}
