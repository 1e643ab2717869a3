/* Whether the coordinates of two tables can be mixed. */
#ifndef BG_FORMATS_TABLE_SPACE_H
#define BG_FORMATS_TABLE_SPACE_H

#include "formats/table/table.h"
#include "formats/values/notices.h"

/* Fails if the coordinate systems are known to differ, and tells `sink` if that cannot be told.
 * Sets `is_doubtful` then. */
bg_status spaces_check(const table_space *a, const char *a_path, const table_space *b,
                       const char *b_path, const notices *sink, bool *is_doubtful, bg_error *error);

/* Whether they are of simulations at different times, or in boxes of different sizes. */
bool spaces_are_apart(const table_space *a, const table_space *b);

#endif
