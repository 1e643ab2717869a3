/* What the name of a file says. */
#ifndef BG_FORMATS_COMMON_PATHS_H
#define BG_FORMATS_COMMON_PATHS_H

#include <stdbool.h>

/* Whether `path` has one of the `endings`, in any letter case. They are apart by spaces, and each
 * is an extension with its dot, or a whole path such as "-". */
bool has_ending(const char *path, const char *endings);

#endif
