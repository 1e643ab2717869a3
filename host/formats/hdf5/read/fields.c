#include "formats/hdf5/read/fields.h"

#include "formats/hdf5/metadata.h"
#include "formats/hdf5/names.h"
#include "formats/hdf5/read/constant.h"
#include "formats/hdf5/read/storage.h"
#include "formats/hdf5/read/types.h"

typedef struct walk {
    hdf5_listing *listing;
    const char *group; /* the listing's, or one just below it */
    table *out;
    bg_error *error;
    bg_status status;
} walk;

static bg_status leave_out(const walk *job, const char *path, const char *reason) {
    notify(job->listing->sink, "%s: %s is left out, because %s", job->listing->file->path, path,
           reason);
    return BG_OK;
}

static bg_status leave_out_unreadable(const walk *job, const char *path, const char *reason) {
    if (hdf5_is_position_name(strrchr(path, '/') + 1))
        bg_set_error(&job->listing->lost_position, BG_ERROR_DATA,
                     "%s: the coordinates %s are of no use, because %s", job->listing->file->path,
                     path, reason);
    return leave_out(job, path, reason);
}

static bool is_below(const walk *job) {
    return job->group != job->listing->group;
}

/* momentum/x becomes momentum_x. NULL if there is no memory. */
static const char *column_name(const walk *job, const hdf5_field *field) {
    if (!is_below(job))
        return field->data_set_name;
    return table_print(job->out, "%s_%s", strrchr(job->group, '/') + 1, field->data_set_name);
}

/* Returns why the data set has no rows of values, or NULL. */
static const char *measure(hid_t data_set, hsize_t *shape, hdf5_field *field) {
    SCOPED_HANDLE space = H5Dget_space(data_set);
    field->rank = H5Sget_simple_extent_dims(space, shape, NULL);
    if (field->rank < 1)
        return "it has no rows";
    field->rows = shape[0];
    field->elements = 1;
    for (int axis = 1; axis < field->rank; axis++)
        if (__builtin_mul_overflow(field->elements, shape[axis], &field->elements))
            return "its rows are too long";
    return field->elements ? NULL : "its rows are empty";
}

static int marked_axis(hid_t data_set) {
    SCOPED_HANDLE mark = H5Aopen(data_set, HDF5_AXIS_ATTRIBUTE, H5P_DEFAULT);
    SCOPED_HANDLE space = H5Aget_space(mark);
    int axis = -1;
    if (H5Sget_simple_extent_npoints(space) != 1 || H5Aread(mark, H5T_NATIVE_INT, &axis) < 0)
        return -1;
    return axis;
}

/* The storage comes first, since asking a virtual data set for its shape can open its sources. */
static bg_status add_data_set(const walk *job, hid_t data_set, hdf5_field field) {
    bg_error obstacle;
    bg_status status = hdf5_check_storage(data_set, &field, job->out, &obstacle);
    if (status == BG_ERROR_DATA)
        return leave_out_unreadable(job, field.path, obstacle.message);
    if (status != BG_OK)
        return BG_OUT_OF_MEMORY(job->error);
    hsize_t shape[H5S_MAX_RANK];
    const char *flaw = measure(data_set, shape, &field);
    if (flaw)
        return leave_out(job, field.path, flaw);
    hsize_t *kept = table_allocate(job->out, (uint64_t)field.rank, sizeof *kept);
    const char *name = column_name(job, &field);
    if (!kept || !name)
        return BG_OUT_OF_MEMORY(job->error);
    field.shape = memcpy(kept, shape, (size_t)field.rank * sizeof *kept);
    field.axis = marked_axis(data_set);
    SCOPED_HANDLE type = H5Dget_type(data_set);
    return hdf5_add_columns(&field, name, type, job->listing->sink, job->out, job->error);
}

