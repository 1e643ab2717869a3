/* How much memory the process can have. */
#ifndef BG_SYSTEM_AVAILABLE_MEMORY_H
#define BG_SYSTEM_AVAILABLE_MEMORY_H

#include <stdint.h>

/* The machine's bytes; UINT64_MAX if the system does not say. */
uint64_t bg_physical_memory(void);

/* Bytes that can still be taken without swapping or meeting a limit: that of a container, or of the
 * address space. Half of the machine's if the system does not say. */
uint64_t bg_available_memory(void);

/* The bytes that it has in memory now, mapped files included; 0 if the system does not say. */
uint64_t bg_resident_memory(void);

#endif
