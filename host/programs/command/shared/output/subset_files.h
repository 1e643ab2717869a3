/* Writing the rows that a method chose. */
#ifndef BG_COMMAND_OUTPUT_SUBSET_FILES_H
#define BG_COMMAND_OUTPUT_SUBSET_FILES_H

#include "programs/command/shared/output/outputs.h"
#include "programs/command/shared/output/plot_view.h"
#include "programs/command/shared/output/subset.h"

extern const option subset_options[];

/* As outputs_check, where -o is a table.  */
bg_status subset_check_outputs(session *run, bg_error *error);

/* Lets the tables spill if writing so many rows would not fit in memory. subset_write does that
 * too. */
bg_status subset_make_room(session *run, const dataset *from, uint64_t rows, bg_error *error);

/* Writes -o, --indices, --mesh-out and --plot, and commits all of the session's outputs. */
bg_status subset_write(session *run, const dataset *from, const subset *chosen, bg_error *error);

/* Adds x, y, z, x3 and so on to a table that has a row for each of the packed points. */
bg_status subset_add_points(table *made, const double *points, uint32_t dimensions,
                            bg_error *error);

/* As subset_write, for samples that are no rows of a file. `made` holds them, in order, and its
 * first `dimensions` columns are their coordinates. */
bg_status subset_write_made(session *run, table *made, uint32_t dimensions, const subset *chosen,
                            bg_error *error);

#endif
