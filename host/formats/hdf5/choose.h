/* Finding the data sets that make up the table. */
#ifndef BG_FORMATS_HDF5_CHOOSE_H
#define BG_FORMATS_HDF5_CHOOSE_H

#include "formats/hdf5/fields.h"

/* The data sets in `group` that have `rows` rows. Paths are absolute. */
typedef struct hdf5_choice {
    const char *group;
    uint64_t rows;
    const char *data_set; /* the one that the user named, or NULL */
} hdf5_choice;

/* Follows `options->group`, or searches the file. The strings of `out` live as long as `owner`. */
bg_status hdf5_choose(hdf5_file *file, const read_options *options, table *owner, hdf5_choice *out,
                      bg_error *error);

#endif
