/* Temporary files, which vanish however the process ends. Failures set errno. */
#ifndef BG_SYSTEM_TEMP_FILE_H
#define BG_SYSTEM_TEMP_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* TMPDIR or /tmp, unless that is held in memory; on Windows, TMPDIR or TEMP. */
const char *bg_temp_folder(const char *otherwise);

/* The bytes that a folder has room for; negative after a failure. */
double bg_free_disk(const char *folder);

/* A descriptor, or -1. */
int bg_temp_open(const char *folder);
void bg_temp_close(int file);

/* All of the bytes, or false. Threads may do these at once. */
bool bg_temp_transfer(int file, uint64_t offset, char *bytes, size_t size, bool writes);

static inline bool bg_temp_write(int file, uint64_t offset, const void *bytes, size_t size) {
    return bg_temp_transfer(file, offset, (char *)bytes, size, true);
}

static inline bool bg_temp_read(int file, uint64_t offset, void *bytes, size_t size) {
    return bg_temp_transfer(file, offset, bytes, size, false);
}

/* Takes the disk for the file's first bytes now, so that no write through a view can fail. */
bool bg_temp_claim(int file, size_t size);

/* A view of the file's first bytes, which need not have been written yet; or NULL. */
void *bg_temp_map(int file, size_t size);
void bg_temp_unmap(void *view, size_t size);

#endif
