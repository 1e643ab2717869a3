#include "formats/mesh/vertices.h"

#include <math.h>
#include <stdlib.h>

const char *const vertex_field_names[FIELD_COUNT] = {
    "x", "y", "z", "weight", "nx", "ny", "nz", "red", "green", "blue", "alpha", "s", "t"};

static bg_status pad(buffer *values, uint64_t rows, bg_error *error) {
    const double missing = NAN;
    while (values->size / sizeof missing < rows)
        TRY(buffer_append(values, &missing, sizeof missing, error));
    return BG_OK;
}

bg_status vertices_set(vertex_list *self, uint64_t row, vertex_field first, const double *values,
                       size_t count, bg_error *error) {
    for (size_t index = 0; index < count; index++) {
        buffer *field = &self->fields[first + index];
        TRY(pad(field, row, error));
        TRY(buffer_append(field, &values[index], sizeof *values, error));
    }
    return BG_OK;
}

void vertices_drop(vertex_list *self, vertex_field first, size_t count) {
    for (size_t field = first; field < first + count; field++) {
        free(self->fields[field].bytes);
        self->fields[field] = (buffer){0};
    }
}

void vertices_free(vertex_list *self) {
    vertices_drop(self, FIELD_POSITION, FIELD_COUNT);
}

/* Colours run from 0 to 1 or from 0 to 255, and only their values tell which. */
static bool colours_are_bytes(const vertex_list *self) {
    bool exceeds_one = false;
    for (size_t field = FIELD_COLOUR; field < FIELD_TEXTURE; field++) {
        const double *values = self->fields[field].bytes;
        for (uint64_t row = 0; values && row < self->count; row++) {
            if (values[row] < 0 || values[row] > UINT8_MAX || values[row] != floor(values[row]))
                return false;
            exceeds_one |= values[row] > 1;
        }
    }
    return exceeds_one;
}

static bg_status add_bytes(const double *values, const char *name, table *out, bg_error *error) {
    uint8_t *bytes = table_add_values(out, name, VALUE_U8, error);
    if (!bytes)
        return BG_ERROR_MEMORY;
    for (uint64_t row = 0; row < out->rows; row++)
        bytes[row] = (uint8_t)values[row];
    return BG_OK;
}

static bg_status add_doubles(buffer *values, const char *name, table *out, bg_error *error) {
    if (!values->bytes && !buffer_grow(values))
        return BG_OUT_OF_MEMORY(error);
    column added = {.name = name, .type = VALUE_F64, .data = values->bytes};
    TRY(buffer_hand_over(values, out, error));
    return table_add_column(out, &added, error);
}

bg_status vertices_to_table(vertex_list *self, table *out, bg_error *error) {
    out->rows = self->count;
    out->coordinate_columns = 3;
    for (size_t field = 0; field < FIELD_COUNT; field++)
        if (self->fields[field].bytes)
            TRY(pad(&self->fields[field], self->count, error));
    bool has_bytes = colours_are_bytes(self);
    for (size_t field = 0; field < FIELD_COUNT; field++) {
        buffer *values = &self->fields[field];
        if (values->bytes && has_bytes && field >= FIELD_COLOUR && field < FIELD_TEXTURE)
            TRY(add_bytes(values->bytes, vertex_field_names[field], out, error));
        else if (values->bytes || field < FIELD_WEIGHT)
            TRY(add_doubles(values, vertex_field_names[field], out, error));
    }
    return BG_OK;
}
