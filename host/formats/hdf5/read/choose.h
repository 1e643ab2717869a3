/* Finding the data sets that make up the table of one file, which must be awake. */
#ifndef BG_FORMATS_HDF5_READ_CHOOSE_H
#define BG_FORMATS_HDF5_READ_CHOOSE_H

#include "formats/hdf5/origin.h"
#include "formats/hdf5/path_list.h"
#include "formats/values/notices.h"

/* The data sets in `group` that have `rows` rows. Paths are absolute. */
typedef struct hdf5_choice {
    const char *group; /* NULL if there are none */
    uint64_t rows;
    const char *data_set; /* the one that the user named, or NULL */
} hdf5_choice;

/* Follows `request`, which is a path, or searches the file if that is NULL. Finding nothing is no
 * failure, unless the request names something that cannot be read. The strings of `out` live as
 * long as `owner`. */
bg_status hdf5_choose(hdf5_file *file, const char *request, table *owner, hdf5_choice *out,
                      bg_error *error);

/* Adds what --group could be for the file's best candidates, if they have rows. */
void hdf5_list_candidates(hdf5_file *file, hdf5_path_list *list);

/* The error for a file in which hdf5_choose has found nothing. */
bg_status hdf5_refuse(hdf5_file *file, const char *request, bg_error *error);

#endif
