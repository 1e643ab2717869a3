/* What the name of a file says. */
#ifndef BG_FORMATS_COMMON_PATHS_H
#define BG_FORMATS_COMMON_PATHS_H

#include <stdbool.h>
#include <stddef.h>

/* Whether `path` has one of the `endings`, in any letter case. They are apart by spaces, and each
 * is an extension with its dot, or a whole path such as "-". */
bool has_ending(const char *path, const char *endings);

/* Finds a regular file that the file at `source` names: relative to its folder, with \ as /; or
 * else by the last part of the name, beside it. False if there is none. */
bool find_named_file(const char *source, const char *name, char *path, size_t size);

#endif
