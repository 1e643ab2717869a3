/* An output file that appears whole or not at all.
 *
 * Open, write to `stream`, finish, commit. Finishing is apart from committing so that a command can
 * complete all its outputs before it replaces any. A step that fails abandons the output.
 */
#ifndef BG_FORMATS_COMMON_OUTPUT_H
#define BG_FORMATS_COMMON_OUTPUT_H

#include "library/core/error.h"

#include <stdbool.h>
#include <stdio.h>

/* All zero is a closed output, for which every step but output_open does nothing. */
typedef struct output {
    FILE *stream;
    const char *path; /* as the user gave it; borrowed */
    char *target;     /* `path` with symbolic links followed */
    char *temporary;  /* NULL if the bytes go straight to `path` */
    bool replaces;
    unsigned slot; /* from 1, among the temporary files that a signal removes */
} output;

/* Starts a temporary file beside the target, with the mode of the file that it will replace.
 * Devices, FIFOs and "-" (standard output) are written directly. */
bg_status output_open(const char *path, output *out, bg_error *error);

/* Flushes and closes the stream, and reports any write that failed, as on a full disk. */
bg_status output_finish(output *self, bg_error *error);

/* Finishes the output if that is still to do, and gives it its name. */
bg_status output_commit(output *self, bg_error *error);

/* Closes the output and removes its temporary file. Harmless after a commit. */
void output_abandon(output *self);

/* Removes the temporary files of all open outputs. Async-signal-safe, for a handler that then ends
 * the process. */
void output_remove_temporaries(void);

#endif
