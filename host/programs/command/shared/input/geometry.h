/* Coordinates that are not lengths in one unit. Axes are stored one after another, as doubles. */
#ifndef BG_COMMAND_INPUT_GEOMETRY_H
#define BG_COMMAND_INPUT_GEOMETRY_H

#include "library/core/points.h"
#include "programs/command/shared/session/console.h"

/* Turns longitudes and latitudes in degrees into three axes, in metres from the Earth's centre. */
bg_status place_on_globe(const char *path, row_set rows, double *axes, size_t step,
                         bg_error *error);

/* Maps the axis's range to [0, 1]. */
void normalize_axis(const bg_survey *ranges, uint32_t axis, double *values, uint64_t count);

/* Says so if the axes seem to be in different units, or to be on the globe. */
void warn_of_geometry(console *terminal, const char *const *names, uint32_t dimensions,
                      bool is_geographic, const bg_survey *survey);

/* Says so if a length among the options seems meant in metres, and the coordinates are degrees. */
void warn_of_degrees(console *terminal, const arguments *words, bool is_geographic,
                     uint32_t dimensions, const bg_survey *survey);

#endif
