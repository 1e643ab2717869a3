/* What the header of a snapshot adds to its particles. The file must be awake. */
#ifndef BG_FORMATS_HDF5_READ_SNAPSHOT_H
#define BG_FORMATS_HDF5_READ_SNAPSHOT_H

#include "formats/hdf5/field.h"

/* Appends the column Masses, if the group's particles have their mass in the header alone. */
bg_status hdf5_offer_masses(hdf5_file *file, const char *group, table *out, bg_error *error);

/* All zero if the header has none. */
bg_box hdf5_snapshot_box(const hdf5_file *file, uint32_t dimensions);

#endif
