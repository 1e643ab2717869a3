/* The steps that turn a plain table into columns that PLY can hold. Each fills `out`, an empty
 * table with the same number of rows, and borrows the values of `from`. */
#ifndef BG_IO_PLY_PROPERTIES_H
#define BG_IO_PLY_PROPERTIES_H

#include "io/formats.h"

typedef struct ply_target {
    const char *path;
    const write_options *options;
    bg_error *error;
} ply_target;

/* Splits vectors into scalars, and leaves out text. */
bg_status ply_flatten(const ply_target *target, const table *from, table *out);

/* Provides the columns x, y and z that viewers look for. */
bg_status ply_provide_axes(const ply_target *target, const table *from, table *out);

/* Replaces 64-bit integers with types that PLY has. */
bg_status ply_narrow(const ply_target *target, const table *from, table *out);

/* Makes each name one word, and unique. */
bg_status ply_name(const ply_target *target, const table *from, table *out);

#endif
