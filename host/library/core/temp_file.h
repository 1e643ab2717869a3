/* Temporary files without names, which vanish however the process ends. */
#ifndef BG_CORE_TEMP_FILE_H
#define BG_CORE_TEMP_FILE_H

#include "library/core/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* TMPDIR or /tmp, unless that is held in memory. */
const char *bg_temp_folder(const char *otherwise);

/* Fails unless the folder has room for so many bytes. */
bg_status bg_check_disk(const char *folder, double bytes, bg_error *error);

/* A descriptor, or -1 with errno set. */
int bg_temp_open(const char *folder);

/* All of the bytes; or false, with errno set. */
bool bg_temp_write(int file, uint64_t offset, const void *bytes, size_t size);
bool bg_temp_read(int file, uint64_t offset, void *bytes, size_t size);

#endif
