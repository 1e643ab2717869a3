#include "core/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

enum { MAX_THREADS = 256 };

typedef struct loop {
    atomic_uint_fast64_t next;
    uint64_t count, block;
    bg_range_task task;
    void *shared;
} loop;

uint32_t bg_processor_count(void) {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (uint32_t)CPU_COUNT(&allowed);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (uint32_t)online : 1;
}

static void *take_blocks(void *argument) {
    loop *work = argument;
    for (;;) {
        uint64_t first = atomic_fetch_add(&work->next, work->block);
        if (first >= work->count)
            return NULL;
        uint64_t end = work->count - first < work->block ? work->count : first + work->block;
        work->task(work->shared, first, end);
    }
}

void bg_parallel_for(uint32_t threads, uint64_t count, uint64_t block, bg_range_task task,
                     void *shared) {
    loop work = {.count = count, .block = block ? block : 1, .task = task, .shared = shared};
    uint64_t blocks = (count + work.block - 1) / work.block;
    pthread_t helpers[MAX_THREADS];
    uint32_t started = 0;
    while (started + 1 < threads && started + 1 < blocks && started < MAX_THREADS &&
           pthread_create(&helpers[started], NULL, take_blocks, &work) == 0)
        started++;
    take_blocks(&work);
    while (started)
        pthread_join(helpers[--started], NULL);
}
