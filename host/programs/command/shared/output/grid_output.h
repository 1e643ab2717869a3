/* Writing values on a grid to -o, as NPY, VTK or PNG; and the grid that options ask for. */
#ifndef BG_COMMAND_OUTPUT_GRID_OUTPUT_H
#define BG_COMMAND_OUTPUT_GRID_OUTPUT_H

#include "library/core/grid.h"
#include "programs/command/shared/input/dataset.h"

/* Gives a grid that has one length for all axes the points' dimensions, and spans it over --box, or
 * else over the points and `margin` times their range beyond. */
bg_status field_fit_grid(const arguments *words, const dataset *input, double margin, bg_grid *grid,
                         bg_error *error);

bg_status field_check_format(const char *path, const bg_grid *grid, uint32_t columns,
                             bg_error *error);

/* `values` has the named columns side by side. It commits the session's outputs. */
bg_status field_write(session *run, const bg_grid *grid, const double *values,
                      const word_list *names, bg_error *error);

void field_report_grid(const bg_grid *grid, json *out);

#endif
