/* Copying all of a snapshot that is neither particles nor an index of them. */
#ifndef BG_FORMATS_HDF5_WRITE_EXTRAS_H
#define BG_FORMATS_HDF5_WRITE_EXTRAS_H

#include "formats/hdf5/write/target.h"

/* The file must be awake. What cannot be copied is told to the sink. */
bg_status hdf5_copy_extras(const hdf5_target *target, const hdf5_file *file);

#endif
