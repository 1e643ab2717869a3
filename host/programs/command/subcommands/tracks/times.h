/* Each row's time, from the columns that --time names. */
#ifndef BG_COMMAND_TRACKS_TIMES_H
#define BG_COMMAND_TRACKS_TIMES_H

#include "programs/command/shared/input/dataset.h"

/* One column of numbers or dates; a date and a time of day; or year, month, day, hour, minute and
 * second, as far as they go. All but plain numbers become seconds, and set `in_seconds`.
 * Without --time, it is the number of the row's file. */
bg_status read_track_times(session *run, const dataset *input, double **times, bool *in_seconds,
                           bg_error *error);

#endif
