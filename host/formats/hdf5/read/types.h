/* From the type of a data set to columns, and to the types that read them. */
#ifndef BG_FORMATS_HDF5_READ_TYPES_H
#define BG_FORMATS_HDF5_READ_TYPES_H

#include "formats/hdf5/field.h"
#include "formats/values/notices.h"

/* Appends a column for `field`, whose types are not yet set, or one for each member of `type`. */
bg_status hdf5_add_columns(const hdf5_field *field, const char *name, hid_t type,
                           const notices *sink, table *out, bg_error *error);

/* Sets the column's type, and returns a new type in memory that holds the stored one exactly; an
 * invalid handle if that is no number. */
hid_t hdf5_number_reader(hid_t stored, column *out);

#endif
