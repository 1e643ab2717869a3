#include "formats/pcd/fields.h"

#include "formats/common/layout.h"
#include "formats/common/records.h"
#include "formats/pcd/colour.h"
#include "formats/values/value.h"

#include <float.h>
#include <math.h>

static bg_status pack_colour(const layout_target *target, const table *from, table *out) {
    return pcd_pack_colour(from, out, target->error);
}

static bool is_axis(const column *field) {
    return strlen(field->name) == 1 && strchr("xyz", field->name[0]);
}

static bg_status keep_numbers(const layout_target *target, const table *from, table *out) {
    const notices *sink = &target->options->notices;
    bg_status status = BG_OK;
    for (size_t index = 0; index < from->column_count && status == BG_OK; index++) {
        column next = from->columns[index];
        if (!records_can_hold(&next, "PCD", target->path, sink))
            continue;
        if (pcd_is_padding(&next) || (is_axis(&next) && next.components > 1)) {
            next.name = table_print(out, "%s_values", next.name);
            if (!next.name)
                return BG_OUT_OF_MEMORY(target->error);
            notify(sink, "%s: column \"%s\" is written as \"%s\", because PCD reserves its name",
                   target->path, from->columns[index].name, next.name);
        }
        status = table_add_column(out, &next, target->error);
    }
    return status;
}

static double value_at(const column *axis, uint64_t row) {
    return value_load(axis->type, axis->data + row * axis->stride, false);
}

static bool fits_float32(const column *axis, uint64_t rows) {
    double limit = value_is_integer(axis->type) ? 0x1p53 : FLT_MAX;
    for (uint64_t row = 0; row < rows; row++) {
        double value = value_at(axis, row);
        if (isfinite(value) && (fabs(value) >= limit || (float)value != value))
            return false;
    }
    return true;
}

static bg_status add_as_float32(const column *axis, table *out, bg_error *error) {
    float *values = table_add_values(out, axis->name, VALUE_F32, error);
    if (!values)
        return BG_ERROR_MEMORY;
    for (uint64_t row = 0; row < out->rows; row++)
        values[row] = (float)value_at(axis, row);
    return BG_OK;
}

/* PCL's point types have float32 coordinates, so those are used wherever they lose nothing. */
static bg_status narrow_axes(const layout_target *target, const table *from, table *out) {
    bool fits = true;
    for (size_t index = 0; index < from->column_count && fits; index++) {
        const column *next = &from->columns[index];
        fits = !is_axis(next) || next->type == VALUE_F32 || fits_float32(next, from->rows);
    }
    if (!fits)
        notify(&target->options->notices,
               "%s: the coordinates keep their type, because float32 would round them; programs "
               "that expect float32 may not read them (in Open3D, use open3d.t.io)",
               target->path);
    bg_status status = BG_OK;
    for (size_t index = 0; index < from->column_count && status == BG_OK; index++) {
        const column *next = &from->columns[index];
        status = fits && is_axis(next) && next->type != VALUE_F32
                     ? add_as_float32(next, out, target->error)
                     : table_add_column(out, next, target->error);
    }
    return status;
}

static bg_status keep_all(const layout_target *target, const table *from, table *out) {
    bg_status status = BG_OK;
    for (size_t index = 0; index < from->column_count && status == BG_OK; index++)
        status = table_add_column(out, from->columns + index, target->error);
    return status;
}

/* Open3D reads only the first value of a field with a COUNT, so only vectors from PCD get one. */
bg_status pcd_make_fields(const table *plain, const char *path, const write_options *options,
                          table stages[PCD_STAGES], bg_error *error) {
    bg_status (*const steps[PCD_STAGES])(const layout_target *, const table *, table *) = {
        pack_colour,
        keep_numbers,
        records_origin(plain, PCD_ORIGIN) ? keep_all : layout_flatten,
        layout_provide_axes,
        narrow_axes,
        layout_name};
    layout_target target = {path, options, error};
    bg_status status = BG_OK;
    for (int step = 0; step < PCD_STAGES && status == BG_OK; step++) {
        stages[step].rows = plain->rows;
        status = steps[step](&target, step ? &stages[step - 1] : plain, &stages[step]);
    }
    return status;
}
