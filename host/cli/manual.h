#ifndef BG_CLI_MANUAL_H
#define BG_CLI_MANUAL_H

#include "cli/command.h"

/* Writes roff for the commands, which end with NULL. */
void print_manual(FILE *stream, const command *const *commands);

#endif
