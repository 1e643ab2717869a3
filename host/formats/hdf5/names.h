/* Recognising coordinates among columns. The writer asks too, to foresee what a reader will do. */
#ifndef BG_FORMATS_HDF5_NAMES_H
#define BG_FORMATS_HDF5_NAMES_H

#include "formats/table/table.h"

/* Whether a data set of this name usually holds the coordinates. */
bool hdf5_is_position_name(const char *name);

/* Whether the column is a vector with no more components than a point can have. */
bool hdf5_can_be_position(const column *candidate);

/* Whether there are scalar columns for a first and a second axis, such as x and y. */
bool hdf5_has_axis_names(const table *from);

/* Whether any names speak of coordinates, even if they do so ambiguously. */
bool hdf5_names_coordinates(const table *from);

/* The only vector with a usual name or, if no names speak of coordinates, the only vector that can
 * be a position; otherwise NULL. */
const column *hdf5_position_column(const table *from);

#endif
