/* Finding rows by their numbers, from the index of blocks. */
#ifndef BG_FORMATS_TEXT_WALKER_H
#define BG_FORMATS_TEXT_WALKER_H

#include "formats/text/grid.h"

/* Set `cells` and leave the rest zero. */
typedef struct walker {
    const grid *cells;
    const block *lines;
    uint64_t row;
    const char *place; /* where that row starts, or a filler above it */
} walker;

/* The block that holds a row. */
const block *find_block(const grid *cells, uint64_t row);

/* The cells of a row. It is quickest if the rows ascend. An empty row may have too few cells. */
splitter walk_to(walker *self, uint64_t row);

/* Passes `skipped` cells and takes the next, which is empty if there is none. */
cell take_cell_after(splitter *cells, size_t skipped);

/* About as many rows as lie in DOCUMENT_STRETCH_BYTES; at least one. */
uint64_t rows_per_stretch(const grid *cells);

#endif
