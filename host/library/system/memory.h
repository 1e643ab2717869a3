/* Aligned memory. */
#ifndef BG_SYSTEM_MEMORY_H
#define BG_SYSTEM_MEMORY_H

#include <stddef.h>
#include <stdint.h>

enum { BG_ALIGNMENT = 128 };

/* `count` uninitialised elements, aligned for any OpenCL type; NULL on overflow or exhaustion.
 * On Linux, large blocks ask for huge pages, which spare most of their page faults. */
void *bg_allocate(uint64_t count, size_t element_size);

/* For such a block, or NULL. On Windows, free() cannot release it. */
void bg_free(void *block);

/* Takes whole pages of a mapped file out of memory. They come back when they are read. */
void bg_shed_pages(void *first, size_t size);

#endif
