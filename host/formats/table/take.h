/* Other ways to copy chosen rows than table_take. */
#ifndef BG_FORMATS_TABLE_TAKE_H
#define BG_FORMATS_TABLE_TAKE_H

#include "formats/table/table.h"

/* Appends to `out` a plain column of the same kind, which has no storage yet. */
bg_status table_add_like(table *out, const column *from, bg_error *error);

/* Appends to `out` a plain column with these rows of `from`, which must all exist. */
bg_status table_take_column(const column *from, row_set rows, table *out, bg_error *error);

/* table_take for rising rows all over a large file. It goes through the file once, and holds only a
 * stretch of it and `block_rows` of the rows at a time. */
bg_status table_take_rising(const table *self, row_set rows, uint64_t block_rows, table *out,
                            bg_error *error);

#endif
