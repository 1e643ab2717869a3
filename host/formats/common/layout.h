/* The steps that turn a plain table into columns that a format can hold. Each fills `out`, an empty
 * table with the same number of rows, and borrows the values of `from`. */
#ifndef BG_FORMATS_COMMON_LAYOUT_H
#define BG_FORMATS_COMMON_LAYOUT_H

#include "formats/common/format.h"

typedef struct layout_target {
    const char *path;
    const write_options *options;
    bg_error *error;
} layout_target;

/* Splits vectors into scalars, and leaves out text. */
bg_status layout_flatten(const layout_target *target, const table *from, table *out);

/* Sets three `axes`, which start as NULL. Coordinates named after an axis take it, and the others
 * take the free axes in order. An axis that is still free takes the column of its name, if any. */
void layout_choose_axes(const write_options *options, const table *from, const column **axes);

/* Provides the columns x, y and z that viewers look for. */
bg_status layout_provide_axes(const layout_target *target, const table *from, table *out);

/* Makes each name one word, and unique. */
bg_status layout_name(const layout_target *target, const table *from, table *out);

#endif
