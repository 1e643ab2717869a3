/* Input files. Only the few that were used last are open, so there can be any number. */
#ifndef BG_FORMATS_HDF5_FILE_H
#define BG_FORMATS_HDF5_FILE_H

#include "formats/hdf5/library.h"

typedef struct hdf5_file {
    const char *path;
    int64_t size, modified; /* when it was first opened */

    hid_t handle;
    hid_t access; /* for opening objects; refuses external links */

    /* The data set fetched from last. It alone stays open, and so keeps chunks in memory. */
    hid_t data_set;
    const char *data_set_path;
    size_t stretch; /* of a virtual data set */
} hdf5_file;

/* The file is awake, and lives as long as `owner`. NULL on failure, which is a BG_ERROR_DATA. */
hdf5_file *hdf5_open(const char *path, table *owner, bg_error *error);

/* Makes the file's handles valid, until another file is opened or woken. */
bg_status hdf5_wake(hdf5_file *file, bg_error *error);

void hdf5_close_data_set(hdf5_file *file);

/* What is at `path`: H5I_GROUP, H5I_DATASET or something else. */
H5I_type_t hdf5_kind_at(const hdf5_file *file, const char *path);

#endif
