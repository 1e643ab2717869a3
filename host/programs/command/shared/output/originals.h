/* An input that an output replaces stays beside it, unless --in-place is given. */
#ifndef BG_COMMAND_OUTPUT_ORIGINALS_H
#define BG_COMMAND_OUTPUT_ORIGINALS_H

#include "programs/command/shared/session/session.h"

/* Comes just before the output is committed. */
bg_status keep_original(session *run, const output *file, bg_error *error);

/* The length of the path without its extension, which may have .gz after it. */
int stem_length(const char *path);

#endif
