/* What the parts of the writer share. */
#ifndef BG_FORMATS_HDF5_WRITE_H
#define BG_FORMATS_HDF5_WRITE_H

#include "formats/hdf5/fields.h"

typedef struct hdf5_target {
    const char *path;
    const notices *sink;
    const hdf5_origin *origin; /* NULL unless the table came from HDF5 */
    table *work;
    bg_error *error;
} hdf5_target;

/* New creation properties of a file, group or data set. They leave out times, so that equal tables
 * give equal files, and keep the order of attributes, which also lifts their limit of 64 KiB. */
hid_t hdf5_creation_properties(hid_t property_class);

/* Writes `rows` rows of a plain column as a data set in `group`. `former` is where the column came
 * from, or NULL. */
bg_status hdf5_write_column(const hdf5_target *target, hid_t group, const column *values,
                            uint64_t rows, const column *former);

/* Copies the attributes of the origin's object at `path`, with `prefix` before their names. Those
 * that cannot be copied are told to the sink. */
void hdf5_copy_attributes(const hdf5_target *target, const char *path, const char *prefix,
                          hid_t destination);

#endif
