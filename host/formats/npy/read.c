#include "formats/npy/npy.h"

#include "formats/npy/half.h"
#include "formats/npy/header.h"
#include "formats/values/utf8.h"
#include "formats/values/value.h"

#include <inttypes.h>

/* Where the values of a column are, for the types that must be converted as they are fetched. */
typedef struct cells {
    const char *path;
    const npy_field *field;
    const unsigned char *data;
    size_t stride;
} cells;

static bg_status fetch_halves(const column *from, row_set rows, table *owner, column *out,
                              bg_error *error) {
    const cells *stored = from->fetch_state;
    float *values = table_allocate(owner, rows.count, out->stride);
    if (!values)
        return BG_OUT_OF_MEMORY(error);
    out->data = (const unsigned char *)values;
    for (uint64_t position = 0; position < rows.count; position++) {
        const unsigned char *cell = stored->data + row_at(rows, position) * stored->stride;
        for (uint32_t component = 0; component < from->components; component++) {
            uint16_t half;
            value_copy(&half, cell + component * sizeof half, sizeof half, stored->field->swapped);
            *values++ = half_to_float(half);
        }
    }
    return BG_OK;
}

/* These two append a cell, without the zeros that pad it, at `text + *length`. */
static bool append_bytes(const npy_field *field, const unsigned char *cell, unsigned char *text,
                         uint64_t *length) {
    size_t size = field->size;
    while (size && !cell[size - 1])
        size--;
    memcpy(text + *length, cell, size);
    *length += size;
    return true;
}

static bool append_characters(const npy_field *field, const unsigned char *cell,
                              unsigned char *text, uint64_t *length) {
    uint64_t padded_length = *length;
    for (size_t offset = 0; offset < field->size; offset += NPY_CHARACTER_SIZE) {
        uint32_t character;
        value_copy(&character, cell + offset, sizeof character, field->swapped);
        if (character > UTF8_LAST_CHARACTER)
            return false;
        padded_length += utf8_encode(character, text + padded_length);
        if (character)
            *length = padded_length;
    }
    return true;
}

static bg_status fetch_text(const column *from, row_set rows, table *owner, column *out,
                            bg_error *error) {
    const cells *stored = from->fetch_state;
    const npy_field *field = stored->field;
    unsigned char *text = table_allocate(owner, rows.count, field->size);
    uint64_t *offsets = table_allocate(owner, rows.count + 1, sizeof *offsets);
    if (!text || !offsets)
        return BG_OUT_OF_MEMORY(error);
    offsets[0] = 0;
    for (uint64_t position = 0; position < rows.count; position++) {
        uint64_t row = row_at(rows, position);
        offsets[position + 1] = offsets[position];
        if (!(field->code[0] == 'U' ? append_characters : append_bytes)(
                field, stored->data + row * stored->stride, text, &offsets[position + 1]))
            return BG_FAIL(error, BG_ERROR_DATA,
                           "%s row %" PRIu64 ": column \"%s\" holds a value that is not Unicode",
                           stored->path, row, from->name);
    }
    out->data = text;
    out->offsets = offsets;
    return BG_OK;
}

static bg_status add_column(table *out, const char *name, cells stored, bg_error *error) {
    const npy_field *field = stored.field;
    column added = {.name = name, .type = field->type, .components = field->components};
    if (field->code[0] == 'M' || field->code[0] == 'm')
        snprintf(added.meaning.time_unit, sizeof added.meaning.time_unit, "%s", field->code);
    if (field->type != VALUE_TEXT && field->size == value_size(field->type)) {
        added.data = stored.data;
        added.stride = stored.stride;
        added.swapped = field->swapped;
        return table_add_column(out, &added, error);
    }
    cells *state = table_allocate(out, 1, sizeof *state);
    if (!state)
        return BG_OUT_OF_MEMORY(error);
    *state = stored;
    added.fetch = field->type == VALUE_TEXT ? fetch_text : fetch_halves;
    added.fetch_state = state;
    return table_add_column(out, &added, error);
}

static uint64_t items_per_row(const npy_header *header) {
    return header->rank == 2 ? header->shape[1] : 1;
}

static bg_status add_axes(const char *path, const npy_header *header, const unsigned char *data,
                          table *out, bg_error *error) {
    size_t count = (size_t)items_per_row(header), size = header->item_size;
    size_t row_stride = header->fortran_order ? size : count * size;
    size_t axis_stride = header->fortran_order ? (size_t)out->rows * size : size;
    out->unnamed = true;
    out->coordinate_columns = count;
    bg_status status = BG_OK;
    for (size_t axis = 0; axis < count && status == BG_OK; axis++) {
        char name[NPY_AXIS_NAME_SIZE];
        npy_axis_name(axis, name);
        cells stored = {path, header->fields, data + axis * axis_stride, row_stride};
        status = add_column(out, name, stored, error);
    }
    return status;
}

static bg_status add_fields(const char *path, const npy_header *header, const unsigned char *data,
                            table *out, bg_error *error) {
    bg_status status = BG_OK;
    for (size_t index = 0; index < header->field_count && status == BG_OK; index++) {
        const npy_field *field = &header->fields[index];
        if (table_find(out, field->name))
            return BG_FAIL(error, BG_ERROR_DATA, "%s has two fields named \"%s\"", path,
                           field->name);
        cells stored = {path, field, data + (out->rows ? field->offset : 0), header->item_size};
        status = add_column(out, field->name, stored, error);
    }
    return status;
}

static bg_status check_shape(const char *path, const npy_header *header, bg_error *error) {
    uint64_t items = items_per_row(header);
    if (header->rank < 1 || header->rank > 2 || (header->structured && items != 1))
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s holds an array with %" PRIu32 " axes; reshape it to %s", path,
                       header->rank, header->structured ? "(rows,)" : "(rows, columns)");
    if (!items || !header->field_count || !header->item_size)
        return BG_FAIL(error, BG_ERROR_DATA, "%s holds an array with no columns", path);
    if (items > NPY_MAX_COLUMNS)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s has %" PRIu64 " columns, and at most %d are read; if its columns are "
                       "the points, save its transpose",
                       path, items, NPY_MAX_COLUMNS);
    return BG_OK;
}

static bg_status check_size(const char *path, const npy_header *header, size_t available,
                            const notices *sink, bg_error *error) {
    uint64_t row_size = items_per_row(header) * header->item_size, rows = header->shape[0];
    if (rows > available / row_size)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s is truncated: its header promises %" PRIu64 " rows of %" PRIu64
                       " bytes, but only %zu bytes follow",
                       path, rows, row_size, available);
    if (available > rows * row_size)
        notify(sink, "%s: the %" PRIu64 " bytes after the array are not read", path,
               available - rows * row_size);
    return BG_OK;
}

bg_status npy_read(const char *path, const read_options *options, table *out, bg_error *error) {
    npy_header *header = table_allocate(out, 1, sizeof *header);
    if (!header)
        return BG_OUT_OF_MEMORY(error);
    source file;
    bg_status status = source_open(path, out, &file, error);
    if (status == BG_OK)
        status = npy_parse_header(path, file, out, header, error);
    if (status == BG_OK)
        status = check_shape(path, header, error);
    if (status == BG_OK)
        status =
            check_size(path, header, file.size - header->data_offset, &options->notices, error);
    if (status != BG_OK)
        return status;
    out->format = header->structured ? "NPY, structured" : "NPY";
    out->rows = header->shape[0];
    out->origin_format = NPY_ORIGIN;
    out->origin = header;
    const unsigned char *data = file.bytes + header->data_offset;
    return (header->structured ? add_fields : add_axes)(path, header, data, out, error);
}
