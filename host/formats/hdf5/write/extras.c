#include "formats/hdf5/write/extras.h"

#include "formats/hdf5/dialect.h"

#include <limits.h>

typedef struct copying {
    const hdf5_target *target;
    const hdf5_file *file;
    bg_status status;
} copying;

static bool lies_in(const char *path, const char *group) {
    size_t length = strlen(group);
    return strncmp(path, group, length) == 0 && (!path[length] || path[length] == '/');
}

static void leave_out(const copying *job, const char *path, const char *reason) {
    notify(job->target->sink, "%s: %s is left out, because %s", job->target->path, path, reason);
}

/* One that leads to a particle type goes with that type. */
static void copy_soft_link(const copying *job, const char *path) {
    char value[PATH_MAX] = "";
    hid_t out = job->target->file;
    if (H5Lget_val(job->file->handle, path, value, sizeof value - 1, job->file->access) < 0)
        return;
    if (hdf5_particle_type(value) < 0 || H5Lexists(out, value, H5P_DEFAULT) > 0)
        H5Lcreate_soft(value, out, path, H5P_DEFAULT, H5P_DEFAULT);
}

static void copy_data_set(const copying *job, hid_t data_set, const char *path) {
    SCOPED_HANDLE creation = H5Dget_create_plist(data_set);
    if (H5Pget_layout(creation) == H5D_VIRTUAL || H5Pget_external_count(creation) > 0) {
        leave_out(job, path, "its values are in other files");
        return;
    }
    SCOPED_HANDLE manner = H5Pcreate(H5P_OBJECT_COPY);
    H5Pset_copy_object(manner, H5O_COPY_WITHOUT_ATTR_FLAG);
    if (H5Ocopy(data_set, ".", job->target->file, path, manner, H5P_DEFAULT) < 0) {
        leave_out(job, path, hdf5_last_cause().text);
        return;
    }
    SCOPED_HANDLE copy = H5Oopen(job->target->file, path, H5P_DEFAULT);
    hdf5_copy_attributes(job->target, job->file, path, "", NULL, copy);
}

static bg_status copy_object(const copying *job, const char *path) {
    SCOPED_HANDLE object = H5Oopen(job->file->handle, path, job->file->access);
    if (object < 0)
        leave_out(job, path, hdf5_last_cause().text);
    if (H5Iget_type(object) == H5I_DATASET)
        copy_data_set(job, object, path);
    if (H5Iget_type(object) != H5I_GROUP)
        return BG_OK;
    const char *group = table_print(job->target->work, "%s/", path);
    if (!group)
        return BG_OUT_OF_MEMORY(job->target->error);
    return hdf5_create_groups(job->target, job->file, group);
}

static bg_status copy_link(const copying *job, const char *name, H5L_type_t kind) {
    if (strcmp(name, "HashTable") == 0) /* EAGLE's */
        leave_out(job, "/HashTable", "it is an index of the input's rows");
    if (hdf5_particle_type(name) >= 0 || lies_in(name, "Cells") || lies_in(name, "HashTable"))
        return BG_OK;
    const char *path = table_print(job->target->work, "/%s", name);
    if (!path)
        return BG_OUT_OF_MEMORY(job->target->error);
    if (kind == H5L_TYPE_HARD)
        return copy_object(job, path);
    if (kind == H5L_TYPE_SOFT)
        copy_soft_link(job, path);
    else
        leave_out(job, path, "it is an external link");
    return BG_OK;
}

static herr_t visit_link(hid_t root, const char *name, const H5L_info_t *link, void *shared) {
    (void)root;
    copying *job = shared;
    job->status = copy_link(job, name, link->type);
    return job->status != BG_OK;
}

bg_status hdf5_copy_extras(const hdf5_target *target, const hdf5_file *file) {
    copying job = {target, file, BG_OK};
    if (H5Lvisit(file->handle, H5_INDEX_NAME, H5_ITER_INC, visit_link, &job) < 0)
        return HDF5_FAIL(target->error, file->path, "list", "its groups");
    return job.status;
}
