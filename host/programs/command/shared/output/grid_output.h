/* Writing values on a grid to -o, as NPY, VTK, GeoTIFF or PNG; and the grid that options ask for.
 */
#ifndef BG_COMMAND_OUTPUT_GRID_OUTPUT_H
#define BG_COMMAND_OUTPUT_GRID_OUTPUT_H

#include "library/core/grid.h"
#include "programs/command/shared/input/dataset.h"

/* Gives a grid that has one length for all axes the points' dimensions, and spans it over --box, or
 * else over the points . */
bg_status field_fit_grid(const request *asked, const dataset *input, bg_grid *grid,
                         bg_error *error);

/* Whether -o and --plot can hold such a field. */
bg_status field_check_format(const request *asked, const bg_grid *grid, uint32_t columns,
                             bg_error *error);

/* The EPSG code for a GeoTIFF: by --epsg, or the input's. Zero if there is none, or no GeoTIFF. */
bg_status field_find_system(session *run, const dataset *input, uint32_t *epsg, bg_error *error);

/* `values` has the named columns side by side. */
bg_status field_write(session *run, const bg_grid *grid, const double *values,
                      const word_list *names, uint32_t epsg, bg_error *error);

/* Draws one column to --plot, with axes and a colour bar. */
bg_status field_plot(session *run, const dataset *input, const bg_grid *grid, const double *values,
                     const char *name, bg_error *error);

void field_report_grid(const bg_grid *grid, json *out);

#endif
