/* Which rows are sampled, which of them together, and in what space. */
#ifndef BG_COMMAND_INPUT_SELECTION_H
#define BG_COMMAND_INPUT_SELECTION_H

#include "programs/command/shared/input/dataset.h"

/* --where; and the options that need all rows in one process. */
extern const option where_options[], selection_options[];

/* Checks how those go together. */
bg_status selection_check(const arguments *words, bg_error *error);

/* Refuses them all, for a domain that has no rows to choose from. */
bg_status selection_refuse(const arguments *words, const char *reason, bg_error *error);

/* The groups that --by and the table's species make; without labels if there are none. The session
 * owns them. */
bg_status selection_read(session *run, const dataset *input, bg_groups *out, bg_error *error);

/* The same with only the groups that have usable rows, at most BG_MAX_CLASSES, and their names. */
bg_status selection_read_classes(session *run, const dataset *input, bg_groups *out,
                                 const char **names, bg_error *error);

/* The box that --periodic asks for, in the points' own units; NULL if it was not given. */
bg_status selection_periodic_box(session *run, const dataset *input, const bg_box **out,
                                 bg_error *error);

#endif
