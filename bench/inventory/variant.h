/* A workload as it was compiled for one target, perhaps against the headers of an earlier release.
 */
#ifndef BENCH_INVENTORY_VARIANT_H
#define BENCH_INVENTORY_VARIANT_H

#include <slidegc/workload/descriptor.h>

/* The parameter that every workload has. */
extern const sgc_option_spec live_param;

/* A checked copy in this release's structs, in which fields that `given` lacks are zero. The caller
 * frees it. A wrong one ends the process as a wrong call, in the name of `source`. */
work_descriptor *variant_adopt(const work_descriptor *given, const char *source);

#endif
