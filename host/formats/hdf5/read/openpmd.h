/* The coordinates of an openPMD species. */
#ifndef BG_FORMATS_HDF5_READ_OPENPMD_H
#define BG_FORMATS_HDF5_READ_OPENPMD_H

#include "formats/hdf5/field.h"

/* To a table of the species' records, appends position + positionOffset in metres: a column for
 * each of x, y and z that the species has, with its field's axis set. */
bg_status hdf5_add_positions(hdf5_file *file, const char *group, table *out, bg_error *error);

#endif
