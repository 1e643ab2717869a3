/* Where a file's header and rows are. */
#ifndef BG_FORMATS_TEXT_LAYOUT_H
#define BG_FORMATS_TEXT_LAYOUT_H

#include "formats/common/format.h"
#include "formats/text/content.h"
#include "formats/values/words.h"

typedef struct layout {
    document text;
    char delimiter;
    size_t width;
    splitter header;       /* gives the column names; `next` is NULL if there are none */
    bool is_numbered;      /* the names are 0, 1, 2 and so on */
    bool has_row_names;    /* in a first column that the header leaves out */
    const char *first_row; /* or the count line above it */
    bool counted;          /* a line with the number of points precedes each block, as in PTS */
} layout;

#endif
