#ifndef BG_COMMAND_SESSION_MANUAL_H
#define BG_COMMAND_SESSION_MANUAL_H

#include "programs/command/shared/request/request.h"

/* Writes roff for the commands, which end with NULL. */
void print_manual(FILE *stream, const command *const *commands);

#endif
