/* A parallel loop on host threads. Threads live for one loop only, so a process may fork freely. */
#ifndef BG_CORE_PARALLEL_H
#define BG_CORE_PARALLEL_H

#include <stdint.h>

typedef void (*bg_range_task)(void *shared, uint64_t first, uint64_t end);

/* The processors that this process may run on. */
uint32_t bg_processor_count(void);

/* Calls `task` once for each block [k * block, (k + 1) * block) of [0, count), in any order, on up
 * to `threads` threads. It cannot fail: the caller's thread does what others cannot be started for.
 */
void bg_parallel_for(uint32_t threads, uint64_t count, uint64_t block, bg_range_task task,
                     void *shared);

#endif
