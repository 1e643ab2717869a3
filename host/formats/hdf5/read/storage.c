/* libhdf5 would follow a virtual data set to any file, and give fill values for a source that it
 * cannot open. So each source is found and opened here first. */
#include "formats/hdf5/read/storage.h"

#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SOURCES_PER_STRETCH = 16 };

#define OBSTACLE(error, ...) BG_FAIL(error, BG_ERROR_DATA, __VA_ARGS__)

static size_t chunk_row_bytes(hid_t data_set, hid_t creation) {
    hsize_t chunk[H5S_MAX_RANK], shape[H5S_MAX_RANK];
    SCOPED_HANDLE type = H5Dget_type(data_set);
    SCOPED_HANDLE space = H5Dget_space(data_set);
    int rank = H5Sget_simple_extent_dims(space, shape, NULL);
    if (rank < 1 || H5Pget_nfilters(creation) < 1 || H5Pget_chunk(creation, rank, chunk) != rank)
        return 0;
    /* Twice, because a string or list takes up to that much more in a chunk than in memory. */
    size_t bytes = 2 * H5Tget_size(type) * chunk[0];
    for (int axis = 1; axis < rank && chunk[axis]; axis++)
        bytes *= (shape[axis] + chunk[axis] - 1) / chunk[axis] * chunk[axis];
    return bytes;
}

static bg_status check_stored(hid_t data_set, hid_t creation, hdf5_field *field, bg_error *error) {
    if (H5Pget_external_count(creation) > 0)
        return OBSTACLE(error, "it has external storage, which is not opened");
    for (int index = 0; index < H5Pget_nfilters(creation); index++) {
        H5Z_filter_t filter =
            H5Pget_filter2(creation, (unsigned)index, NULL, NULL, NULL, 0, NULL, NULL);
        if (H5Zfilter_avail(filter) <= 0)
            return OBSTACLE(error,
                            "it needs filter %d; set HDF5_PLUGIN_PATH to that plugin's directory",
                            filter);
    }
    size_t bytes = chunk_row_bytes(data_set, creation);
    if (bytes > field->cache_bytes)
        field->cache_bytes = bytes;
    return BG_OK;
}

/* The folder that the file is named in, without links. */
static bool find_folder(const char *path, char folder[PATH_MAX]) {
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    return realpath(dirname(copy), folder) != NULL;
}

static bool lies_in(const char *path, const char *folder) {
    size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && (length == 1 || path[length] == '/');
}

/* Where libhdf5 will look first: an absolute name that leads nowhere counts by its last part. */
static bg_status find_source(const hdf5_file *file, const char *name, char found[PATH_MAX],
                             bg_error *error) {
    char folder[PATH_MAX], wanted[2 * PATH_MAX];
    if (!find_folder(file->path, folder))
        return OBSTACLE(error, "it is virtual, and its folder cannot be found");
    if (name[0] != '/')
        snprintf(wanted, sizeof wanted, "%s/%s", folder, name);
    else if (access(name, F_OK) == 0)
        snprintf(wanted, sizeof wanted, "%s", name);
    else
        snprintf(wanted, sizeof wanted, "%s%s", folder, strrchr(name, '/'));
    struct stat facts;
    if (!realpath(wanted, found) || stat(found, &facts) != 0 || !S_ISREG(facts.st_mode))
        return OBSTACLE(error, "it is virtual, and its source %s is missing", name);
    if (!lies_in(found, folder))
        return OBSTACLE(error, "it is virtual, and its source %s is not in its folder or below",
                        name);
    return BG_OK;
}

static bg_status check_source_in(hid_t source, const char *name, const char *path,
                                 hdf5_field *field, bg_error *error) {
    hid_t opened = H5Dopen2(source, path, field->file->access);
    if (opened < 0)
        return OBSTACLE(error, "it is virtual, and %s of %s cannot be opened: %s", path, name,
                        hdf5_last_cause().text);
    SCOPED_HANDLE data_set = opened;
    SCOPED_HANDLE creation = H5Dget_create_plist(data_set);
    if (creation < 0 || H5Pget_layout(creation) == H5D_VIRTUAL)
        return OBSTACLE(error, "it is virtual, and so is its source in %s", name);
    return check_stored(data_set, creation, field, error);
}

static bg_status check_source(hid_t creation, size_t index, hdf5_field *field, bg_error *error) {
    char name[PATH_MAX] = "", path[PATH_MAX] = "", found[PATH_MAX];
    ssize_t name_length = H5Pget_virtual_filename(creation, index, name, sizeof name);
    ssize_t path_length = H5Pget_virtual_dsetname(creation, index, path, sizeof path);
    if (name_length < 1 || name_length >= PATH_MAX || path_length < 1 || path_length >= PATH_MAX)
        return OBSTACLE(error, "it is virtual, and the name of a source cannot be read");
    if (strchr(name, '%') || strchr(path, '%'))
        return OBSTACLE(error, "it is virtual, and its sources are named by a pattern");
    if (strcmp(name, ".") == 0)
        return check_source_in(field->file->handle, field->file->path, path, field, error);
    TRY(find_source(field->file, name, found, error));
    SCOPED_HANDLE source = H5Fopen(found, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (source < 0)
        return OBSTACLE(error, "it is virtual, and its source %s cannot be opened: %s", name,
                        hdf5_last_cause().text);
    return check_source_in(source, name, path, field, error);
}

static uint64_t first_row(hid_t creation, size_t index) {
    hsize_t low[H5S_MAX_RANK] = {0}, high[H5S_MAX_RANK];
    SCOPED_HANDLE space = H5Pget_virtual_vspace(creation, index);
    return H5Sget_select_bounds(space, low, high) < 0 ? 0 : low[0];
}

static int compare_rows(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

/* libhdf5 keeps each source open that it has read from, until the data set is closed. */
static bg_status set_breaks(hid_t creation, size_t sources, hdf5_field *field, table *owner,
                            bg_error *error) {
    uint64_t *rows = table_allocate(owner, sources, sizeof *rows);
    if (!rows)
        return BG_OUT_OF_MEMORY(error);
    for (size_t index = 0; index < sources; index++)
        rows[index] = first_row(creation, index);
    qsort(rows, sources, sizeof *rows, compare_rows);
    for (size_t index = SOURCES_PER_STRETCH; index < sources; index += SOURCES_PER_STRETCH)
        rows[field->break_count++] = rows[index];
    field->breaks = rows;
    return BG_OK;
}

bg_status hdf5_check_storage(hid_t data_set, hdf5_field *field, table *owner, bg_error *error) {
    SCOPED_HANDLE creation = H5Dget_create_plist(data_set);
    if (creation < 0)
        return OBSTACLE(error, "it cannot be read: %s", hdf5_last_cause().text);
    if (H5Pget_layout(creation) != H5D_VIRTUAL)
        return check_stored(data_set, creation, field, error);
    size_t sources = 0;
    H5Pget_virtual_count(creation, &sources);
    for (size_t index = 0; index < sources; index++)
        TRY(check_source(creation, index, field, error));
    return set_breaks(creation, sources, field, owner, error);
}
