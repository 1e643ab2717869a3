/* Copying chosen rows of one column; table_take does it for all. */
#ifndef BG_IO_TAKE_H
#define BG_IO_TAKE_H

#include "io/table.h"

/* Appends to `out` a plain column with these rows of `from`, which must all exist. */
bg_status table_take_column(const column *from, row_set rows, table *out, bg_error *error);

#endif
