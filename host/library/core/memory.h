/* Host allocation. Everything here is released with free(). */
#ifndef BG_CORE_MEMORY_H
#define BG_CORE_MEMORY_H

#include <stddef.h>
#include <stdint.h>

enum { BG_ALIGNMENT = 128 };

/* `count` uninitialised elements, aligned for any OpenCL type; NULL on overflow or exhaustion.
 * Large blocks ask for huge pages, which spare most of their page faults. */
void *bg_allocate(uint64_t count, size_t element_size);

#endif
