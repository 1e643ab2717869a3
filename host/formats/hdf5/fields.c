/* Looking at the data sets of a group: where they are stored, and in what shape. */
#include "formats/hdf5/fields.h"

#include <string.h>

typedef struct listing {
    hdf5_file *file;
    const char *group;
    const notices *sink;
    table *out;
    bg_error *error;
    bg_status status;
} listing;

static const char *storage_obstacle(const listing *job, hid_t creation) {
    if (H5Pget_layout(creation) == H5D_VIRTUAL)
        return "it is virtual, and other files are not opened";
    if (H5Pget_external_count(creation) > 0)
        return "it has external storage, and other files are not opened";
    for (int index = 0; index < H5Pget_nfilters(creation); index++) {
        H5Z_filter_t filter =
            H5Pget_filter2(creation, (unsigned)index, NULL, NULL, NULL, 0, NULL, NULL);
        if (H5Zfilter_avail(filter) > 0)
            continue;
        const char *reason = table_print(
            job->out, "it needs filter %d; set HDF5_PLUGIN_PATH to that plugin's directory",
            filter);
        return reason ? reason : "it needs a filter that is not installed";
    }
    return NULL;
}

/* Returns why the data set has no rows of values, or NULL. */
static const char *measure(hid_t data_set, hdf5_field *field) {
    SCOPED_HANDLE space = H5Dget_space(data_set);
    field->rank = H5Sget_simple_extent_dims(space, field->shape, NULL);
    if (field->rank < 1)
        return "it has no rows";
    field->elements = 1;
    for (int axis = 1; axis < field->rank; axis++)
        if (__builtin_mul_overflow(field->elements, field->shape[axis], &field->elements))
            return "its rows are too long";
    return field->elements ? NULL : "its rows are empty";
}

static size_t chunk_row_bytes(hid_t creation, hid_t type, const hdf5_field *field) {
    hsize_t chunk[H5S_MAX_RANK];
    if (H5Pget_nfilters(creation) < 1 || H5Pget_chunk(creation, field->rank, chunk) != field->rank)
        return 0;
    /* Twice, because a string or list takes up to that much more in a chunk than in memory. */
    size_t bytes = 2 * H5Tget_size(type) * chunk[0];
    for (int axis = 1; axis < field->rank && chunk[axis]; axis++)
        bytes *= (field->shape[axis] + chunk[axis] - 1) / chunk[axis] * chunk[axis];
    return bytes;
}

static int marked_axis(hid_t data_set) {
    SCOPED_HANDLE mark = H5Aopen(data_set, HDF5_AXIS_ATTRIBUTE, H5P_DEFAULT);
    SCOPED_HANDLE space = H5Aget_space(mark);
    int axis = -1;
    if (H5Sget_simple_extent_npoints(space) != 1 || H5Aread(mark, H5T_NATIVE_INT, &axis) < 0)
        return -1;
    return axis;
}

static bg_status add_data_set(const listing *job, hid_t data_set, const char *path) {
    hdf5_field field = {.file = job->file, .path = path, .data_set_name = strrchr(path, '/') + 1};
    SCOPED_HANDLE creation = H5Dget_create_plist(data_set);
    if (creation < 0)
        return HDF5_FAIL(job->error, job->file->path, "read", path);
    const char *obstacle = storage_obstacle(job, creation);
    if (!obstacle) /* asking a virtual data set for its shape can open other files */
        obstacle = measure(data_set, &field);
    if (obstacle) {
        notify(job->sink, "%s: %s is left out, because %s", job->file->path, path, obstacle);
        return BG_OK;
    }
    SCOPED_HANDLE type = H5Dget_type(data_set);
    field.cache_bytes = chunk_row_bytes(creation, type, &field);
    field.axis = marked_axis(data_set);
    return hdf5_add_columns(&field, type, job->sink, job->out, job->error);
}

static bg_status add_link(const listing *job, hid_t group, const char *name, H5L_type_t kind) {
    const char *path = table_print(job->out, "%s/%s", job->group[1] ? job->group : "", name);
    if (!path)
        return BG_OUT_OF_MEMORY(job->error);
    SCOPED_HANDLE object = H5Oopen(group, name, job->file->access);
    if (object >= 0)
        return H5Iget_type(object) == H5I_DATASET ? add_data_set(job, object, path) : BG_OK;
    if (kind == H5L_TYPE_HARD)
        return HDF5_FAIL(job->error, job->file->path, "open", path);
    notify(job->sink, "%s: %s is left out, because %s", job->file->path, path,
           kind == H5L_TYPE_SOFT ? "it links to nothing in this file"
                                 : "it is an external link, and other files are not opened");
    return BG_OK;
}

static herr_t visit_link(hid_t group, const char *name, const H5L_info_t *link, void *shared) {
    listing *job = shared;
    job->status = add_link(job, group, name, link->type);
    return job->status != BG_OK;
}

static H5_index_t link_order(hid_t group) {
    SCOPED_HANDLE creation = H5Gget_create_plist(group);
    unsigned flags = 0;
    H5Pget_link_creation_order(creation, &flags);
    return flags & H5P_CRT_ORDER_TRACKED ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME;
}

bg_status hdf5_list_fields(hdf5_file *file, const char *group, const notices *sink, table *out,
                           bg_error *error) {
    listing job = {file, group, sink, out, error, BG_OK};
    SCOPED_HANDLE handle = H5Oopen(file->handle, group, file->access);
    if (handle < 0 ||
        H5Literate(handle, link_order(handle), H5_ITER_INC, NULL, visit_link, &job) < 0)
        return HDF5_FAIL(error, file->path, "list", group);
    return job.status;
}
