/* Colours and normals, which each format names and scales in its own way. */
#ifndef BG_FORMATS_TABLE_MEANING_H
#define BG_FORMATS_TABLE_MEANING_H

#include "formats/table/table.h"
#include "formats/values/notices.h"

/* Gives their roles to the columns that have the usual names, unless the reader has given them. */
void table_recognise_roles(table *self);

/* Sets the colours' `brightest` from a few thousand rows. Only the values tell how many bits they
 * have, and those of a dark sample would mislead. */
bg_status table_gauge_colours(table *self, bg_error *error);

/* How a format holds the columns of one role: as scalars, or as a vector under the first name if
 * there is no second. With no name, they stay as they are. */
typedef struct role_style {
    const char *names[4];
    bool only_splits; /* scalars stay as they are */
} role_style;

typedef struct convention {
    const char *family; /* how `table.format` starts for files that follow this already */
    role_style colour, normal;
    uint32_t colour_bits; /* 8 or 16; 0 for any */
    bool takes_fractions; /* colours from 0 to 1 may stay so */
    bool narrows_normals; /* to float32 */
} convention;

/* Makes `out` a lazy table that borrows from `from`, with its colours and normals as `wanted` has
 * them. The caller frees it whether or not this succeeds. Colours that lose bits stay beside the
 * new ones, which `sink` is told about `path`. */
bg_status table_conform(const table *from, const convention *wanted, const char *path,
                        const notices *sink, table *out, bg_error *error);

/* Whether the parts hold colours or normals in different ways; if so, sets a convention for all. */
bool tables_need_convention(const table *parts, size_t count, convention *out);

#endif
