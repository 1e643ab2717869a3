/* Recognising and making column names. */
#ifndef BG_FORMATS_TEXT_NAMES_H
#define BG_FORMATS_TEXT_NAMES_H

#include "formats/text/layout.h"

bool names_coordinate(splitter cells);

/* How much a record looks like column names, against titles and units; at least zero. */
int header_merit(splitter cells);

/* The comment from `begin` to `end` that best names the columns; `next` is NULL if none does. */
splitter find_comment_header(const layout *file, const char *begin, const char *end);

/* Fills `names` with a distinct name for each of the first `count` columns, owned by `out`, and
 * sets `out->unnamed`. */
bg_status name_columns(const layout *file, size_t count, const notices *sink, table *out,
                       const char **names, bg_error *error);

#endif
