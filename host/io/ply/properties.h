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

/* Sets three `axes`, which start as NULL. Coordinates named after an axis take it, and the others
 * take the free axes in order. An axis that is still free takes the column of its name, if any. */
void ply_choose_axes(const write_options *options, const table *from, const column **axes);

/* Provides the columns x, y and z that viewers look for. */
bg_status ply_provide_axes(const ply_target *target, const table *from, table *out);

/* Replaces 64-bit integers with types that PLY has. */
bg_status ply_narrow(const ply_target *target, const table *from, table *out);

/* Makes each name one word, and unique. */
bg_status ply_name(const ply_target *target, const table *from, table *out);

#endif
