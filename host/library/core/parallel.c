#include "library/core/parallel.h"

#include "kernels/core/prelude.h"
#include "library/system/clock.h"

/* A thread that waits keeps looking for this long before it sleeps, since waking takes as long. */
static const double SPIN_SECONDS = 1e-4;

/* A thread starts with its own stretch of the blocks, so that loop after loop it has the same data
 * in its cache. Then it helps with the others. */
static void take_blocks(bg_pool *pool, uint32_t own) {
    uint64_t blocks = (pool->count + pool->block - 1) / pool->block;
    for (uint32_t turn = 0; turn < pool->stretches; turn++) {
        uint32_t stretch = (own + turn) % pool->stretches;
        uint64_t start = blocks * stretch / pool->stretches,
                 end = blocks * (stretch + 1) / pool->stretches;
        for (uint64_t next = start + pool->taken[stretch]++; next < end;
             next = start + pool->taken[stretch]++) {
            uint64_t first = next * pool->block, rest = pool->count - first;
            pool->task(pool->shared, first, first + MIN(rest, pool->block));
        }
    }
}

/* Returns with the lock held, once the word is zero or once it is not. */
static void await(bg_pool *pool, const atomic_uint *word, bool is_zero, bg_condition *change) {
    for (double start = bg_clock(); (*word == 0) != is_zero && bg_clock() - start < SPIN_SECONDS;)
        bg_thread_yield();
    bg_lock_acquire(&pool->lock);
    while ((*word == 0) != is_zero)
        bg_condition_wait(change, &pool->lock);
}

static void help(void *argument) {
    bg_pool *pool = argument;
    uint32_t own = ++pool->named;
    for (;;) {
        await(pool, &pool->places, false, &pool->opened);
        bool is_over = !pool->task;
        pool->places--;
        pool->busy++;
        bg_lock_release(&pool->lock);
        if (is_over)
            return;
        take_blocks(pool, own);
        bg_lock_acquire(&pool->lock);
        pool->busy--;
        bg_condition_wake_all(&pool->finished);
        bg_lock_release(&pool->lock);
    }
}

static void offer_places(bg_pool *pool, uint32_t places) {
    bg_lock_acquire(&pool->lock);
    pool->places = places;
    if (places)
        bg_condition_wake_all(&pool->opened);
    bg_lock_release(&pool->lock);
}

void bg_pool_run(bg_pool *pool, uint32_t threads, uint64_t count, uint64_t block,
                 bg_range_task task, void *shared) {
    pool->count = count;
    pool->block = block ? block : 1;
    pool->task = task;
    pool->shared = shared;
    uint64_t blocks = (count + pool->block - 1) / pool->block, wanted = MIN(threads, blocks);
    pool->stretches = (uint32_t)MAX(MIN(wanted, BG_MAX_HELPERS), 1);
    for (uint32_t stretch = 0; stretch < pool->stretches; stretch++)
        pool->taken[stretch] = 0;
    if (wanted < 2) {
        take_blocks(pool, 0);
        return;
    }
    while (pool->started + 1 < wanted && pool->started < BG_MAX_HELPERS &&
           bg_thread_start(pool->helpers + pool->started, help, pool))
        pool->started++;
    offer_places(pool, (uint32_t)wanted - 1);
    take_blocks(pool, 0);
    offer_places(pool, 0);
    await(pool, &pool->busy, true, &pool->finished);
    bg_lock_release(&pool->lock);
}

void bg_pool_close(bg_pool *pool) {
    pool->task = NULL;
    offer_places(pool, pool->started);
    while (pool->started)
        bg_thread_join(pool->helpers + --pool->started);
    bg_condition_close(&pool->finished);
    bg_condition_close(&pool->opened);
}

void bg_parallel_for(uint32_t threads, uint64_t count, uint64_t block, bg_range_task task,
                     void *shared) {
    bg_pool pool = BG_EMPTY_POOL;
    bg_pool_run(&pool, threads, count, block, task, shared);
    bg_pool_close(&pool);
}
