/* One pass over all rows, which checks them and notes where their cells are and what they hold. */
#ifndef BG_FORMATS_TEXT_GRID_H
#define BG_FORMATS_TEXT_GRID_H

#include "formats/text/layout.h"

/* Coordinates are nearly always among the first columns, so those are parsed only once. */
enum { PARSED_COLUMNS = 12 };

typedef struct grid {
    layout file;
    uint64_t rows;
    content *contents;              /* of each column */
    double *parsed[PARSED_COLUMNS]; /* not set for cells that hold text */
    const char **anchors;           /* of each row: where to start splitting to reach a cell */
    size_t anchors_per_row;
} grid;

/* Fills in `self`, whose layout is set, with memory that `owner` owns. */
bg_status grid_scan(grid *self, const notices *sink, table *owner, bg_error *error);

cell grid_cell(const grid *self, uint64_t row, size_t index);

#endif
