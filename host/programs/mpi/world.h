/* All ranks, and what they do together. Only this module calls MPI. */
#ifndef BG_MPI_WORLD_H
#define BG_MPI_WORLD_H

#include "programs/command/shared/session/session.h"

/* Returns this rank's share of its machine. */
session_share world_start(int *count, char ***words);
void world_end(void);

const bg_team *world_team(void);

/* Gives every rank the status and error of the lowest that has failed. A rank that fails skips
 * ahead to its next call of this, so every other call here starts with it. */
bg_status world_agree(bg_status status, bg_error *error);

bg_status world_reduce(uint64_t *values, size_t count, bg_reduction how, bg_error *error);

/* `all` gets every rank's `size` bytes, and belongs to the session. */
bg_status world_share(session *run, const void *own, size_t size, void **all, bg_error *error);

/* An empty message for each rank, to be filled in and sent. */
bg_message *world_messages(session *run, bg_error *error);

/* Sends them, and replaces each by the one from that rank. Their memory belongs to the session. */
bg_status world_send(session *run, bg_message *messages, bg_error *error);

#endif
