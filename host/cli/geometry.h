/* Coordinates that are not lengths in one unit. Axes are stored one after another, as doubles. */
#ifndef BG_CLI_GEOMETRY_H
#define BG_CLI_GEOMETRY_H

#include "cli/dataset.h"
#include "core/points.h"

/* Turns longitudes and latitudes in degrees into three axes, in metres from the Earth's centre. */
bg_status place_on_globe(const char *path, double *axes, uint64_t rows, bg_error *error);

/* Maps each axis's range to [0, 1]. `axes` is the storage of `points`. */
void normalize_axes(const bg_points *points, const bg_survey *ranges, double *axes);

/* Says so if the axes seem to be in different units, or to be on the globe. */
void warn_of_geometry(console *terminal, const dataset *input, const bg_survey *survey);

/* The different places among the usable rows; of a mesh, among its triangles' corners. */
bg_status count_distinct_places(const dataset *input, uint64_t *count, bg_error *error);

#endif
