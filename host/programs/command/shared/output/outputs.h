/* The files that a command writes, each named by an option. None replaces a file until all are
 * complete. */
#ifndef BG_COMMAND_OUTPUT_OUTPUTS_H
#define BG_COMMAND_OUTPUT_OUTPUTS_H

#include "formats/table/array.h"
#include "programs/command/shared/session/session.h"

extern const option writing_options[];

/* Checks the extension and the folder of each that was given, so that a mistake shows before the
 * work is done. What -o may end in is left to the command. */
bg_status outputs_check(const request *asked, bg_error *error);

/* Finds a missing folder or permission. */
bg_status outputs_check_creatable(const char *path, bg_error *error);

/* Starts a file. The session owns it. */
bg_status outputs_open(session *run, const char *path, output **file, bg_error *error);

/* These do nothing if the path is NULL. */
bg_status outputs_write_table(session *run, const char *path, const table *plain,
                              const write_options *options, bg_error *error);
bg_status outputs_write_array(session *run, const char *path, const array *values, bg_error *error);

/* Gives all open files their names, once all ranks have finished theirs, and ends the stage
 * "write". */
bg_status outputs_commit(session *run, bg_error *error);

#endif
