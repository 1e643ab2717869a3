#include "formats/hdf5/library.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CAUSE_BYTES = 256 };

void hdf5_close(const hid_t *handle) {
    if (*handle >= 0)
        H5Idec_ref(*handle);
}

void hdf5_silence(void) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

static herr_t keep_innermost(unsigned depth, const H5E_error2_t *entry, void *cause) {
    if (depth == 0 && entry->desc)
        snprintf(cause, CAUSE_BYTES, "%.*s", (int)strcspn(entry->desc, "\n"), entry->desc);
    return 0;
}

void hdf5_explain(bg_error *error, const char *path, const char *action, const char *object) {
    char cause[CAUSE_BYTES] = "libhdf5 gives no cause";
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, cause);
    bg_set_error(error, BG_ERROR_DATA, "%s: cannot %s %s: %s", path, action, object, cause);
}

static herr_t refuse_link(const char *parent_file, const char *parent_group, const char *child_file,
                          const char *child_object, unsigned *flags, hid_t access, void *user) {
    (void)parent_file, (void)parent_group, (void)child_file, (void)child_object;
    (void)flags, (void)access, (void)user;
    return -1;
}

static void close_file(void *resource) {
    hdf5_file *file = resource;
    hdf5_close(&file->data_set);
    hdf5_close(&file->access);
    hdf5_close(&file->handle);
}

/* What libhdf5 would report obscurely, or NULL. */
static const char *plain_obstacle(const char *path) {
    struct stat facts;
    if (stat(path, &facts) != 0 || access(path, R_OK) != 0)
        return strerror(errno);
    if (!S_ISREG(facts.st_mode))
        return "it is not a regular file";
    return facts.st_size ? NULL : "it is empty";
}

hdf5_file *hdf5_open(const char *path, table *owner, bg_error *error) {
    const char *obstacle = plain_obstacle(path);
    hdf5_file *file = obstacle ? NULL : table_allocate(owner, 1, sizeof *file);
    if (!file) {
        bg_set_error(error, BG_ERROR_DATA, "cannot read %s: %s", path,
                     obstacle ? obstacle : "out of memory");
        return NULL;
    }
    hdf5_silence();
    hdf5_register_lzf();
    *file =
        (hdf5_file){path, H5I_INVALID_HID, H5Pcreate(H5P_DATASET_ACCESS), H5I_INVALID_HID, NULL};
    if (table_adopt(owner, file, close_file, error) != BG_OK)
        return NULL;
    if (H5Pset_elink_cb(file->access, refuse_link, NULL) >= 0)
        file->handle = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file->handle >= 0)
        return file;
    hdf5_explain(error, path, "open it as", "HDF5");
    return NULL;
}

hid_t hdf5_native_type(value_type type) {
    const hid_t types[] = {H5T_NATIVE_INT8,  H5T_NATIVE_UINT8,  H5T_NATIVE_INT16, H5T_NATIVE_UINT16,
                           H5T_NATIVE_INT32, H5T_NATIVE_UINT32, H5T_NATIVE_INT64, H5T_NATIVE_UINT64,
                           H5T_NATIVE_FLOAT, H5T_NATIVE_DOUBLE, H5I_INVALID_HID};
    return types[type];
}

void hdf5_reclaim(hid_t type, hid_t space, void *values) {
#if H5_VERSION_GE(1, 12, 0)
    H5Treclaim(type, space, H5P_DEFAULT, values);
#else
    H5Dvlen_reclaim(type, space, H5P_DEFAULT, values);
#endif
}
