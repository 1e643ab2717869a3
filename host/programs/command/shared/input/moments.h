/* Columns of dates and times of day, as seconds. */
#ifndef BG_COMMAND_INPUT_MOMENTS_H
#define BG_COMMAND_INPUT_MOMENTS_H

#include "programs/command/shared/input/coordinates.h"
#include "programs/command/shared/session/session.h"

typedef struct time_column {
    double *values;
    bool is_text, has_date;
} time_column;

/* Reads a text column into `out->values`, by --date-order if the cells do not show their order. */
bg_status moments_read(const request *asked, const table *from, const column *source,
                       time_column *out, bg_error *error);

/* The flags of the orders of day and month that --date-order, or else a text column, allows. */
bg_status moments_find_orders(const request *asked, const table *from, const column *source,
                              unsigned *out, bg_error *error);

/* Replaces each coordinate that holds dates by a column of their seconds, and says if there was
 * any. */
bg_status moments_replace_axes(session *run, const table *from, coordinates *found, bool *has_dates,
                               bg_error *error);

#endif
