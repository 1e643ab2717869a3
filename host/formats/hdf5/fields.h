/* The columns that the data sets of a group offer. */
#ifndef BG_FORMATS_HDF5_FIELDS_H
#define BG_FORMATS_HDF5_FIELDS_H

#include "formats/common/format.h"
#include "formats/hdf5/library.h"

#define HDF5_ORIGIN "hdf5"

/* An attribute that puts a data set among the coordinates, where names would not. Counts from 0. */
#define HDF5_AXIS_ATTRIBUTE "bluegrain_axis"

/* The `fetch_state` of a column: a data set, or one member of a compound data set. */
typedef struct hdf5_field {
    hdf5_file *file;
    const char *path, *data_set_name;
    bool is_member;
    int axis; /* the value of HDF5_AXIS_ATTRIBUTE, or -1 */

    int rank;
    hsize_t shape[H5S_MAX_RANK]; /* the first axis counts rows */
    size_t elements;             /* in a row of the data set */
    size_t cache_bytes;          /* enough for all chunks that one row touches */

    hid_t stored_type; /* of the data set or the member */
    hid_t memory_type; /* reads one element, and of a compound only this member */
} hdf5_field;

/* A table's `origin`. Attributes are copied straight from the open file. */
typedef struct hdf5_origin {
    const hdf5_file *file;
    const char *group;
    const column *columns;
    size_t column_count;
} hdf5_origin;

static inline const hdf5_field *hdf5_field_of(const column *source) {
    return source->fetch_state;
}

static inline uint64_t hdf5_rows_of(const column *source) {
    return hdf5_field_of(source)->shape[0];
}

/* Appends columns to `out` for the data sets in `group`, an absolute path, whatever their numbers
 * of rows. Tells `sink`, which may be NULL, of those that give none. */
bg_status hdf5_list_fields(hdf5_file *file, const char *group, const notices *sink, table *out,
                           bg_error *error);

/* Appends a column for `field`, whose types are not yet set, or one for each member of `type`. */
bg_status hdf5_add_columns(const hdf5_field *field, hid_t type, const notices *sink, table *out,
                           bg_error *error);

bg_status hdf5_fetch(const column *source, row_set rows, table *owner, column *out,
                     bg_error *error);

#endif
