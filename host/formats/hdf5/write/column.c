/* One column as one data set. */
#include "formats/hdf5/write/target.h"

#include <string.h>

typedef struct storing {
    const hdf5_target *target;
    hid_t group;
    const column *from;
    uint64_t rows;
    const hdf5_field *former; /* NULL unless the input had this column, of the same kind */
} storing;

hid_t hdf5_creation_properties(hid_t property_class) {
    hid_t properties = H5Pcreate(property_class);
    H5Pset_obj_track_times(properties, false);
    H5Pset_attr_creation_order(properties, H5P_CRT_ORDER_TRACKED);
    if (property_class != H5P_DATASET_CREATE)
        H5Pset_link_creation_order(properties, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
    return properties;
}

static hid_t create_space(const storing *job) {
    hsize_t shape[H5S_MAX_RANK] = {0, job->from->components};
    int rank = job->from->components > 1 ? 2 : 1;
    if (job->former && job->former->elements == job->from->components) {
        memcpy(shape, job->former->shape, (size_t)job->former->rank * sizeof *shape);
        rank = job->former->rank;
    }
    shape[0] = job->rows;
    return H5Screate_simple(rank, shape, NULL);
}

static bg_status store(const storing *job, hid_t type, const void *values) {
    SCOPED_HANDLE space = create_space(job);
    SCOPED_HANDLE creation = hdf5_creation_properties(H5P_DATASET_CREATE);
    SCOPED_HANDLE data_set =
        H5Dcreate2(job->group, job->from->name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    if (data_set < 0 ||
        (job->rows && H5Dwrite(data_set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) < 0))
        return HDF5_FAIL(job->target->error, job->target->path, "write column", job->from->name);
    return BG_OK;
}

/* An enumeration, which is also how h5py stores booleans, keeps its labels. */
static bg_status store_numbers(const storing *job) {
    hid_t stored = job->former ? job->former->stored_type : H5I_INVALID_HID;
    bool has_labels =
        H5Tget_class(stored) == H5T_ENUM && H5Tget_size(stored) == value_size(job->from->type);
    SCOPED_HANDLE type = has_labels ? H5Tget_native_type(stored, H5T_DIR_ASCEND)
                                    : H5Tcopy(hdf5_native_type(job->from->type));
    return store(job, type, job->from->data);
}

static size_t cell_length(const column *from, uint64_t row) {
    return (size_t)(from->offsets[row + 1] - from->offsets[row]);
}

static bg_status store_lists(const storing *job, table *work) {
    const column *from = job->from;
    hvl_t *lists = table_allocate(work, job->rows, sizeof *lists);
    if (!lists)
        return BG_OUT_OF_MEMORY(job->target->error);
    for (uint64_t row = 0; row < job->rows; row++)
        lists[row] = (hvl_t){cell_length(from, row) / value_size(from->type),
                             (void *)(from->data + from->offsets[row])};
    SCOPED_HANDLE type = H5Tvlen_create(hdf5_native_type(from->type));
    return store(job, type, lists);
}

static hid_t create_string_type(const storing *job, size_t size) {
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, size);
    H5Tset_cset(type, job->former ? H5Tget_cset(job->former->stored_type) : H5T_CSET_UTF8);
    if (size != H5T_VARIABLE)
        H5Tset_strpad(type, H5T_STR_NULLPAD);
    return type;
}

static bg_status store_fixed_text(const storing *job, size_t width, table *work) {
    const column *from = job->from;
    for (uint64_t row = 0; row < job->rows; row++)
        width = cell_length(from, row) > width ? cell_length(from, row) : width;
    char *cells = table_allocate(work, job->rows, width);
    if (!cells)
        return BG_OUT_OF_MEMORY(job->target->error);
    memset(cells, 0, job->rows * width);
    bool ends_in_zero = false;
    for (uint64_t row = 0; row < job->rows; row++) {
        memcpy(cells + row * width, from->data + from->offsets[row], cell_length(from, row));
        ends_in_zero |= cell_length(from, row) && !from->data[from->offsets[row + 1] - 1];
    }
    if (ends_in_zero)
        notify(job->target->sink, "%s: cells of column \"%s\" lose the zero bytes at their ends",
               job->target->path, from->name);
    SCOPED_HANDLE type = create_string_type(job, width);
    return store(job, type, cells);
}

static bg_status store_variable_text(const storing *job, table *work) {
    const column *from = job->from;
    char **cells = table_allocate(work, job->rows, sizeof *cells);
    char *next = table_allocate(work, from->offsets[job->rows] + job->rows, 1);
    if (!cells || !next)
        return BG_OUT_OF_MEMORY(job->target->error);
    for (uint64_t row = 0; row < job->rows; row++) {
        cells[row] = memcpy(next, from->data + from->offsets[row], cell_length(from, row));
        next += cell_length(from, row);
        *next++ = 0;
    }
    SCOPED_HANDLE type = create_string_type(job, H5T_VARIABLE);
    return store(job, type, cells);
}

/* A string of variable length would end at a zero byte. */
static bg_status store_text(const storing *job, table *work) {
    if (job->former && H5Tis_variable_str(job->former->stored_type) == 0)
        return store_fixed_text(job, H5Tget_size(job->former->stored_type), work);
    size_t size = (size_t)job->from->offsets[job->rows];
    return size && memchr(job->from->data, 0, size) ? store_fixed_text(job, 1, work)
                                                    : store_variable_text(job, work);
}

bg_status hdf5_write_column(const hdf5_target *target, hid_t group, const column *values,
                            uint64_t rows, const column *former) {
    storing job = {target, group, values, rows, NULL};
    if (former && former->type == values->type)
        job.former = hdf5_field_of(former);
    if (!values->offsets)
        return store_numbers(&job);
    table work = {0};
    bg_status status = values->is_list ? store_lists(&job, &work) : store_text(&job, &work);
    table_free(&work);
    return status;
}
