/* Where a file's header and rows are. */
#ifndef BG_IO_TEXT_LAYOUT_H
#define BG_IO_TEXT_LAYOUT_H

#include "io/formats.h"
#include "io/text/content.h"

typedef struct layout {
    document text;
    char delimiter;
    size_t width;
    splitter header;       /* gives the column names; `next` is NULL if there are none */
    const char *first_row; /* or the count line above it */
    bool counted;          /* a line with the number of points precedes each block, as in PTS */
} layout;

/* Fills in `self`, whose text is set. Lines that are passed over are told to `sink`. */
bg_status find_layout(layout *self, const notices *sink, bg_error *error);

#endif
