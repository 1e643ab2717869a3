/* The gzip container (RFC 1952), through zlib. */
#ifndef BG_FORMATS_COMMON_GZIP_H
#define BG_FORMATS_COMMON_GZIP_H

#include "formats/common/source.h"

#include <stdio.h>

bool is_gzip(source file);

/* Replaces `file` with the content of all its members, which `owner` owns. */
bg_status gzip_expand(const char *name, table *owner, source *file, bg_error *error);

typedef struct gzip_writer gzip_writer;

/* Lives as long as `owner`; NULL if there is no memory. The caller checks `stream` for errors. */
gzip_writer *gzip_start(FILE *stream, table *owner);
void gzip_write(gzip_writer *self, const void *bytes, uint32_t size, bool last);

#endif
