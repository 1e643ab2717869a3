/* -o 'thin/{}.laz': a file for each input. */
#ifndef BG_COMMAND_OUTPUT_PATTERN_H
#define BG_COMMAND_OUTPUT_PATTERN_H

#include "programs/command/shared/output/outputs.h"

/* Makes the folders, and checks that each input gets a file of its own that can be written. */
bg_status pattern_check(session *run, bg_error *error);

/* The output of an input. The session owns it; NULL if there is no memory. */
char *pattern_fill(session *run, const char *input);

#endif
