#include "formats/hdf5/write/share.h"

#include "formats/table/take.h"

#include <inttypes.h>
#include <math.h>

static bool has_several(const hdf5_target *target) {
    return target->origin && target->origin->species_count > 1;
}

static double number_at(const column *values, uint64_t row) {
    return value_load(values->type, values->data + row * values->stride, false);
}

static bool is_species(const hdf5_origin *origin, double number) {
    for (size_t index = 0; index < origin->species_count; index++)
        if (origin->species[index].number == number)
            return true;
    return false;
}

bg_status hdf5_check_species(const hdf5_target *target, const table *source) {
    const column *kinds = table_find_role(source, ROLE_SPECIES);
    for (uint64_t row = 0; has_several(target) && row < source->rows; row++)
        if (!kinds || kinds->offsets || !is_species(target->origin, number_at(kinds, row)))
            return BG_FAIL(target->error, BG_ERROR_DATA,
                           "cannot write %s: row %" PRIu64 " is from none of the groups of --group",
                           target->path, row);
    return BG_OK;
}

static bg_status find_rows(const table *source, hdf5_share *share, row_set *out, bg_error *error) {
    const column *kinds = table_find_role(source, ROLE_SPECIES);
    uint64_t *list = table_allocate(&share->rows, source->rows, sizeof *list), count = 0;
    if (!list)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t row = 0; row < source->rows; row++)
        if (number_at(kinds, row) == share->species->number)
            list[count++] = row;
    *out = (row_set){list, 0, count};
    return BG_OK;
}

static bool is_foreign(const hdf5_origin *origin, const column *candidate) {
    for (size_t index = 0; index < origin->species_count; index++)
        if (table_find(&origin->species[index].model, candidate->name) ||
            table_find(&origin->common->species[index].model, candidate->name))
            return true;
    return false;
}

/* Whether a plain column has only what stands in for a column that its species lacks. */
static bool is_filler(const column *values, uint64_t rows) {
    if (values->offsets)
        return !values->offsets[rows];
    for (uint64_t index = 0; index < rows * values->components; index++) {
        double value =
            value_load(values->type, values->data + index * values->component_stride, false);
        if (value != 0 && !isnan(value))
            return false;
    }
    return true;
}

/* Whether the column has a wider type because another species stores it differently. */
static bool is_widened(const hdf5_origin *origin, const column *values, const column *former) {
    if (values->offsets || values->type == former->type)
        return false;
    for (size_t index = 0; index < origin->species_count; index++) {
        const column *other = table_find(&origin->species[index].model, former->name);
        if (other && other->type != former->type)
            return true;
    }
    return false;
}

/* Leaves the column as it is if a value would change; scaled floats may be rounded. */
static bg_status narrow(const hdf5_target *target, column *values, value_type type, table *owner) {
    uint64_t count = owner->rows * values->components;
    size_t size = value_size(values->type);
    unsigned char *narrowed = table_allocate(owner, count, sizeof(double));
    unsigned char *back = table_allocate(owner, count, sizeof(double));
    if (!narrowed || !back)
        return BG_OUT_OF_MEMORY(target->error);
    hid_t wide = hdf5_native_type(values->type), own = hdf5_native_type(type);
    memcpy(narrowed, values->data, count * size);
    if (H5Tconvert(wide, own, count, narrowed, NULL, H5P_DEFAULT) < 0)
        return HDF5_FAIL(target->error, target->path, "convert column", values->name);
    memcpy(back, narrowed, count * value_size(type));
    bool is_exact = H5Tconvert(own, wide, count, back, NULL, H5P_DEFAULT) >= 0 &&
                    memcmp(back, values->data, count * size) == 0;
    if (!is_exact && (value_is_integer(type) || !target->options->is_scaled))
        return BG_OK;
    values->type = type;
    values->data = narrowed;
    values->component_stride = value_size(type);
    values->stride = values->components * value_size(type);
    return BG_OK;
}

static bg_status take_column(const hdf5_target *target, const column *values, row_set rows,
                             hdf5_share *share) {
    table *out = &share->rows;
    const column *former = NULL;
    if (share->species)
        former = table_find(&share->species->model, values->name);
    share->formers[out->column_count] = former;
    if (!has_several(target))
        return table_add_column(out, values, target->error);
    if (values->meaning.role == ROLE_SPECIES)
        return BG_OK;
    TRY(table_take_column(values, rows, out, target->error));
    column *taken = &out->columns[out->column_count - 1];
    if (!former && is_foreign(target->origin, taken) && is_filler(taken, rows.count)) {
        out->column_count--;
        table_forget_names(out);
    }
    if (former && is_widened(target->origin, taken, former))
        return narrow(target, taken, former->type, out);
    return BG_OK;
}

bg_status hdf5_take_share(const hdf5_target *target, const table *source, hdf5_share *out) {
    row_set rows = {.count = source->rows};
    if (has_several(target))
        TRY(find_rows(source, out, &rows, target->error));
    out->rows.rows = rows.count;
    out->rows.coordinate_columns = source->coordinate_columns;
    out->formers =
        (const column **)table_allocate(&out->rows, source->column_count, sizeof(column *));
    if (!out->formers)
        return BG_OUT_OF_MEMORY(target->error);
    for (size_t index = 0; index < source->column_count; index++)
        TRY(take_column(target, &source->columns[index], rows, out));
    return BG_OK;
}

bool hdf5_is_uniform(const column *values, uint64_t rows) {
    if (!rows || values->offsets || values->components != 1)
        return false;
    return memcmp(values->data, values->data + values->stride, (rows - 1) * values->stride) == 0;
}
