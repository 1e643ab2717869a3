#ifndef BG_COMMAND_SESSION_COMPLETIONS_H
#define BG_COMMAND_SESSION_COMPLETIONS_H

#include "programs/command/shared/request/request.h"

/* Writes the script that completes a program's words in `shell`, which is bash or zsh. The commands
 * end with NULL. */
bg_status print_completions(FILE *stream, const char *program_name, const command *const *commands,
                            const char *shell, bg_error *error);

#endif
