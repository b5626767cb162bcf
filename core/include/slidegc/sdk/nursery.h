/* The one nursery: a bump space whose blocks say that their objects are young. It has no barrier
 * and knows no mature space. To collect it, retire the locals, sgc_bump_condemn it, run the copying
 * loop over the roots and remembered slots with a plan whose `place` promotes, and
 * sgc_bump_release it. Every survivor is promoted at once. */
#ifndef SLIDEGC_SDK_NURSERY_H
#define SLIDEGC_SDK_NURSERY_H

#include <slidegc/sdk/bump.h>

#define SGC_NURSERY_OPTIONS(default_size, meaning)                                               \
    {                                                                                            \
        .name = "nursery", .kind = SGC_OPTION_SIZE, .fallback = (default_size), .min = 64 << 10, \
        .summary = (meaning)                                                                     \
    }

/* Its limit is `nursery=`, or none if that is auto. `reserve` is SGC_RESERVE_FOR_BUMP or
 * SGC_RESERVE_FOR_CELLS, by what it promotes into. */
SGC_API sgc_bump *sgc_nursery_create(sgc_heap *heap, size_t reserve, sgc_error *error);

#endif
