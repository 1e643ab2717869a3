/* Table columns that fetch their cells from a scanned file. */
#ifndef BG_FORMATS_TEXT_COLUMNS_H
#define BG_FORMATS_TEXT_COLUMNS_H

#include "formats/text/typing.h"

/* Appends column `index` of `cells`, which must live as long as `out`. */
bg_status add_text_column(const grid *cells, size_t index, const char *name, typing chosen,
                          table *out, bg_error *error);

#endif
