/* The cells of a column as labels, which are the same if they look the same. */
#ifndef BG_COMMAND_INPUT_CELLS_H
#define BG_COMMAND_INPUT_CELLS_H

#include "formats/values/words.h"
#include "programs/command/shared/input/named_columns.h"
#include "programs/command/shared/session/session.h"

/* Adds some rows of a column to `work`. `out` is that plain column, with text in its plain form. */
bg_status take_labels(const column *from, row_set rows, table *work, column *out, bg_error *error);

/* Of a plain column. */
bool cell_is_missing(const column *cells, uint32_t component, uint64_t row);
span cell_text(const column *cells, uint64_t row);

/* A cell as people would write it. The session owns that. */
bg_status name_cell(session *run, const table *from, const char *name, uint64_t row,
                    const char **out, bg_error *error);

#endif
