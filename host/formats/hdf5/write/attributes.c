/* HDF5 attributes of the output, and the groups that carry them. */
#include "formats/hdf5/write/target.h"

#include <stdlib.h>
#include <string.h>

typedef struct copying {
    const hdf5_target *target;
    const char *path, *prefix;
    const char *const *except;
    hid_t destination;
} copying;

/* Returns why it fails, or NULL. */
static const char *copy_attribute(hid_t attribute, hid_t destination, const char *name) {
    SCOPED_HANDLE stored = H5Aget_type(attribute);
    SCOPED_HANDLE type = H5Tcopy(stored); /* a named type belongs to its file */
    SCOPED_HANDLE space = H5Aget_space(attribute);
    if (H5Tdetect_class(type, H5T_REFERENCE) > 0)
        return "it refers to objects of the input";
    hssize_t count = H5Sget_simple_extent_npoints(space);
    void *values = type < 0 || count < 0 ? NULL : calloc((size_t)count + 1, H5Tget_size(type));
    if (!values || H5Aread(attribute, type, values) < 0) {
        free(values);
        return "it cannot be read";
    }
    SCOPED_HANDLE copy = H5Acreate2(destination, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    bool written = H5Awrite(copy, type, values) >= 0;
    hdf5_reclaim(type, space, values);
    free(values);
    return written ? NULL : "it cannot be written";
}

static herr_t visit_attribute(hid_t object, const char *name, const H5A_info_t *facts,
                              void *shared) {
    (void)facts;
    const copying *job = shared;
    if (strcmp(name, HDF5_AXIS_ATTRIBUTE) == 0)
        return 0;
    for (const char *const *skipped = job->except; skipped && *skipped; skipped++)
        if (strcmp(name, *skipped) == 0)
            return 0;
    SCOPED_HANDLE attribute = H5Aopen(object, name, H5P_DEFAULT);
    const char *new_name = table_print(job->target->work, "%s%s", job->prefix, name);
    const char *obstacle = copy_attribute(attribute, job->destination, new_name);
    if (obstacle)
        notify(job->target->sink, "%s: attribute \"%s\" of %s is left out, because %s",
               job->target->path, name, job->path, obstacle);
    return 0;
}

void hdf5_copy_attributes(const hdf5_target *target, const hdf5_file *file, const char *path,
                          const char *prefix, const char *const *except, hid_t destination) {
    copying job = {target, path, prefix, except, destination};
    SCOPED_HANDLE object = H5Oopen(file->handle, path, file->access);
    if (H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_INC, NULL, visit_attribute, &job) < 0)
        notify(target->sink, "%s: attributes of %s are left out, because they cannot be listed: %s",
               target->path, path, hdf5_last_cause().text);
}

bg_status hdf5_create_groups(const hdf5_target *target, const hdf5_file *file, const char *path) {
    char *start = table_print(target->work, "%s", path);
    if (!start)
        return BG_OUT_OF_MEMORY(target->error);
    SCOPED_HANDLE creation = hdf5_creation_properties(H5P_GROUP_CREATE);
    for (char *end = strchr(start + 1, '/'); end; end = strchr(end + 1, '/')) {
        *end = 0;
        if (start[1] && H5Lexists(target->file, start, H5P_DEFAULT) <= 0) {
            SCOPED_HANDLE group =
                H5Gcreate2(target->file, start, H5P_DEFAULT, creation, H5P_DEFAULT);
            if (group < 0)
                return HDF5_FAIL(target->error, target->path, "create group", start);
            hdf5_copy_attributes(target, file, start, "", NULL, group);
        }
        *end = '/';
    }
    return BG_OK;
}

bg_status hdf5_add_attribute(const hdf5_target *target, hid_t object, const char *name, hid_t type,
                             hsize_t count, const void *values) {
    SCOPED_HANDLE space = H5Screate_simple(count > 0, &count, NULL);
    SCOPED_HANDLE attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    if (attribute < 0 || H5Awrite(attribute, type, values) < 0)
        return HDF5_FAIL(target->error, target->path, "write attribute", name);
    return BG_OK;
}
