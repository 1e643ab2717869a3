/* Whether the values of a data set are where they may and can be read. */
#ifndef BG_FORMATS_HDF5_READ_STORAGE_H
#define BG_FORMATS_HDF5_READ_STORAGE_H

#include "formats/hdf5/field.h"

/* Sets the field's cache size and breaks, with memory of `owner`. If the values cannot be read, it
 * fails with BG_ERROR_DATA and a message that can follow "because". */
bg_status hdf5_check_storage(hid_t data_set, hdf5_field *field, table *owner, bg_error *error);

#endif
