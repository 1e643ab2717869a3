/* Deciding which columns the copied records hold already, and which need a field. */
#include "formats/las/plan.h"

#include "formats/common/layout.h"
#include "formats/common/records.h"

#include <math.h>

/* The origin's field of this name and shape, or NULL. */
static const las_field *field_for(const las_outline *origin, const column *values) {
    for (size_t index = 0; origin && index < origin->field_count; index++) {
        const las_field *field = &origin->fields[index];
        if (strcmp(field->name, values->name) == 0 && field->components == values->components)
            return field;
    }
    return NULL;
}

/* A name alone does not tell, since a column may have been scaled. */
static bool is_in_records(const las_plan *plan, const column *values) {
    const las_field *field = field_for(plan->origin, values);
    if (!field || values->type != las_column_type(field))
        return false;
    for (uint64_t row = 0; row < plan->memory.rows; row++) {
        const unsigned char *record = plan->records->data + row * plan->records->stride;
        const unsigned char *cell = values->data + row * values->stride;
        for (uint32_t part = 0; part < field->components; part++) {
            double stored = las_decode(field, part, record);
            double value = value_load(values->type, cell + part * values->component_stride, false);
            if (stored != value && !(isnan(stored) && isnan(value)))
                return false;
        }
    }
    return true;
}

/* Bytes that nothing describes need descriptors too, once described ones follow them. */
static bg_status adopt_undescribed(las_plan *plan) {
    uint32_t length = plan->origin->layout.record_length;
    for (unsigned number = 1; plan->layout.record_length < length; number++) {
        uint32_t left = length - plan->layout.record_length;
        /* laspy takes bits 3 and 4 of such a count for the options "scale" and "offset". */
        uint32_t count = left < 8 ? left : 7;
        las_field field = {.name = number == 1
                                       ? "ExtraBytes"
                                       : table_print(&plan->memory, "ExtraBytes_%u", number),
                           .type = VALUE_U8,
                           .components = count};
        if (!field.name)
            return BG_OUT_OF_MEMORY(plan->error);
        if (!las_plan_append(plan, field, NULL))
            plan->layout.record_length = length;
    }
    return BG_OK;
}

static bg_status adopt_records(las_plan *plan) {
    const las_outline *origin = plan->origin;
    plan->layout = origin->layout;
    plan->layout.record_length = origin->described_length;
    for (size_t index = 0; index < origin->field_count; index++) {
        const las_field *field = &origin->fields[index];
        if (field->start < origin->described_length)
            plan->slots[plan->slot_count++] = (las_slot){.field = *field};
        plan->standard_count += field->start < las_standard_length(origin->layout.point_format);
    }
    return adopt_undescribed(plan);
}

/* Has a column with new values overwrite its field in the copied records, if that holds them. */
static bool overwrite_field(las_plan *plan, const column *values) {
    const las_field *field = field_for(plan->origin, values);
    bool is_free = field && !field->bits && field->start < plan->origin->described_length;
    if (!is_free || !las_field_holds(field, values, plan->memory.rows))
        return false;
    plan->slots[field - plan->origin->fields].values = *values;
    return true;
}

/* The origin's extra bytes that can take a column under their own description, or NULL. */
static const las_field *reusable_field(const las_plan *plan, const column *values) {
    const las_field *field = plan->records ? NULL : field_for(plan->origin, values);
    bool holds = field && field->descriptor && las_field_holds(field, values, plan->memory.rows);
    return holds ? field : NULL;
}

static void reuse_fields(las_plan *plan, const table *plain) {
    for (size_t index = 0; index < plain->column_count; index++) {
        const column *values = &plain->columns[index];
        const las_field *field = reusable_field(plan, values);
        if (field && !las_plan_append(plan, *field, values))
            notify(&plan->options->notices,
                   "%s: column \"%s\" is left out, because LAS has no room for more extra bytes",
                   plan->path, values->name);
    }
}

static bool find_place(las_plan *plan, const column *values) {
    if (plan->records)
        return is_in_records(plan, values) || overwrite_field(plan, values);
    return reusable_field(plan, values);
}

/* Lists the columns for which the origin has no place, with vectors split. */
static bg_status list_scalars(las_plan *plan, const table *plain, table *out) {
    table numbers = {.rows = plain->rows};
    bg_status status = BG_OK;
    for (size_t index = 0; index < plain->column_count && status == BG_OK; index++) {
        const column *next = &plain->columns[index];
        if (next->is_private || !records_can_hold(next, "LAS", plan->path, &plan->options->notices))
            continue;
        if (!find_place(plan, next))
            status = table_add_column(&numbers, next, plan->error);
    }
    if (status == BG_OK)
        status =
            layout_flatten(&(layout_target){plan->path, plan->options, plan->error}, &numbers, out);
    table_free(&numbers);
    return status;
}

static bg_status plan_copied(las_plan *plan, const table *scalars) {
    bg_status status = BG_OK;
    for (size_t index = 0; index < scalars->column_count && status == BG_OK; index++)
        status = las_plan_extra(plan, &scalars->columns[index]);
    return status;
}

static bg_status plan_built(las_plan *plan, const table *plain, const table *scalars) {
    table *placed = &plan->memory;
    bg_status status = layout_provide_axes(&(layout_target){plan->path, plan->options, plan->error},
                                           scalars, placed);
    if (status != BG_OK)
        return status;
    bool *used = table_allocate(placed, placed->column_count, sizeof *used);
    if (!used)
        return BG_OUT_OF_MEMORY(plan->error);
    memset(used, 0, placed->column_count * sizeof *used);
    status = las_plan_standard(plan, placed, used);
    if (status == BG_OK)
        reuse_fields(plan, plain);
    for (size_t index = 0; index < placed->column_count && status == BG_OK; index++)
        if (!used[index])
            status = las_plan_extra(plan, &placed->columns[index]);
    return status;
}

static void find_origin(las_plan *plan, const table *plain) {
    plan->origin = records_origin(plain, LAS_ORIGIN);
    if (!plan->origin)
        return;
    plan->records = records_private_column(plain);
    if (!plan->records)
        notify(&plan->options->notices,
               "%s: the inputs' records do not mix, so they are rebuilt; the CRS, the kind of GPS "
               "time and any waveforms are those of %s alone",
               plan->path, plan->origin->path);
}

bg_status las_make_plan(las_plan *plan, const table *plain) {
    plan->memory.rows = plain->rows;
    find_origin(plan, plain);
    size_t most = LAS_MOST_STANDARD_FIELDS + LAS_MOST_DESCRIPTORS +
                  (plan->origin ? plan->origin->field_count : 0);
    plan->slots = table_allocate(&plan->memory, most, sizeof *plan->slots);
    table *scalars = table_allocate(&plan->memory, 1, sizeof *scalars);
    if (!plan->slots || !scalars)
        return BG_OUT_OF_MEMORY(plan->error);
    *scalars = (table){.rows = plain->rows};
    bg_status status = table_adopt(&plan->memory, scalars, table_release, plan->error);
    if (status == BG_OK && plan->records)
        status = adopt_records(plan);
    if (status == BG_OK)
        status = list_scalars(plan, plain, scalars);
    if (status != BG_OK)
        return status;
    return plan->records ? plan_copied(plan, scalars) : plan_built(plan, plain, scalars);
}
