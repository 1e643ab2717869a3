/* From a program's words to its exit status. */
#ifndef BG_COMMAND_SESSION_PROGRAM_H
#define BG_COMMAND_SESSION_PROGRAM_H

#include "programs/command/shared/session/session.h"

typedef struct program {
    const char *name;
    const command *const *commands; /* they end with NULL */
    session_share share;
    bg_status (*settle)(bg_status status, bg_error *error); /* has the last word; may be NULL */
} program;

int program_run(const program *self, int count, char **words);

#endif
