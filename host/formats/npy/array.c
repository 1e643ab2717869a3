/* NPY arrays of any shape. */
#include "formats/table/array.h"

#include "formats/common/records.h"
#include "formats/npy/half.h"
#include "formats/npy/header.h"
#include "formats/values/value.h"

#include <inttypes.h>
#include <sys/stat.h>

static bg_status open_array(const char *path, table *owner, npy_header *header, source *data,
                            array *out, bg_error *error) {
    TRY(source_open(path, owner, data, error));
    TRY(npy_parse_header(path, *data, owner, header, error));
    if (header->structured || header->field_count != 1 ||
        !strchr("biuf", header->fields->code[0]) || header->rank < 1 ||
        header->rank > BG_MAX_DIMENSIONS)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s does not hold an array of numbers with 1 to %d axes", path,
                       BG_MAX_DIMENSIONS);
    *data = (source){data->bytes + header->data_offset, data->size - header->data_offset};
    uint64_t room = data->size / header->item_size;
    for (uint32_t axis = 0; axis < header->rank; axis++) {
        if (!header->shape[axis] || header->shape[axis] > room)
            return BG_FAIL(error, BG_ERROR_DATA,
                           header->shape[axis]
                               ? "%s is truncated: its header promises more values than follow"
                               : "%s holds an empty array",
                           path);
        room /= header->shape[axis];
    }
    *out = (array){.rank = header->rank, .type = header->fields->type, .values = data->bytes};
    memcpy(out->shape, header->shape, sizeof out->shape);
    return BG_OK;
}

array npy_peek_array(const char *path) {
    table owner = {0};
    array found = {0};
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode))
        open_array(path, &owner, &(npy_header){0}, &(source){0}, &found, NULL);
    table_free(&owner);
    found.values = NULL;
    return found;
}

static double load_element(const npy_field *field, const unsigned char *from) {
    if (field->size == value_size(field->type))
        return value_load(field->type, from, field->swapped);
    uint16_t half;
    value_copy(&half, from, sizeof half, field->swapped);
    return half_to_float(half);
}

/* Where the element that comes `index`-th in Fortran order is in C order. */
static uint64_t transposed(const array *shape, uint64_t index) {
    uint64_t place = 0;
    for (uint32_t axis = 0; axis < shape->rank; index /= shape->shape[axis++])
        place = place * shape->shape[axis] + index % shape->shape[axis];
    return place;
}

bg_status npy_read_array(const char *path, table *owner, array *out, bg_error *error) {
    npy_header header;
    source data;
    TRY(open_array(path, owner, &header, &data, out, error));
    const npy_field *field = header.fields;
    if (!value_is_integer(field->type) && field->size == value_size(field->type) &&
        !field->swapped && !header.fortran_order && (uintptr_t)data.bytes % field->size == 0)
        return BG_OK;
    uint64_t size = array_size(out);
    double *values = table_allocate(owner, size, sizeof *values);
    if (!values)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t index = 0; index < size; index++)
        values[header.fortran_order ? transposed(out, index) : index] =
            load_element(field, data.bytes + index * field->size);
    out->type = VALUE_F64;
    out->values = values;
    return BG_OK;
}

void npy_write_array(FILE *stream, const array *from) {
    char text[64 + 24 * BG_MAX_DIMENSIONS];
    size_t size = value_size(from->type);
    int length =
        snprintf(text, sizeof text, "{'descr': '<%c%zu', 'fortran_order': False, 'shape': (",
                 !value_is_integer(from->type)         ? 'f'
                 : value_is_signed_integer(from->type) ? 'i'
                                                       : 'u',
                 size);
    for (uint32_t axis = 0; axis < from->rank; axis++)
        length += snprintf(text + length, sizeof text - (size_t)length, "%" PRIu64 ",",
                           from->shape[axis]);
    length += snprintf(text + length, sizeof text - (size_t)length, "), }");
    npy_write_header(stream, text, (size_t)length);
    column values = {.type = from->type, .components = 1, .data = from->values, .stride = size};
    records_write(stream,
                  &(table){.rows = array_size(from), .columns = &values, .column_count = 1});
}
