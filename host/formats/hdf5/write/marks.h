/* Marking coordinates that names would not reveal, so that the output reads without options. */
#ifndef BG_FORMATS_HDF5_WRITE_MARKS_H
#define BG_FORMATS_HDF5_WRITE_MARKS_H

#include "formats/hdf5/write/target.h"

/* `renamed` has the columns of `source` under the names of the group's data sets. */
bg_status hdf5_mark_coordinates(const hdf5_target *target, hid_t group, const table *source,
                                const table *renamed);

#endif
