#include "formats/hdf5/file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_OPEN_FILES = 4 };

/* The one used last comes first. Descriptors are the process's, and so is this list. */
static hdf5_file *open_files[MOST_OPEN_FILES];

static herr_t refuse_link(const char *parent_file, const char *parent_group, const char *child_file,
                          const char *child_object, unsigned *flags, hid_t access, void *user) {
    (void)parent_file, (void)parent_group, (void)child_file, (void)child_object;
    (void)flags, (void)access, (void)user;
    return -1;
}

void hdf5_close_data_set(hdf5_file *file) {
    hdf5_close(&file->data_set);
    file->data_set = H5I_INVALID_HID;
}

static void close_file(void *resource) {
    hdf5_file *file = resource;
    hdf5_close_data_set(file);
    hdf5_close(&file->access);
    hdf5_close(&file->handle);
    file->access = file->handle = H5I_INVALID_HID;
    for (size_t place = 0; place < MOST_OPEN_FILES; place++)
        if (open_files[place] == file)
            open_files[place] = NULL;
}

static void put_first(hdf5_file *file) {
    if (open_files[0] && open_files[0] != file)
        hdf5_close_data_set(open_files[0]);
    size_t place = 0;
    while (place < MOST_OPEN_FILES - 1 && open_files[place] != file)
        place++;
    if (open_files[place] && open_files[place] != file)
        close_file(open_files[place]);
    for (; place; place--)
        open_files[place] = open_files[place - 1];
    open_files[0] = file;
}

/* What libhdf5 would report obscurely or not at all, or NULL. */
static const char *plain_obstacle(hdf5_file *file) {
    struct stat facts;
    if (stat(file->path, &facts) != 0 || access(file->path, R_OK) != 0)
        return strerror(errno);
    if (!S_ISREG(facts.st_mode))
        return "it is not a regular file";
    if (file->size && (file->size != facts.st_size || file->modified != facts.st_mtime))
        return "it has changed since it was opened";
    file->size = facts.st_size;
    file->modified = facts.st_mtime;
    return facts.st_size ? NULL : "it is empty";
}

bg_status hdf5_wake(hdf5_file *file, bg_error *error) {
    hdf5_silence();
    put_first(file);
    if (file->handle >= 0)
        return BG_OK;
    const char *obstacle = plain_obstacle(file);
    if (obstacle)
        return BG_FAIL(error, BG_ERROR_DATA, "cannot read %s: %s", file->path, obstacle);
    if (file->access < 0)
        file->access = H5Pcreate(H5P_DATASET_ACCESS);
    if (H5Pset_elink_cb(file->access, refuse_link, NULL) >= 0)
        file->handle = H5Fopen(file->path, H5F_ACC_RDONLY, H5P_DEFAULT);
    return file->handle < 0 ? HDF5_FAIL(error, file->path, "open it as", "HDF5") : BG_OK;
}

hdf5_file *hdf5_open(const char *path, table *owner, bg_error *error) {
    const char *own_path = table_print(owner, "%s", path);
    hdf5_file *file = table_allocate(owner, 1, sizeof *file);
    if (!file || !own_path) {
        bg_set_error(error, BG_ERROR_DATA, "cannot read %s: out of memory", path);
        return NULL;
    }
    *file = (hdf5_file){.path = own_path,
                        .handle = H5I_INVALID_HID,
                        .access = H5I_INVALID_HID,
                        .data_set = H5I_INVALID_HID};
    hdf5_silence();
    hdf5_register_lzf();
    if (table_adopt(owner, file, close_file, error) != BG_OK || hdf5_wake(file, error) != BG_OK)
        return NULL;
    return file;
}

H5I_type_t hdf5_kind_at(const hdf5_file *file, const char *path) {
    SCOPED_HANDLE object = H5Oopen(file->handle, path, file->access);
    return H5Iget_type(object);
}
