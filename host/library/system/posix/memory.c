#include "library/system/memory.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20 };

void *bg_allocate(uint64_t count, size_t element_size) {
    if (element_size && count > (SIZE_MAX / 2) / element_size)
        return NULL;
    size_t bytes = (size_t)count * element_size;
    size_t alignment = bytes >= HUGE_PAGE ? HUGE_PAGE : BG_ALIGNMENT;
    void *block = NULL;
    if (posix_memalign(&block, alignment, bytes ? bytes : 1) != 0)
        return NULL;
#ifdef MADV_HUGEPAGE
    if (alignment == HUGE_PAGE)
        madvise(block, bytes, MADV_HUGEPAGE);
#endif
    return block;
}

void bg_free(void *block) {
    free(block);
}

void bg_shed_pages(void *first, size_t size) {
    madvise(first, size, MADV_DONTNEED);
}
