/* What openPMD asks of a file besides its data sets. */
#ifndef BG_FORMATS_HDF5_WRITE_OPENPMD_H
#define BG_FORMATS_HDF5_WRITE_OPENPMD_H

#include "formats/hdf5/write/target.h"

/* Gives `root` the attributes of a series of one file, without meshes. */
bg_status hdf5_start_series(const hdf5_target *target, const hdf5_file *file, hid_t root);

/* Writes a column that was a constant record: as one again, if it still has one value. */
bg_status hdf5_write_constant_record(const hdf5_target *target, hid_t group, const column *values,
                                     uint64_t rows, const hdf5_field *former);

/* Makes a data set that the input did not have a record without a unit. */
bg_status hdf5_describe_record(const hdf5_target *target, hid_t data_set);

#endif
