/* Base64 (RFC 4648), a stretch at a time. */
#ifndef BG_FORMATS_VTK_XML_BASE64_H
#define BG_FORMATS_VTK_XML_BASE64_H

#include "formats/vtk/words.h"

/* A place in encoded text. A copy resumes from the same place. */
typedef struct base64_reader {
    span rest;
    unsigned char group[3], used, size; /* the bytes of the last four letters */
} base64_reader;

/* Decodes `size` bytes, or steps over them if `out` is NULL. White space may come anywhere, and so
 * may padding, because VTK encodes some headers on their own. On failure, `rest` starts at the
 * letter at fault, or is empty. */
bool base64_read(base64_reader *self, unsigned char *out, uint64_t size);

/* Set `stream`, and leave the rest zero. */
typedef struct base64_writer {
    FILE *stream;
    size_t used;
    unsigned char pending[3 * 1024];
} base64_writer;

void base64_write(base64_writer *self, const void *bytes, size_t size);

/* Writes what is pending, with padding. */
void base64_flush(base64_writer *self);

#endif
