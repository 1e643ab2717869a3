/* Making the storage of a plain column of text or lists. */
#ifndef BG_FORMATS_TABLE_TEXTS_H
#define BG_FORMATS_TABLE_TEXTS_H

#include "formats/table/table.h"

/* Writes a row's bytes to `out` and returns their number. If `out` is NULL it only returns that, or
 * more. */
typedef size_t (*cell_writer)(const void *state, uint64_t position, char *out);

bg_status column_store_cells(uint64_t count, cell_writer write, const void *state, table *owner,
                             column *out, bg_error *error);

/* The same for the `spelling` of a column of numbers. */
bg_status column_store_spelling(uint64_t count, cell_writer write, const void *state, table *owner,
                                column *out, bg_error *error);

#endif
