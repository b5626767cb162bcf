/* A test that steers threads through an exact schedule sets a watcher, before they start. Named
 * windows then call it, and no window delays. A build without delays has no windows. */
#ifndef SLIDEGC_SYNC_RACE_WINDOW_H
#define SLIDEGC_SYNC_RACE_WINDOW_H

#include <slidegc/sdk/race_window.h>

typedef void sgc_window_watcher(const char *name);
void sgc_watch_race_windows(sgc_window_watcher *watcher);

#endif
