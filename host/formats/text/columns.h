/* Table columns that fetch their cells from a scanned file. */
#ifndef BG_FORMATS_TEXT_COLUMNS_H
#define BG_FORMATS_TEXT_COLUMNS_H

#include "formats/text/numbers.h"
#include "formats/text/selection.h"

/* What a file's columns share. Reading changes it, so they are for one thread at a time. */
typedef struct text_source {
    grid cells;
    number_cache numbers;
    selection chosen;
} text_source;

/* An empty one that lives as long as `owner`; NULL if there is no memory. */
text_source *text_source_create(table *owner);

/* Appends column `index` of `from`, which must live as long as `out`. */
bg_status add_text_column(text_source *from, size_t index, const char *name, typing chosen,
                          table *out, bg_error *error);

#endif
