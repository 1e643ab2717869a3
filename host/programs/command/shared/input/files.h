/* A command's input files as one table, of which each rank has a run of the rows. */
#ifndef BG_COMMAND_INPUT_FILES_H
#define BG_COMMAND_INPUT_FILES_H

#include "formats/common/mesh.h"
#include "programs/command/shared/session/ranks.h"

typedef struct input_files {
    table *table;     /* the rank's rows, with the columns of all files */
    table_list own;   /* its slices of the files; all of each, if it is alone */
    uint64_t *firsts; /* where each file's rows start among everyone's, and then their total */
    uint64_t first_row;
    size_t count; /* of all files */
} input_files;

/* With {} in -o, no file is divided among ranks, unless `divides`. One file may be read as a mesh,
 * if `surface` is not NULL. The session owns the result. */
bg_status files_read(session *run, const char *const *paths, size_t count, bool divides,
                     mesh *surface, input_files *out, bg_error *error);

/* Makes `table`, which files_read leaves NULL. */
bg_status files_join(session *run, input_files *self, bg_error *error);

#endif
