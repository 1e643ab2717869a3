/* One word of an ASCII PLY file, as a value of its declared type. */
#ifndef BG_IO_PLY_ASCII_VALUE_H
#define BG_IO_PLY_ASCII_VALUE_H

#include "io/table.h"

typedef enum ply_fit {
    PLY_FITS,
    PLY_ROUNDED, /* stored, but a float differs from it within the digits that were written */
    PLY_DOES_NOT_FIT
} ply_fit;

/* Stores the value at `out` in host byte order. `length` is at least one. */
ply_fit ply_parse_value(const char *word, size_t length, value_type type, unsigned char *out);

#endif
