#include "library/spatial/heap.h"

bg_heap bg_heap_new(bg_job *job, uint32_t capacity) {
    uint64_t *keys = bg_scratch_new(job, capacity, sizeof *keys);
    return (bg_heap){keys, 0, keys ? capacity : 0};
}

static void replace_largest(uint64_t *keys, size_t count, uint64_t key) {
    size_t place = 0;
    for (size_t child = 1; child < count; place = child, child = 2 * child + 1) {
        child += child + 1 < count && keys[child + 1] > keys[child];
        if (keys[child] <= key)
            break;
        keys[place] = keys[child];
    }
    keys[place] = key;
}

void bg_heap_insert(bg_heap *heap, uint64_t key) {
    if (heap->count == heap->capacity) {
        replace_largest(heap->keys, heap->count, key);
        return;
    }
    size_t place = heap->count++;
    for (; place && heap->keys[(place - 1) / 2] < key; place = (place - 1) / 2)
        heap->keys[place] = heap->keys[(place - 1) / 2];
    heap->keys[place] = key;
}

void bg_heap_sort(bg_heap *heap) {
    for (size_t count = heap->count; count > 1; count--) {
        uint64_t largest = heap->keys[0];
        replace_largest(heap->keys, count - 1, heap->keys[count - 1]);
        heap->keys[count - 1] = largest;
    }
}
