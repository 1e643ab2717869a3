/* Reading chosen rows of a column. They are visited in the file's order, a window at a time, so
 * that a chunk is expanded once and rows that are not chosen pass through a small buffer. */
#include "formats/hdf5/read/fetch.h"

#include "formats/table/take.h"
#include "library/core/sort.h"

#include <stdio.h>
#include <stdlib.h>

/* Reading a gap of GAP_BYTES costs about as much as another call to libhdf5. */
enum { WINDOW_BYTES = 1 << 20, GAP_BYTES = 1 << 16, CACHE_SLOTS = 4099 };

typedef struct fetching {
    const column *source;
    const hdf5_field *field;
    uint64_t count;
    const bg_keyed *order; /* each row and its position in the result, by row */
    size_t row_bytes;
    bg_error *error;

    unsigned char *values; /* numbers go straight to their positions */

    FILE *cells; /* text and lists are collected in the order of `order` */
    uint64_t *offsets;
    bool is_variable_string;
    H5T_str_t padding;
} fetching;

static bg_status open_data_set(const hdf5_field *field, size_t stretch, bg_error *error) {
    hdf5_file *file = field->file;
    if (file->data_set >= 0 && file->data_set_path == field->path && file->stretch == stretch)
        return BG_OK;
    hdf5_close_data_set(file);
    H5Pset_chunk_cache(file->access, CACHE_SLOTS, field->cache_bytes + WINDOW_BYTES, 0);
    file->data_set_path = field->path;
    file->stretch = stretch;
    file->data_set = H5Dopen2(file->handle, field->path, file->access);
    return file->data_set < 0 ? HDF5_FAIL(error, file->path, "open", field->path) : BG_OK;
}

static bg_status read_slab(const hdf5_field *field, uint64_t first, uint64_t count, void *values,
                           bg_error *error) {
    hsize_t start[H5S_MAX_RANK] = {first}, shape[H5S_MAX_RANK];
    memcpy(shape, field->shape, (size_t)field->rank * sizeof *shape);
    shape[0] = count;
    hid_t data_set = field->file->data_set;
    SCOPED_HANDLE in_memory = H5Screate_simple(field->rank, shape, NULL);
    SCOPED_HANDLE in_file = H5Dget_space(data_set);
    if (H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, shape, NULL) < 0 ||
        H5Dread(data_set, field->memory_type, in_memory, in_file, H5P_DEFAULT, values) < 0)
        return HDF5_FAIL(error, field->file->path, "read", field->path);
    return BG_OK;
}

static bg_status read_range(const hdf5_field *field, uint64_t first, uint64_t count,
                            unsigned char *values, bg_error *error) {
    size_t row_bytes = field->elements * H5Tget_size(field->memory_type), stretch = 0;
    for (uint64_t row = first, end = first + count; row < end;) {
        while (stretch < field->break_count && field->breaks[stretch] <= row)
            stretch++;
        uint64_t stop = end;
        if (stretch < field->break_count && field->breaks[stretch] < end)
            stop = field->breaks[stretch];
        TRY(open_data_set(field, stretch, error));
        TRY(read_slab(field, row, stop - row, values + (row - first) * row_bytes, error));
        row = stop;
    }
    return BG_OK;
}

static size_t unpadded_length(const char *text, size_t size, H5T_str_t padding) {
    if (padding == H5T_STR_NULLTERM)
        return strnlen(text, size);
    while (size && (!text[size - 1] || (padding == H5T_STR_SPACEPAD && text[size - 1] == ' ')))
        size--;
    return size;
}

/* Returns the number of bytes appended. */
static size_t append_cell(const fetching *job, const void *stored) {
    const void *bytes = stored;
    size_t length;
    if (job->source->is_list) {
        const hvl_t *list = stored;
        bytes = list->p;
        length = list->len * value_size(job->source->type);
    } else if (job->is_variable_string) {
        bytes = *(const char *const *)stored;
        length = bytes ? strlen(bytes) : 0;
    } else {
        length = unpadded_length(stored, job->row_bytes, job->padding);
    }
    return length ? fwrite(bytes, 1, length, job->cells) : 0;
}

/* Serves entries `first` to `end - 1` of the order. */
static bg_status read_window(const fetching *job, uint64_t first, uint64_t end,
                             unsigned char *window) {
    uint64_t first_row = job->order[first].key;
    hsize_t span = job->order[end - 1].key - first_row + 1;
    if (job->cells)
        memset(window, 0, span * job->row_bytes);
    bg_status status = read_range(job->field, first_row, span, window, job->error);
    for (uint64_t next = first; next < end && status == BG_OK; next++) {
        const unsigned char *stored = window + (job->order[next].key - first_row) * job->row_bytes;
        if (job->cells)
            job->offsets[next + 1] = job->offsets[next] + append_cell(job, stored);
        else
            memcpy(job->values + job->order[next].item * job->row_bytes, stored, job->row_bytes);
    }
    if (status == BG_OK && (job->source->is_list || job->is_variable_string)) {
        SCOPED_HANDLE space = H5Screate_simple(1, &span, NULL);
        hdf5_reclaim(job->field->memory_type, space, window);
    }
    return status;
}

