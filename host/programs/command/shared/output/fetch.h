/* Copying chosen rows out of the files. */
#ifndef BG_COMMAND_OUTPUT_FETCH_H
#define BG_COMMAND_OUTPUT_FETCH_H

#include "programs/command/shared/output/subset.h"

/* Makes `out` a plain table of a share's rows, which all lie in `file`. Its first row has the
 * number `first_row`. The caller frees `out`, and `share` comes in the order of its keys. */
bg_status fetch_from_file(session *run, const table *file, uint64_t first_row, subset *share,
                          table *out, bg_error *error);

/* The same for all ranks' shares, from all files. It is the first rank that gets them.  */
bg_status fetch_from_all(session *run, const input_files *files, subset *share, table *out,
                         bg_error *error);

/* The same for the column of one field, and for listed rows that all ranks pass. */
bg_status fetch_column(session *run, const input_files *files, const char *name, row_set rows,
                       table *out, bg_error *error);

/* Every rank gets the points of the listed rows, which all of them pass. */
bg_status fetch_points(session *run, const dataset *from, row_set rows, bg_points *out,
                       bg_error *error);

#endif