static bg_status add_constant_record(const walk *job, hid_t group, hdf5_field field) {
    column added = {.name = column_name(job, &field)};
    if (!added.name)
        return BG_OUT_OF_MEMORY(job->error);
    SCOPED_HANDLE value = H5Aopen(group, "value", H5P_DEFAULT);
    SCOPED_HANDLE space = H5Aget_space(value);
    SCOPED_HANDLE stored = H5Aget_type(value);
    SCOPED_HANDLE reader = hdf5_number_reader(stored, &added);
    double rows = hdf5_number(field.file, field.path, "shape", -1);
    if (!(rows >= 0 && rows <= 0x1p53) || H5Sget_simple_extent_npoints(space) != 1 ||
        H5Aread(value, reader, field.constant) < 0)
        return leave_out(job, field.path, "it is a constant without one number and one length");
    field.storage = HDF5_CONSTANT_RECORD;
    field.rows = (uint64_t)rows;
    return hdf5_add_constant(added, field, job->out, job->error);
}

static bg_status list_group(walk job);

static bg_status add_group(const walk *job, hid_t group, hdf5_field field) {
    hdf5_dialect dialect = job->listing->dialect;
    if (dialect == HDF5_PLAIN)
        return BG_OK;
    if (dialect == HDF5_OPENPMD && H5Aexists(group, "value") > 0)
        return add_constant_record(job, group, field);
    if (dialect == HDF5_OPENPMD && strcmp(field.data_set_name, "particlePatches") == 0)
        return leave_out(job, field.path, "it describes the rows of the input");
    if (is_below(job))
        return leave_out(job, field.path, "it is a group within a subgroup");
    return list_group((walk){job->listing, field.path, job->out, job->error, BG_OK});
}

static bg_status add_unopened(const walk *job, const char *path, H5L_type_t kind) {
    if (kind == H5L_TYPE_SOFT)
        return leave_out(job, path, "it links to nothing that can be read in this file");
    if (kind != H5L_TYPE_HARD)
        return leave_out(job, path, "it is an external link, which is not followed");
    bg_error reason;
    bg_set_error(&reason, BG_ERROR_DATA, "it cannot be opened: %s", hdf5_last_cause().text);
    return leave_out_unreadable(job, path, reason.message);
}

static bg_status add_link(const walk *job, hid_t group, const char *name, H5L_type_t kind) {
    const char *path = table_print(job->out, "%s/%s", job->group[1] ? job->group : "", name);
    if (!path)
        return BG_OUT_OF_MEMORY(job->error);
    hdf5_field field = {
        .file = job->listing->file, .path = path, .data_set_name = strrchr(path, '/') + 1};
    SCOPED_HANDLE object = H5Oopen(group, name, field.file->access);
    if (object < 0)
        return add_unopened(job, path, kind);
    if (H5Iget_type(object) == H5I_GROUP)
        return add_group(job, object, field);
    return H5Iget_type(object) == H5I_DATASET ? add_data_set(job, object, field) : BG_OK;
}

static herr_t visit_link(hid_t group, const char *name, const H5L_info_t *link, void *shared) {
    walk *job = shared;
    job->status = add_link(job, group, name, link->type);
    return job->status != BG_OK;
}

static H5_index_t link_order(hid_t group) {
    SCOPED_HANDLE creation = H5Gget_create_plist(group);
    unsigned flags = 0;
    H5Pget_link_creation_order(creation, &flags);
    return flags & H5P_CRT_ORDER_TRACKED ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME;
}

static bg_status list_group(walk job) {
    const hdf5_file *file = job.listing->file;
    SCOPED_HANDLE handle = H5Oopen(file->handle, job.group, file->access);
    if (handle < 0 ||
        H5Literate(handle, link_order(handle), H5_ITER_INC, NULL, visit_link, &job) < 0)
        return HDF5_FAIL(job.error, file->path, "list", job.group);
    return job.status;
}

bg_status hdf5_list_fields(hdf5_listing *listing, table *out, bg_error *error) {
    return list_group((walk){listing, listing->group, out, error, BG_OK});
}
