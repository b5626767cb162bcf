/* The policy SDK: the descriptor that a policy fills in, and the parts that it is made of. */
#ifndef SLIDEGC_SDK_H
#define SLIDEGC_SDK_H

#include <slidegc/sdk/ageing.h>
#include <slidegc/sdk/ages.h>
#include <slidegc/sdk/average.h>
#include <slidegc/sdk/background.h>
#include <slidegc/sdk/blocks.h>
#include <slidegc/sdk/buffered.h>
#include <slidegc/sdk/buffers.h>
#include <slidegc/sdk/bump.h>
#include <slidegc/sdk/cards.h>
#include <slidegc/sdk/cell_bits.h>
#include <slidegc/sdk/cells.h>
#include <slidegc/sdk/collector.h>
#include <slidegc/sdk/compact.h>
#include <slidegc/sdk/copy.h>
#include <slidegc/sdk/copy_space.h>
#include <slidegc/sdk/counts.h>
#include <slidegc/sdk/crew.h>
#include <slidegc/sdk/evacuate.h>
#include <slidegc/sdk/extents.h>
#include <slidegc/sdk/forwarding.h>
#include <slidegc/sdk/frames.h>
#include <slidegc/sdk/generations.h>
#include <slidegc/sdk/heap.h>
#include <slidegc/sdk/nursery.h>
#include <slidegc/sdk/objects.h>
#include <slidegc/sdk/old_trace.h>
#include <slidegc/sdk/parallel.h>
#include <slidegc/sdk/pause_model.h>
#include <slidegc/sdk/policy.h>
#include <slidegc/sdk/race_window.h>
#include <slidegc/sdk/records.h>
#include <slidegc/sdk/regions.h>
#include <slidegc/sdk/remembered.h>
#include <slidegc/sdk/remsets.h>
#include <slidegc/sdk/sliding.h>
#include <slidegc/sdk/snapshot.h>
#include <slidegc/sdk/store_log.h>
#include <slidegc/sdk/tenured.h>
#include <slidegc/sdk/threads.h>
#include <slidegc/sdk/trace.h>
#include <slidegc/sdk/view.h>
#include <slidegc/sdk/workers.h>

#endif
