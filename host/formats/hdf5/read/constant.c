#include "formats/hdf5/read/constant.h"

static bg_status fetch_empty_cells(row_set rows, table *owner, column *out, bg_error *error) {
    uint64_t *offsets = table_allocate(owner, rows.count + 1, sizeof *offsets);
    if (!offsets)
        return BG_OUT_OF_MEMORY(error);
    out->offsets = memset(offsets, 0, (rows.count + 1) * sizeof *offsets);
    out->data = (const unsigned char *)"";
    return BG_OK;
}

static bg_status fetch_constant(const column *source, row_set rows, table *owner, column *out,
                                bg_error *error) {
    if (source->is_list || source->type == VALUE_TEXT)
        return fetch_empty_cells(rows, owner, out, error);
    size_t size = value_size(source->type);
    unsigned char *values = table_allocate(owner, rows.count, size * source->components);
    if (!values)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t index = 0; index < rows.count * source->components; index++)
        memcpy(values + index * size, hdf5_field_of(source)->constant, size);
    out->data = values;
    return BG_OK;
}

bg_status hdf5_add_constant(column description, hdf5_field field, table *out, bg_error *error) {
    hdf5_field *state = table_allocate(out, 1, sizeof *state);
    if (!state)
        return BG_OUT_OF_MEMORY(error);
    *state = field;
    state->axis = -1;
    state->stored_type = state->memory_type = H5I_INVALID_HID;
    description.fetch = fetch_constant;
    description.fetch_state = state;
    return table_add_column(out, &description, error);
}
