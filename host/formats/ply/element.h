/* Reading the elements of a PLY file, one after another. Any element can become a table. */
#ifndef BG_FORMATS_PLY_ELEMENT_H
#define BG_FORMATS_PLY_ELEMENT_H

#include "formats/common/format.h"
#include "formats/ply/header.h"

/* The part of the file that is still to read. */
typedef struct ply_body {
    const char *path;
    const notices *notices;
    const unsigned char *next, *end;
    bool swapped;           /* binary only */
    unsigned char line_end; /* ASCII only */
    uint64_t line;          /* ASCII only: the number of the last line read */
} ply_body;

/* These check `element`, which must come next, and move past it. Unless `out` is NULL, it gets a
 * column for each property; it must not outlive the file's bytes or its header. */
bg_status ply_read_binary(ply_body *body, const ply_element *element, table *out, bg_error *error);
bg_status ply_read_ascii(ply_body *body, const ply_element *element, table *out, bg_error *error);

#endif
