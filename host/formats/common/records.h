/* What writers of binary records share. They lay out a table whose columns are the fields as they
 * will be stored, describe it in a header, and then write its rows. */
#ifndef BG_FORMATS_COMMON_RECORDS_H
#define BG_FORMATS_COMMON_RECORDS_H

#include "formats/common/format.h"

/* Appends `field` under its own name, or, if that is empty or taken, under one with a number added,
 * which is told to `sink`. */
bg_status records_add_field(table *records, column field, const char *path, const notices *sink,
                            bg_error *error);

/* Whether `field` has a fixed number of numbers a row. If not, tells `sink` that it is left out. */
bool records_can_hold(const column *field, const char *format, const char *path,
                      const notices *sink);

/* The table's origin if it is of this format, or NULL. */
const void *records_origin(const table *from, const char *origin_format);

/* The first private column, or NULL. */
const column *records_private_column(const table *from);

/* Writes row after row, little-endian, with nothing between the values. The columns must be stored,
 * not fetched, and the components of a vector adjacent. The caller checks `stream` for errors. */
void records_write(FILE *stream, const table *records);

#endif
