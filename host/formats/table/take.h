/* Copying chosen rows of one column; table_take does it for all. */
#ifndef BG_FORMATS_TABLE_TAKE_H
#define BG_FORMATS_TABLE_TAKE_H

#include "formats/table/table.h"

/* Appends to `out` a plain column with these rows of `from`, which must all exist. */
bg_status table_take_column(const column *from, row_set rows, table *out, bg_error *error);

#endif
