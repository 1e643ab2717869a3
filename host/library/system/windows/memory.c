#include "library/system/memory.h"

#include <malloc.h>
#include <windows.h>

void *bg_allocate(uint64_t count, size_t element_size) {
    if (element_size && count > (SIZE_MAX / 2) / element_size)
        return NULL;
    size_t bytes = (size_t)count * element_size;
    return _aligned_malloc(bytes ? bytes : 1, BG_ALIGNMENT);
}

void bg_free(void *block) {
    _aligned_free(block);
}

/* Unlocking pages that are not locked takes them out of the working set. */
void bg_shed_pages(void *first, size_t size) {
    VirtualUnlock(first, size);
}
