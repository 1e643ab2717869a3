/* Storing 64-bit integers, which PLY lacks, without changing their values. */
#include "formats/ply/narrow.h"

#include "formats/values/value.h"

#include <math.h>

static uint64_t count_values(const column *wide, uint64_t rows) {
    return wide->is_list ? wide->offsets[rows] / sizeof(uint64_t) : rows;
}

static const unsigned char *value_at(const column *wide, uint64_t index) {
    return wide->data + index * (wide->is_list ? sizeof(uint64_t) : wide->stride);
}

static bool is_exact(const column *wide, const unsigned char *value, double rounded) {
    uint64_t bits = value_load_integer(wide->type, value, false);
    uint64_t magnitude = rounded < 0 ? -bits : bits;
    return rounded < 0x1p64 && (uint64_t)fabs(rounded) == magnitude;
}

/* The first of int32, uint32 and float64 that holds every value; false if none does. */
static bool find_exact_type(const column *wide, uint64_t count, value_type *type) {
    double least = 0, greatest = 0;
    for (uint64_t index = 0; index < count; index++) {
        double number = value_load(wide->type, value_at(wide, index), false);
        if (!is_exact(wide, value_at(wide, index), number))
            return false;
        least = fmin(least, number);
        greatest = fmax(greatest, number);
    }
    if (least >= INT32_MIN && greatest <= INT32_MAX)
        *type = VALUE_I32;
    else
        *type = least >= 0 && greatest <= UINT32_MAX ? VALUE_U32 : VALUE_F64;
    return true;
}

static const uint64_t *scale_offsets(const column *wide, size_t size, table *out) {
    uint64_t *offsets = table_allocate(out, out->rows + 1, sizeof *offsets);
    for (uint64_t row = 0; offsets && row <= out->rows; row++)
        offsets[row] = wide->offsets[row] / sizeof(uint64_t) * size;
    return offsets;
}

static bg_status add_converted(const column *wide, value_type type, table *out, bg_error *error) {
    uint64_t count = count_values(wide, out->rows);
    size_t size = value_size(type);
    unsigned char *values = table_allocate(out, count, size);
    column narrow = {.name = wide->name, .type = type, .is_list = wide->is_list, .data = values};
    if (wide->is_list)
        narrow.offsets = scale_offsets(wide, size, out);
    if (!values || (wide->is_list && !narrow.offsets))
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t index = 0; index < count; index++)
        value_store(type, value_load(wide->type, value_at(wide, index), false),
                    values + index * size);
    return table_add_column(out, &narrow, error);
}

static bg_status add_half(const column *wide, bool high, table *out, bg_error *error) {
    column half = {.name = table_print(out, "%s_%s", wide->name, high ? "high" : "low"),
                   .type = high && wide->type == VALUE_I64 ? VALUE_I32 : VALUE_U32,
                   .data = wide->data + (high != HOST_IS_BIG_ENDIAN ? sizeof(uint32_t) : 0),
                   .stride = wide->stride};
    if (!half.name)
        return BG_OUT_OF_MEMORY(error);
    return table_add_column(out, &half, error);
}

static bg_status add_halves(const layout_target *target, const column *wide, table *out) {
    bool is_axis = strlen(wide->name) == 1 && strchr("xyz", wide->name[0]);
    notify(&target->options->notices,
           "%s: no PLY type holds the integers of column \"%s\"; they are written as "
           "%s_high * 2^32 + %s_low%s",
           target->path, wide->name, wide->name, wide->name, is_axis ? ", and also rounded" : "");
    bg_status status = is_axis ? add_converted(wide, VALUE_F64, out, target->error) : BG_OK;
    if (status == BG_OK)
        status = add_half(wide, true, out, target->error);
    if (status == BG_OK)
        status = add_half(wide, false, out, target->error);
    return status;
}

static bg_status add_narrowed(const layout_target *target, const column *next, table *out) {
    value_type type;
    if (next->type != VALUE_I64 && next->type != VALUE_U64)
        return table_add_column(out, next, target->error);
    if (find_exact_type(next, count_values(next, out->rows), &type))
        return add_converted(next, type, out, target->error);
    if (!next->is_list)
        return add_halves(target, next, out);
    notify(&target->options->notices,
           "%s: column \"%s\" is left out, because no PLY type holds the integers in its lists",
           target->path, next->name);
    return BG_OK;
}

bg_status ply_narrow(const layout_target *target, const table *from, table *out) {
    bg_status status = BG_OK;
    for (size_t index = 0; index < from->column_count && status == BG_OK; index++)
        status = add_narrowed(target, &from->columns[index], out);
    return status;
}
