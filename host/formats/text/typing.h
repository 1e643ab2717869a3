/* Choosing a column's type from what its cells, and those of the other columns, hold. */
#ifndef BG_FORMATS_TEXT_TYPING_H
#define BG_FORMATS_TEXT_TYPING_H

#include "formats/text/grid.h"

typedef struct typing {
    value_type type;
    content refused;    /* the cells that keep the column from being read as numbers */
    const char *reason; /* completes "holds CELL, which ..." */
} typing;

/* What the columns without text hold, all together. */
content numeric_content(const grid *cells);

typing choose_type(const char *name, content held, content whole_file, char delimiter);

#endif
