/* A run of a table's rows as a table. */
#ifndef BG_FORMATS_TABLE_SLICE_H
#define BG_FORMATS_TABLE_SLICE_H

#include "formats/table/table.h"

/* Makes `out` a lazy table of `count` rows from `first` on, which must exist; it borrows `whole`.
 * The caller frees `out` whether or not this succeeds. */
bg_status table_slice(const table *whole, uint64_t first, uint64_t count, table *out,
                      bg_error *error);

#endif
