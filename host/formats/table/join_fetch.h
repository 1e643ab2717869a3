/* The values of a column of a joined table. Private to the files join*.c. */
#ifndef BG_FORMATS_TABLE_JOIN_FETCH_H
#define BG_FORMATS_TABLE_JOIN_FETCH_H

#include "formats/table/table.h"

/* The column's `fetch_state`. */
typedef struct joined_column {
    const table *parts;
    const column *const *columns; /* one a part; NULL where it lacks the column */
    const uint64_t *starts;       /* each part's first row, and then the end */
    size_t count;
} joined_column;

bg_status join_fetch(const column *source, row_set rows, table *owner, column *out,
                     bg_error *error);
bg_status join_read_doubles(const column *source, row_set range, double *out, size_t out_step,
                            bg_error *error);

/* The `pass` of a joined table, whose state is a joined_column without columns. */
void join_pass(void *state, row_set done);

#endif
