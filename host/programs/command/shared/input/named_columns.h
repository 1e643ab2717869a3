/* Columns as the user names them. */
#ifndef BG_COMMAND_INPUT_NAMED_COLUMNS_H
#define BG_COMMAND_INPUT_NAMED_COLUMNS_H

#include "formats/table/table.h"
#include "programs/command/shared/request/request.h"

/* A column, or one component of a vector. */
typedef struct field {
    const column *column;
    uint32_t component;
    bool whole; /* a vector that was named without a component */
} field;

/* Finds "depth", "velocity" or "velocity.x" (also .y, .z and .0 on). Letter case is ignored if that
 * leaves one match. The error lists the columns. */
bg_status field_find(const table *from, const char *name, field *out, bg_error *error);

/* Writes a value for each row, `out_step` elements apart; for a whole vector, its length. */
bg_status field_read(const table *from, field chosen, double *out, size_t out_step,
                     bg_error *error);

/* The same for consecutive rows. */
bg_status field_read_range(const table *from, field chosen, row_set rows, double *out,
                           size_t out_step, bg_error *error);

/* The name under which a writer knows a component; NULL if `owner` has no memory for it. */
const char *field_name(table *owner, field chosen);

/* "id, a, b, c", cut short if there are many. */
typedef struct column_names {
    char text[512];
} column_names;

column_names list_columns(const table *from);

#endif