static bg_status read_windows(const fetching *job, table *work) {
    uint64_t window_rows = WINDOW_BYTES / job->row_bytes + 1;
    uint64_t gap_rows = GAP_BYTES / job->row_bytes + 1;
    unsigned char *window = table_allocate(work, window_rows, job->row_bytes);
    bg_status status = window ? BG_OK : BG_OUT_OF_MEMORY(job->error);
    const bg_keyed *order = job->order;
    for (uint64_t first = 0, end = 1; first < job->count && status == BG_OK; first = end++) {
        while (end < job->count && order[end].key - order[first].key < window_rows &&
               order[end].key - order[end - 1].key <= gap_rows)
            end++;
        status = read_window(job, first, end, window);
    }
    return status;
}

static const bg_keyed *order_rows(row_set rows, table *work) {
    bg_keyed *order = table_allocate(work, 2 * rows.count, sizeof *order);
    if (!order)
        return NULL;
    bool ascending = true;
    for (uint64_t position = 0; position < rows.count; position++) {
        order[position] = (bg_keyed){row_at(rows, position), position};
        ascending &= !position || order[position - 1].key <= order[position].key;
    }
    if (!ascending)
        bg_sort_keyed(order, order + rows.count, rows.count);
    return order;
}

static bg_status fetch_numbers(fetching *job, row_set rows, table *work, table *owner,
                               column *out) {
    out->data = job->values = table_allocate(owner, rows.count, job->row_bytes);
    if (!job->values)
        return BG_OUT_OF_MEMORY(job->error);
    if (!rows.list && rows.count)
        return read_range(job->field, rows.first, rows.count, job->values, job->error);
    job->order = order_rows(rows, work);
    if (!job->order)
        return BG_OUT_OF_MEMORY(job->error);
    return read_windows(job, work);
}

/* Puts collected cells in the order that was asked for. */
static bg_status arrange_cells(const fetching *job, const char *cells, table *work, table *owner,
                               column *out) {
    uint64_t *places = table_allocate(work, job->count, sizeof *places);
    table *arranged = table_allocate(owner, 1, sizeof *arranged);
    if (!places || !arranged)
        return BG_OUT_OF_MEMORY(job->error);
    for (uint64_t next = 0; next < job->count; next++)
        places[job->order[next].item] = next;
    column collected = *out;
    collected.data = (const unsigned char *)cells;
    collected.offsets = job->offsets;
    *arranged = (table){.rows = job->count};
    bg_status status = table_adopt(owner, arranged, table_release, job->error);
    if (status == BG_OK)
        status =
            table_take_column(&collected, (row_set){places, 0, job->count}, arranged, job->error);
    if (status == BG_OK) {
        out->data = arranged->columns->data;
        out->offsets = arranged->columns->offsets;
    }
    return status;
}

static bg_status fetch_cells(fetching *job, row_set rows, table *work, table *owner, column *out) {
    char *cells = NULL;
    size_t size = 0;
    if (out->type == VALUE_TEXT) {
        job->is_variable_string = H5Tis_variable_str(job->field->stored_type) > 0;
        job->padding = H5Tget_strpad(job->field->stored_type);
    }
    job->order = order_rows(rows, work);
    job->offsets = table_allocate(work, rows.count + 1, sizeof *job->offsets);
    job->cells = job->order && job->offsets ? open_memstream(&cells, &size) : NULL;
    if (!job->cells)
        return BG_OUT_OF_MEMORY(job->error);
    job->offsets[0] = 0;
    bg_status status = read_windows(job, work);
    bool incomplete = ferror(job->cells);
    if ((fclose(job->cells) != 0 || incomplete) && status == BG_OK)
        status = BG_OUT_OF_MEMORY(job->error);
    if (status == BG_OK)
        status = arrange_cells(job, cells, work, owner, out);
    free(cells);
    return status;
}

bg_status hdf5_fetch(const column *source, row_set rows, table *owner, column *out,
                     bg_error *error) {
    const hdf5_field *field = hdf5_field_of(source);
    if (rows.count)
        TRY(hdf5_wake(field->file, error));
    fetching job = {.source = source,
                    .field = field,
                    .count = rows.count,
                    .row_bytes = field->elements * H5Tget_size(field->memory_type),
                    .error = error};
    table work = {0};
    bg_status status = source->is_list || source->type == VALUE_TEXT
                           ? fetch_cells(&job, rows, &work, owner, out)
                           : fetch_numbers(&job, rows, &work, owner, out);
    table_free(&work);
    return status;
}
