/* The cells of chosen rows. Columns are fetched one after another for the same rows, so the rows
 * are found once, and each is then followed from cell to cell. */
#ifndef BG_FORMATS_TEXT_SELECTION_H
#define BG_FORMATS_TEXT_SELECTION_H

#include "formats/text/grid.h"

/* All zero is empty. */
typedef struct selection {
    table memory;
    row_set rows;
    size_t column;       /* the one that `places` are at */
    const char **places; /* for each of the rows; NULL beyond the last cell of an empty row */
} selection;

/* For table_adopt. */
void selection_release(void *self);

bg_status selection_move(selection *self, const grid *cells, row_set rows, size_t index,
                         bg_error *error);

cell selection_cell(const selection *self, const grid *cells, uint64_t position);

#endif
