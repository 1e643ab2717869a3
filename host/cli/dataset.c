#include "cli/dataset.h"

#include <inttypes.h>

const option dataset_options[] = {
    {"--coords", "A,B,C", "the 1 to 8 columns that are coordinates (default: by name)", 0},
    {0},
};

static void release_table(void *owned) {
    table_free(owned);
}

static const unsigned char *axis_start(field axis) {
    return axis.column->data + axis.component * axis.column->component_stride;
}

/* Uses the coordinates where they lie, if they are floats of one type at even distances. */
static bool view_in_place(const coordinates *found, bg_points *points) {
    const column *first = found->axes[0].column;
    uintptr_t start = 0, step = 0;
    for (uint32_t axis = 0; axis < found->dimensions; axis++) {
        const column *next = found->axes[axis].column;
        if (next->fetch || next->swapped || next->offsets || next->type != first->type ||
            next->stride != first->stride || (next->type != VALUE_F32 && next->type != VALUE_F64))
            return false;
        uintptr_t address = (uintptr_t)axis_start(found->axes[axis]);
        start = axis == 0 ? address : start;
        step = axis == 1 ? address - start : step;
        if (address != start + axis * step)
            return false;
    }
    points->data = axis_start(found->axes[0]);
    points->type = first->type == VALUE_F32 ? BG_F32 : BG_F64;
    points->stride = (ptrdiff_t)first->stride;
    points->axis_stride = (ptrdiff_t)step;
    return true;
}

static bg_status read_points(session *run, dataset *self, bg_error *error) {
    uint64_t rows = self->table->rows;
    uint32_t dimensions = self->coordinates.dimensions;
    self->points = (bg_points){.type = BG_F64, .count = rows, .dimensions = dimensions};
    if (view_in_place(&self->coordinates, &self->points))
        return BG_OK;
    double *values = session_allocate(run, rows, dimensions * sizeof *values, error);
    if (!values)
        return BG_ERROR_MEMORY;
    self->points.data = values;
    self->points.stride = sizeof *values;
    self->points.axis_stride = (ptrdiff_t)(rows * sizeof *values);
    for (uint32_t axis = 0; axis < dimensions; axis++)
        TRY(field_read(self->table, self->coordinates.axes[axis], values + axis * rows, 1, error));
    return BG_OK;
}

bg_status dataset_open(session *run, dataset *out, bg_error *error) {
    word_list named;
    TRY(option_list(run->words, "--coords", &named, error));
    *out = (dataset){.table = session_allocate(run, 1, sizeof(table), error)};
    if (!out->table)
        return BG_ERROR_MEMORY;
    read_options options = {.notices = console_notices(&run->console)};
    TRY(table_read(run->words->operands[0], &options, out->table, error));
    TRY(table_adopt(&run->memory, out->table, release_table, error));
    if (!out->table->rows)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has no rows", out->table->path);
    TRY(coordinates_find(out->table, &named, &out->coordinates, error));
    TRY(read_points(run, out, error));
    TRY(bg_count_usable(run->context, &out->points, &out->usable, error));
    if (out->usable < out->points.count)
        console_warn(&run->console,
                     "skipped %" PRIu64 " of %" PRIu64 " rows, whose coordinates are not finite",
                     out->points.count - out->usable, out->points.count);
    session_end_stage(run, "read");
    return BG_OK;
}

bg_status dataset_listed_values(session *run, const dataset *self, const char *name,
                                bg_values *values, bg_error *error) {
    word_list names;
    TRY(option_list(run->words, name, &names, error));
    if (names.count > BG_MAX_DIMENSIONS)
        return USAGE_ERROR(error, "%s takes at most %d columns", name, BG_MAX_DIMENSIONS);
    uint64_t rows = self->table->rows;
    double *columns = session_allocate(run, rows * names.count, sizeof *columns, error);
    if (!columns)
        return BG_ERROR_MEMORY;
    *values = (bg_values){columns,     BG_F64,          rows,
                          names.count, sizeof *columns, (ptrdiff_t)(rows * sizeof *columns)};
    for (uint32_t index = 0; index < names.count; index++) {
        field chosen;
        TRY(field_find(self->table, names.items[index], &chosen, error));
        TRY(field_read(self->table, chosen, columns + index * rows, 1, error));
    }
    return BG_OK;
}

const char *dataset_axis_name(const dataset *self, uint32_t axis) {
    field chosen = self->coordinates.axes[axis];
    if (chosen.column->components == 1)
        return chosen.column->name;
    if (chosen.column->components <= 3)
        return table_print(self->table, "%s_%c", chosen.column->name, "xyz"[chosen.component]);
    return table_print(self->table, "%s_%u", chosen.column->name, chosen.component);
}

void dataset_report(const dataset *self, json *out) {
    json_integer(out, "rows", self->points.count);
    json_integer(out, "skipped", self->points.count - self->usable);
    json_open(out, "coordinates", '[');
    for (uint32_t axis = 0; axis < self->coordinates.dimensions; axis++)
        json_text(out, NULL, dataset_axis_name(self, axis));
    json_close(out, ']');
}
