/* The bytes of an input file. */
#ifndef BG_FORMATS_COMMON_SOURCE_H
#define BG_FORMATS_COMMON_SOURCE_H

#include "formats/table/table.h"

/* Read-only, never empty, and not followed by a terminating zero. */
typedef struct source {
    const unsigned char *bytes;
    size_t size;
} source;

/* Maps a regular file, or reads a pipe or "-" (standard input) to its end. The bytes live as long
 * as `owner`. A missing file, a directory and an empty file are errors. */
bg_status source_open(const char *path, table *owner, source *out, bg_error *error);

#endif
