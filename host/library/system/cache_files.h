/* Small files that are kept between runs, and that several processes may use at once. */
#ifndef BG_SYSTEM_CACHE_FILES_H
#define BG_SYSTEM_CACHE_FILES_H

#include <stdbool.h>
#include <stddef.h>

enum { BG_LONGEST_PATH = 4096 };

/* Where the user's programs keep their caches; empty if there is no such place. */
void bg_find_cache_home(char path[BG_LONGEST_PATH]);

/* Makes the folder and those that lead to it. False if it cannot take files. */
bool bg_prepare_folder(const char *folder);

/* The bytes, for the caller to free(); or NULL. The file then counts as used now. */
void *bg_read_cache_file(const char *path, size_t most_bytes, size_t *size);

/* The file appears whole, or not at all. */
void bg_write_cache_file(const char *path, const void *bytes, size_t size);

/* Removes the files that have not been used for so long, if `is_own` takes their names. */
void bg_remove_unused(const char *folder, bool (*is_own)(const char *name), double seconds);

#endif
