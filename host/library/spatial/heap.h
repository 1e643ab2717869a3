/* The smallest few of a stream of keys, on the host. */
#ifndef BG_SPATIAL_HEAP_H
#define BG_SPATIAL_HEAP_H

#include "library/jobs/buffer.h"

/* The largest key that is kept comes first. */
typedef struct bg_heap {
    uint64_t *keys;
    uint32_t count, capacity;
} bg_heap;

/* Has no capacity if the job has failed. */
bg_heap bg_heap_new(bg_job *job, uint32_t capacity);

/* Keys below this would be kept. */
static inline uint64_t bg_heap_limit(const bg_heap *heap) {
    return heap->count < heap->capacity ? UINT64_MAX : heap->count ? heap->keys[0] : 0;
}

void bg_heap_insert(bg_heap *heap, uint64_t key);

static inline void bg_heap_offer(bg_heap *heap, uint64_t key) {
    if (key <= bg_heap_limit(heap) && heap->capacity)
        bg_heap_insert(heap, key);
}

/* Puts the keys in ascending order, after which it is no heap. */
void bg_heap_sort(bg_heap *heap);

#endif
