/* HDF5, through libhdf5. docs/formats/hdf5.md says which data sets make up the table. */
#ifndef BG_FORMATS_HDF5_HDF5_H
#define BG_FORMATS_HDF5_HDF5_H

#include "formats/common/format.h"

/* The file is opened again whenever values are needed. Tables of this format share a few open
 * files, so only one thread at a time may read, fetch from, write or free any of them. */
bg_status hdf5_read(const char *path, const read_options *options, table *out, bg_error *error);

bg_status hdf5_write(FILE *stream, const char *path, const table *source,
                     const write_options *options, bg_error *error);

#endif
