/* Distinct paths, listed for a message. */
#ifndef BG_FORMATS_HDF5_PATH_LIST_H
#define BG_FORMATS_HDF5_PATH_LIST_H

#include <stddef.h>

/* All zero is empty. Paths that do not fit become "...". */
typedef struct hdf5_path_list {
    char text[600];
    size_t count;
} hdf5_path_list;

void hdf5_list_path(hdf5_path_list *list, const char *path);

/* Lists each path of `more`. */
void hdf5_merge_paths(hdf5_path_list *list, const hdf5_path_list *more);

#endif
