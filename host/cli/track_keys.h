/* Each row's track and time, from the columns that --id and --time name. */
#ifndef BG_CLI_TRACK_KEYS_H
#define BG_CLI_TRACK_KEYS_H

#include "cli/dataset.h"

/* Numbers the distinct combinations of the columns' cells from 0, in an order that does not depend
 * on that of the rows. A row without an id loses its time, and so is skipped. */
bg_status read_track_ids(session *run, const table *from, uint64_t **ids, double *times,
                         bg_error *error);

/* One column of numbers or dates; a date and a time of day; or year, month, day, hour, minute and
 * second, as far as they go. All but plain numbers become seconds, and set `in_seconds`. */
bg_status read_track_times(session *run, const table *from, double **times, bool *in_seconds,
                           bg_error *error);

#endif
