/* Parallel loops on host threads. No thread outlives a call of the library, so a process may fork
 * freely. */
#ifndef BG_CORE_PARALLEL_H
#define BG_CORE_PARALLEL_H

#include "library/system/threads.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

typedef void (*bg_range_task)(void *shared, uint64_t first, uint64_t end);

/* Calls `task` once for each block [k * block, (k + 1) * block) of [0, count), in any order, on up
 * to `threads` threads. It cannot fail: the caller's thread does what others cannot be started for.
 */
void bg_parallel_for(uint32_t threads, uint64_t count, uint64_t block, bg_range_task task,
                     void *shared);

enum { BG_MAX_HELPERS = 256 };

/* Threads that stay from one such loop to the next. They start when they are first needed. */
typedef struct bg_pool {
    bg_lock lock;
    bg_condition opened, finished;
    atomic_uint places, busy; /* for helpers in the present loop; and the helpers that are in it */
    atomic_uint named;
    uint32_t started;
    bg_thread helpers[BG_MAX_HELPERS];

    uint32_t stretches;
    atomic_uint_fast64_t taken[BG_MAX_HELPERS]; /* blocks, of each stretch */
    uint64_t count, block;
    bg_range_task task; /* NULL tells the helpers to end */
    void *shared;
} bg_pool;

#define BG_EMPTY_POOL \
    { BG_NEW_LOCK, BG_NEW_CONDITION, .finished = BG_NEW_CONDITION }

/* A task must not use its own pool. */
void bg_pool_run(bg_pool *pool, uint32_t threads, uint64_t count, uint64_t block,
                 bg_range_task task, void *shared);
void bg_pool_close(bg_pool *pool);

#endif
