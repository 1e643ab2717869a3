#include "formats/hdf5/read/openpmd.h"

#include "formats/hdf5/metadata.h"
#include "formats/table/axis_names.h"
#include "formats/table/take.h"

typedef struct term {
    column values; /* without a fetch if the species lacks it */
    double unit;
} term;

typedef struct position {
    hdf5_field field; /* first, since every column's state starts with one */
    term within, offset;
} position;

static bg_status add_term(const term *added, row_set rows, double *sums, bg_error *error) {
    if (!added->values.fetch)
        return BG_OK;
    table work = {.rows = rows.count};
    bg_status status = table_take_column(&added->values, rows, &work, error);
    for (uint64_t row = 0; row < rows.count && status == BG_OK; row++) {
        const column *taken = work.columns;
        sums[row] +=
            added->unit * value_load(taken->type, taken->data + row * taken->stride, false);
    }
    table_free(&work);
    return status;
}

static bg_status fetch_position(const column *source, row_set rows, table *owner, column *out,
                                bg_error *error) {
    const position *state = source->fetch_state;
    double *sums = table_allocate(owner, rows.count, sizeof *sums);
    if (!sums)
        return BG_OUT_OF_MEMORY(error);
    out->data = memset(sums, 0, rows.count * sizeof *sums);
    TRY(add_term(&state->within, rows, sums, error));
    return add_term(&state->offset, rows, sums, error);
}

static bool is_one_number(const column *candidate) {
    return candidate->components == 1 && !candidate->is_list && candidate->type != VALUE_TEXT;
}

/* A component that is there but gave no column would silently shift the particles. */
static bg_status find_term(hdf5_file *file, const char *path, const table *records, term *out,
                           bg_error *error) {
    if (!path)
        return BG_OUT_OF_MEMORY(error);
    for (size_t index = 0; index < records->column_count; index++) {
        const column *next = &records->columns[index];
        if (strcmp(hdf5_field_of(next)->path, path) == 0 && is_one_number(next)) {
            *out = (term){*next, hdf5_number(file, path, "unitSI", 1)};
            return BG_OK;
        }
    }
    if (H5Lexists(file->handle, path, file->access) <= 0)
        return BG_OK;
    SCOPED_HANDLE object = H5Oopen(file->handle, path, file->access);
    if (object < 0)
        return HDF5_FAIL(error, file->path, "open", path);
    return BG_FAIL(error, BG_ERROR_DATA, "%s: %s cannot be read as one number a particle",
                   file->path, path);
}

static bg_status add_position(hdf5_file *file, const char *group, int axis, table *out,
                              bg_error *error) {
    const char *name = axis_names[axis], *stem = group[1] ? group : "";
    position *state = table_allocate(out, 1, sizeof *state);
    if (!state)
        return BG_OUT_OF_MEMORY(error);
    *state = (position){.field = {.file = file,
                                  .storage = HDF5_DERIVED,
                                  .path = "",
                                  .data_set_name = name,
                                  .axis = axis,
                                  .rows = out->rows}};
    TRY(find_term(file, table_print(out, "%s/position/%s", stem, name), out, &state->within,
                  error));
    TRY(find_term(file, table_print(out, "%s/positionOffset/%s", stem, name), out, &state->offset,
                  error));
    if (!state->within.values.fetch)
        return BG_OK;
    column added = {.name = name, .type = VALUE_F64, .fetch = fetch_position, .fetch_state = state};
    return table_add_column(out, &added, error);
}

bg_status hdf5_add_positions(hdf5_file *file, const char *group, table *out, bg_error *error) {
    size_t records = out->column_count;
    for (int axis = 0; axis < 3; axis++)
        TRY(add_position(file, group, axis, out, error));
    if (out->column_count == records)
        return BG_FAIL(error, BG_ERROR_DATA, "%s: the position of %s has none of x, y and z",
                       file->path, group);
    return BG_OK;
}
