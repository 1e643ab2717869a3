/* From the chosen data sets of one group to a table: its columns, their names and their order. */
#ifndef BG_FORMATS_HDF5_READ_PART_H
#define BG_FORMATS_HDF5_READ_PART_H

#include "formats/hdf5/read/choose.h"

/* Fills an empty table, all of whose columns have an hdf5_field. */
bg_status hdf5_read_part(hdf5_file *file, const hdf5_choice *choice, const notices *sink,
                         table *out, bg_error *error);

#endif
