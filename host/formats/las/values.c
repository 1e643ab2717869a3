/* Converting between the values of a column and the bytes of a field. */
#include "formats/las/fields.h"

#include <float.h>
#include <math.h>

double las_decode(const las_field *field, uint32_t component, const unsigned char *record) {
    const unsigned char *from = record + field->start + component * value_size(field->type);
    if (field->bits)
        return *from >> field->shift & ((1 << field->bits) - 1);
    double stored = value_load(field->type, from, HOST_IS_BIG_ENDIAN);
    if (!field->is_scaled)
        return stored;
    return stored * field->grids[component].scale + field->grids[component].offset;
}

static bool is_in_range(const las_field *field, double stored) {
    if (!value_is_integer(field->type))
        return field->type == VALUE_F64 || !isfinite(stored) || fabs(stored) <= FLT_MAX;
    double span = ldexp(1, field->bits ? field->bits : 8 * (int)value_size(field->type));
    double least = value_is_signed_integer(field->type) ? -span / 2 : 0;
    return stored >= least && stored < least + span;
}

static bool encode_number(const las_field *field, uint32_t component, double number,
                          unsigned char *record) {
    double stored = number;
    if (field->is_scaled)
        stored = (number - field->grids[component].offset) / field->grids[component].scale;
    if (value_is_integer(field->type))
        stored = rint(stored);
    if (!is_in_range(field, stored))
        return false;
    size_t size = value_size(field->type);
    unsigned char bytes[sizeof(double)], *to = record + field->start + component * size;
    value_store(field->type, stored, bytes);
    if (field->bits)
        *to |= (unsigned char)(bytes[0] << field->shift);
    else
        value_copy(to, bytes, size, HOST_IS_BIG_ENDIAN);
    double decoded = las_decode(field, component, record);
    return decoded == number || (isnan(decoded) && isnan(number));
}

bool las_encode(const las_field *field, const column *values, uint64_t row, unsigned char *record) {
    bool is_copy = values->type == field->type && !field->bits && !field->is_scaled;
    bool exact = true;
    size_t size = value_size(field->type);
    for (uint32_t part = 0; part < field->components; part++) {
        const unsigned char *from =
            values->data + row * values->stride + part * values->component_stride;
        if (is_copy) {
            value_copy(record + field->start + part * size, from, size, HOST_IS_BIG_ENDIAN);
            continue;
        }
        double number = value_load(values->type, from, false);
        bool may_be_rounded = value_is_integer(values->type) && fabs(number) >= 0x1p53;
        exact = encode_number(field, part, number, record) && !may_be_rounded && exact;
    }
    return exact;
}

bool las_field_holds(const las_field *field, const column *values, uint64_t rows) {
    if (values->offsets || values->components != field->components)
        return false;
    if (values->type == field->type && !field->bits && !field->is_scaled)
        return true;
    las_field alone = *field;
    alone.components = 1;
    alone.start = 0;
    column part = *values;
    for (uint32_t index = 0; index < field->components; index++) {
        part.data = values->data + index * values->component_stride;
        if (field->is_scaled)
            alone.grids[0] = field->grids[index];
        for (uint64_t row = 0; row < rows; row++)
            if (!las_encode(&alone, &part, row, (unsigned char[sizeof(double)]){0}))
                return false;
    }
    return true;
}
