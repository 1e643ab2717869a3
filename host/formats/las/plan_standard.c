/* Filling the standard fields from columns, for records that are built and not copied. */
#include "formats/las/grid.h"
#include "formats/las/plan.h"

#include <ctype.h>
#include <math.h>

/* Whatever the letter case, blanks and underscores, so that PDAL's "GpsTime" is "gps_time". */
static bool is_like(const char *name, const char *field_name) {
    for (;; name++, field_name++) {
        name += strspn(name, "_ ");
        field_name += strspn(field_name, "_");
        if (tolower((unsigned char)*name) != *field_name)
            return false;
        if (!*name)
            return true;
    }
}

/* In rebuilt records, the rows of an input that lacks the field get zero there. */
static bool holds(const las_plan *plan, const las_field *field, const column *values) {
    if (!plan->origin || values->type != VALUE_F64)
        return las_field_holds(field, values, plan->memory.rows);
    for (uint64_t row = 0; row < plan->memory.rows; row++) {
        column one = *values;
        one.data += row * values->stride;
        if (!isnan(value_load(VALUE_F64, one.data, false)) && !las_field_holds(field, &one, 1))
            return false;
    }
    return true;
}

/* The like-named column, if the field holds its values exactly. */
static const column *find_values(const las_plan *plan, const table *scalars,
                                 const las_field *field) {
    const column *found = table_find(scalars, field->name);
    for (size_t index = 0; !found && index < scalars->column_count; index++)
        if (is_like(scalars->columns[index].name, field->name))
            found = &scalars->columns[index];
    return found && holds(plan, field, found) ? found : NULL;
}

static size_t count_taken(const las_plan *plan, const table *scalars, uint32_t format) {
    las_field fields[LAS_MOST_STANDARD_FIELDS];
    size_t count = las_standard_fields(format, plan->layout.grids, fields), taken = 0;
    for (size_t index = LAS_AXES; index < count; index++)
        taken += find_values(plan, scalars, &fields[index]) != NULL;
    return taken;
}

/* The first that takes the most columns, starting with the origin's. Others with waveforms would
 * point to data that is lost. */
static uint32_t choose_format(const las_plan *plan, const table *scalars) {
    static const uint32_t candidates[] = {0, 2, 1, 3, 6, 7, 8};
    uint32_t best = plan->origin ? plan->origin->layout.point_format : 0;
    size_t most = count_taken(plan, scalars, best);
    for (size_t next = 0; next < sizeof candidates / sizeof *candidates; next++) {
        size_t taken = count_taken(plan, scalars, candidates[next]);
        if (taken > most) {
            most = taken;
            best = candidates[next];
        }
    }
    return best;
}

/* Rows from the legacy formats have their angle in whole degrees, under another name. */
static bg_status merge_scan_angles(las_plan *plan, const table *scalars, las_slot *slot,
                                   bool *used) {
    static const double DEGREES_A_STEP = 0.006;
    const column *ranks = table_find(scalars, "scan_angle_rank");
    if (!plan->origin || !ranks || !slot->values.name ||
        strcmp(slot->field.name, "scan_angle") != 0)
        return BG_OK;
    double *angles = table_allocate(&plan->memory, scalars->rows, sizeof *angles);
    if (!angles)
        return BG_OUT_OF_MEMORY(plan->error);
    TRY(table_read_doubles(scalars, &slot->values, 0, angles, 1, plan->error));
    for (uint64_t row = 0; row < scalars->rows; row++)
        if (isnan(angles[row]))
            angles[row] =
                value_load(ranks->type, ranks->data + row * ranks->stride, false) / DEGREES_A_STEP;
    slot->values = (column){.name = slot->field.name,
                            .type = VALUE_F64,
                            .components = 1,
                            .data = (const void *)angles,
                            .stride = sizeof *angles};
    used[ranks - scalars->columns] = true;
    return BG_OK;
}

static bg_status fill_axis(las_plan *plan, size_t axis, const column *values) {
    las_grid *grid = &plan->layout.grids[axis];
    las_fit fit = las_choose_grid(values, plan->memory.rows,
                                  plan->origin ? &plan->origin->layout.grids[axis] : NULL, grid);
    plan->slots[axis].field.grids[0] = *grid;
    plan->slots[axis].values = *values;
    if (fit == LAS_SAME_DECIMAL)
        notify(&plan->options->notices,
               "%s: %s keeps its decimals as multiples of %g, but may be read with other last bits",
               plan->path, values->name, grid->scale);
    if (fit != LAS_ROUNDED)
        return BG_OK;
    column exact = *values;
    exact.name = table_print(&plan->memory, "%s_exact", values->name);
    if (!exact.name)
        return BG_OUT_OF_MEMORY(plan->error);
    notify(&plan->options->notices,
           "%s: %s is rounded to finite multiples of %g, because LAS stores 32-bit integers; the "
           "extra bytes \"%s\" have its values",
           plan->path, values->name, grid->scale, exact.name);
    return las_plan_extra(plan, &exact);
}

static void fill_attribute(const las_plan *plan, las_slot *slot, const table *scalars, bool *used) {
    static const unsigned char one = 1;
    const char *name = slot->field.name;
    const column *values = find_values(plan, scalars, &slot->field);
    if (values) {
        slot->values = *values;
        used[values - scalars->columns] = true;
    } else if (strcmp(name, "return_number") == 0 || strcmp(name, "number_of_returns") == 0) {
        /* Returns count from one. With no stride, each row has this value. */
        slot->values = (column){.name = name, .type = VALUE_U8, .components = 1, .data = &one};
    }
}

bg_status las_plan_standard(las_plan *plan, const table *scalars, bool *used) {
    las_layout *layout = &plan->layout;
    layout->point_format = choose_format(plan, scalars);
    layout->record_length = las_standard_length(layout->point_format);
    las_field fields[LAS_MOST_STANDARD_FIELDS];
    plan->standard_count = las_standard_fields(layout->point_format, layout->grids, fields);
    for (; plan->slot_count < plan->standard_count; plan->slot_count++)
        plan->slots[plan->slot_count] = (las_slot){.field = fields[plan->slot_count]};
    for (size_t index = LAS_AXES; index < plan->standard_count; index++) {
        fill_attribute(plan, &plan->slots[index], scalars, used);
        TRY(merge_scan_angles(plan, scalars, &plan->slots[index], used));
    }
    bg_status status = BG_OK;
    for (size_t axis = 0; axis < LAS_AXES && status == BG_OK; axis++) {
        const column *values = table_find(scalars, fields[axis].name);
        used[values - scalars->columns] = true;
        status = fill_axis(plan, axis, values);
    }
    return status;
}
