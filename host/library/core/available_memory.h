/* How much memory the process can have. */
#ifndef BG_CORE_AVAILABLE_MEMORY_H
#define BG_CORE_AVAILABLE_MEMORY_H

#include <stdint.h>

/* Bytes that can still be taken without swapping or meeting a limit: that of a container, or of the
 * address space. UINT64_MAX if the system does not say. */
uint64_t bg_available_memory(void);

#endif
