/* The columns that the data sets of a group offer. */
#ifndef BG_FORMATS_HDF5_READ_FIELDS_H
#define BG_FORMATS_HDF5_READ_FIELDS_H

#include "formats/hdf5/origin.h"
#include "formats/values/notices.h"

typedef struct hdf5_listing {
    hdf5_file *file;
    const char *group;    /* an absolute path */
    hdf5_dialect dialect; /* unless it is plain, the groups just below are listed too */
    const notices *sink;  /* hears of data sets that give no columns; may be NULL */

    /* Set if a data set with a usual name for coordinates cannot be read. */
    bg_error lost_position;
} hdf5_listing;

/* Appends columns to `out` for the group's data sets, whatever their numbers of rows. */
bg_status hdf5_list_fields(hdf5_listing *listing, table *out, bg_error *error);

#endif
