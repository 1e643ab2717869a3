/* Choosing a column's type from what its cells, and those of the other columns, hold. */
#ifndef BG_FORMATS_TEXT_TYPING_H
#define BG_FORMATS_TEXT_TYPING_H

#include "formats/text/grid.h"

typedef struct typing {
    value_type type;
    content refused;    /* the cells that keep the column from being read as numbers */
    const char *reason; /* completes "holds CELL, which ..." */
    content thousands;  /* the cells such as 1.234 whose mark is no decimal mark */
    char group_mark;    /* a point or comma that marks thousands, or zero */
} typing;

/* How a file writes its numbers. */
typedef struct notation {
    char delimiter;
    content all;         /* what the columns without text hold */
    content sure_groups; /* the thousands marks of coordinates, and of columns with fractions */
    char decimal_mark;   /* zero if the file does not show it */
} notation;

/* `is_axis` tells for each of the first `count` columns whether it is named as a coordinate. */
notation find_notation(const grid *cells, const bool *is_axis, size_t count);

typing choose_type(const char *name, bool is_axis, content held, notation file);

#endif
