/* Reading chosen rows of a data set. */
#ifndef BG_FORMATS_HDF5_READ_FETCH_H
#define BG_FORMATS_HDF5_READ_FETCH_H

#include "formats/hdf5/field.h"

bg_status hdf5_fetch(const column *source, row_set rows, table *owner, column *out,
                     bg_error *error);

#endif
