/* Which rows are sampled, and which of them together. */
#ifndef BG_COMMAND_INPUT_SELECTION_H
#define BG_COMMAND_INPUT_SELECTION_H

#include "programs/command/shared/input/dataset.h"

/* The groups that the table's species make; without labels if there are none. The session owns
 * them. */
bg_status selection_read(session *run, const dataset *input, bg_groups *out, bg_error *error);

#endif
