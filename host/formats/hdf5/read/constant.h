/* Columns that have one value in all rows, and take no memory for them. */
#ifndef BG_FORMATS_HDF5_READ_CONSTANT_H
#define BG_FORMATS_HDF5_READ_CONSTANT_H

#include "formats/hdf5/field.h"

/* Appends a column like `description` in which every number is `field.constant`, and every text or
 * list is empty. */
bg_status hdf5_add_constant(column description, hdf5_field field, table *out, bg_error *error);

#endif
