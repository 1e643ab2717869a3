/* One pass over all rows, which checks them, notes what their cells hold, and indexes them. */
#ifndef BG_FORMATS_TEXT_GRID_H
#define BG_FORMATS_TEXT_GRID_H

#include "formats/text/layout.h"

/* Coordinates are nearly always among the first columns, so the pass keeps those if it may. */
enum { KEPT_COLUMNS = 12 };

/* The rows that start in some kilobytes of the file. */
typedef struct block {
    const char *begin;
    uint64_t first_row;
    uint32_t rows, lines; /* if they are equal, each line starts a row */

    /* Both are NULL unless they are kept. */
    uint32_t *starts; /* of each row, from `begin` */
    double *numbers;  /* `lines` for each kept column */
} block;

typedef struct grid {
    layout file;
    uint64_t rows;
    content *contents; /* of each column, without the empty rows */
    block *blocks;
    size_t block_count;
    uint64_t kept_rows; /* the blocks of the first so many rows have their numbers */
} grid;

/* Fills in `self`, whose layout is set, with memory that `owner` owns. */
bg_status grid_scan(grid *self, const read_options *options, table *owner, bg_error *error);

#endif
