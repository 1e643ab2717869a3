/* Copying HDF5 attributes from the input to the output. */
#include "formats/hdf5/write.h"

#include <stdlib.h>
#include <string.h>

typedef struct copying {
    const hdf5_target *target;
    const char *path, *prefix;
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
    SCOPED_HANDLE attribute = H5Aopen(object, name, H5P_DEFAULT);
    const char *new_name = table_print(job->target->work, "%s%s", job->prefix, name);
    const char *obstacle = copy_attribute(attribute, job->destination, new_name);
    if (obstacle)
        notify(job->target->sink, "%s: attribute \"%s\" of %s is left out, because %s",
               job->target->path, name, job->path, obstacle);
    return 0;
}

void hdf5_copy_attributes(const hdf5_target *target, const char *path, const char *prefix,
                          hid_t destination) {
    const hdf5_file *file = target->origin->file;
    copying job = {target, path, prefix, destination};
    SCOPED_HANDLE object = H5Oopen(file->handle, path, file->access);
    if (H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_INC, NULL, visit_attribute, &job) < 0)
        notify(target->sink, "%s: attributes of %s are left out, because they cannot be listed",
               target->path, path);
}
