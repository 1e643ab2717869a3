/* All ranks. Only this module calls MPI. */
#ifndef BG_MPI_WORLD_H
#define BG_MPI_WORLD_H

#include "programs/command/shared/session/session.h"

/* Returns this rank's share of its machine. */
session_share world_start(int *count, char ***words);
void world_end(void);

/* Gives every rank the status and error of the lowest that has failed. A rank that fails skips
 * ahead to its next call of this. */
bg_status world_agree(bg_status status, bg_error *error);

#endif
