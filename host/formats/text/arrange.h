/* Choosing and ordering the columns that a kind of text file holds. */
#ifndef BG_FORMATS_TEXT_ARRANGE_H
#define BG_FORMATS_TEXT_ARRANGE_H

#include "formats/common/format.h"

typedef enum text_kind {
    TEXT_TABLE, /* a header, and every column in its order */
    TEXT_XYZ,   /* coordinates, then all that is one word a row */
    TEXT_PTS    /* a count; coordinates, intensity, colour and normal */
} text_kind;

/* Fills `out`, an empty table, with columns that borrow from `from` and are not vectors. */
bg_status arrange_columns(text_kind kind, const char *path, const table *from,
                          const write_options *options, table *out, bg_error *error);

#endif
