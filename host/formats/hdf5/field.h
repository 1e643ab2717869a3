/* Where the values of a column come from. */
#ifndef BG_FORMATS_HDF5_FIELD_H
#define BG_FORMATS_HDF5_FIELD_H

#include "formats/hdf5/file.h"

/* An attribute that puts a data set among the coordinates, where names would not. Counts from 0. */
#define HDF5_AXIS_ATTRIBUTE "bluegrain_axis"

typedef enum hdf5_storage {
    HDF5_DATA_SET,
    HDF5_MEMBER,          /* of a compound data set */
    HDF5_CONSTANT_RECORD, /* openPMD's: a group with a value and a shape */
    HDF5_MASS_TABLE,      /* an entry in a snapshot's header */
    HDF5_DERIVED          /* not in the file */
} hdf5_storage;

/* The `fetch_state` of a column. */
typedef struct hdf5_field {
    hdf5_file *file;
    hdf5_storage storage;
    const char *path, *data_set_name;
    const char *own_name; /* the column's, before it is put beside those of other groups */
    int axis;             /* the value of HDF5_AXIS_ATTRIBUTE, or -1 */

    uint64_t rows;
    int rank;
    const hsize_t *shape; /* of a data set; the first axis counts rows */
    size_t elements;      /* in a row of the data set */
    size_t cache_bytes;   /* enough for all chunks that one row touches */

    /* The rising rows at which a virtual data set is opened anew, which closes its sources. */
    const uint64_t *breaks;
    size_t break_count;

    hid_t stored_type; /* of text and enumerations; otherwise invalid */
    hid_t memory_type; /* reads one element, and of a compound only this member */

    unsigned char constant[sizeof(double)]; /* in the column's type */
} hdf5_field;

static inline const hdf5_field *hdf5_field_of(const column *source) {
    return source->fetch_state;
}

static inline uint64_t hdf5_rows_of(const column *source) {
    return hdf5_field_of(source)->rows;
}

#endif
