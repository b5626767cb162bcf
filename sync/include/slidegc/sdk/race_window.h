/* Marks the places where a thread that loses its core exposes a race. A few cores seldom do that
 * unaided, so test builds delay the thread there about once in `one_in` passes. */
#ifndef SLIDEGC_SDK_RACE_WINDOW_H
#define SLIDEGC_SDK_RACE_WINDOW_H

#include <slidegc/base.h>

SGC_API void sgc_inject_delay(unsigned one_in);
SGC_API void sgc_pass_race_window(const char *name, unsigned one_in);

#ifdef SGC_INJECT_DELAYS
#define SGC_NAMED_RACE_WINDOW(name, one_in) sgc_pass_race_window(name, one_in)
#define SGC_RACE_WINDOW(one_in) sgc_inject_delay(one_in)
#else
#define SGC_NAMED_RACE_WINDOW(name, one_in) ((void)0)
#define SGC_RACE_WINDOW(one_in) ((void)0)
#endif

#endif
