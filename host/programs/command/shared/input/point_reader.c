#include "programs/command/shared/input/point_reader.h"

#include "library/system/memory.h"
#include "programs/command/shared/input/geometry.h"

#include <stdlib.h>

static const unsigned char *axis_start(field axis) {
    return axis.column->data + axis.component * axis.column->component_stride;
}

/* Uses the coordinates where they lie, if they are floats of one type at even distances, and the
 * attributes between them take no more memory than a copy would. */
static bool view_in_place(const coordinates *found, bg_points *points) {
    const column *first = found->axes[0].column;
    uintptr_t start = 0, step = 0;
    if (first->stride > found->dimensions * sizeof(double))
        return false;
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

bool point_reader_view(const point_reader *self, bg_points *out) {
    *out = (bg_points){.count = self->table->rows, .dimensions = self->coordinates->dimensions};
    bool is_changed =
        self->on_sphere || self->ranges || self->filter || table_find_role(self->table, ROLE_GHOST);
    return !is_changed && view_in_place(self->coordinates, out) &&
           bg_points_check(out, out, NULL) == BG_OK;
}

static bg_status hide_ghosts(const table *from, row_set rows, double *first_axis,
                             hidden_rows *hidden, bg_error *error) {
    const column *marks = table_find_role(from, ROLE_GHOST);
    if (!marks)
        return BG_OK;
    double *is_ghost = bg_allocate(rows.count, sizeof *is_ghost);
    if (!is_ghost)
        return BG_OUT_OF_MEMORY(error);
    bg_status status = table_read_range(from, marks, 0, rows, is_ghost, 1, error);
    for (uint64_t row = 0; status == BG_OK && row < rows.count; row++) {
        if (is_ghost[row] > 0 && !isnan(first_axis[row])) {
            first_axis[row] = NAN;
            hidden->ghosts++;
        }
    }
    bg_free(is_ghost);
    return status;
}

static bg_status hide_unmatched(const filter *wanted, row_set rows, double *first_axis,
                                hidden_rows *hidden, bg_error *error) {
    bool *matches = bg_allocate(rows.count, sizeof *matches);
    if (!matches)
        return BG_OUT_OF_MEMORY(error);
    bg_status status = filter_test(wanted, rows, matches, error);
    for (uint64_t row = 0; status == BG_OK && row < rows.count; row++) {
        first_axis[row] = matches[row] ? first_axis[row] : NAN;
        hidden->unmatched += !matches[row];
    }
    bg_free(matches);
    return status;
}

static bg_status read_block(const point_reader *self, row_set rows, double *out, size_t axis_step,
                            hidden_rows *hidden, bg_error *error) {
    for (uint32_t axis = 0; axis < self->coordinates->dimensions; axis++) {
        field own = self->coordinates->axes[axis];
        TRY(table_read_range(self->table, own.column, own.component, rows, out + axis * axis_step,
                             1, error));
        for (double *value = out + axis * axis_step, *end = value + rows.count; value < end;
             value++)
            *value = bg_is_usable(*value) ? *value : NAN;
        if (self->ranges)
            normalize_axis(self->ranges, axis, out + axis * axis_step, rows.count);
    }
    if (self->filter)
        TRY(hide_unmatched(self->filter, rows, out, hidden, error));
    if (!self->keeps_ghosts)
        TRY(hide_ghosts(self->table, rows, out, hidden, error));
    return self->on_sphere ? place_on_globe(self->table->path, rows, out, axis_step, error) : BG_OK;
}

bg_status point_reader_read(const point_reader *self, row_set rows, double *out, size_t axis_step,
                            hidden_rows *hidden, bg_error *error) {
    for (uint64_t done = 0; done < rows.count; done += TABLE_BLOCK_ROWS) {
        row_set block = {NULL, rows.first + done, rows.count - done};
        block.count = block.count < TABLE_BLOCK_ROWS ? block.count : TABLE_BLOCK_ROWS;
        TRY(read_block(self, block, out + done, axis_step, hidden, error));
        table_pass(self->table, block);
    }
    return BG_OK;
}

bg_status point_reader_peek(const point_reader *self, row_set rows, double *block, bg_points *out,
                            hidden_rows *hidden, bg_error *error) {
    if (point_reader_view(self, out)) {
        out->data = (const char *)out->data + (ptrdiff_t)rows.first * out->stride;
        out->count = rows.count;
        return BG_OK;
    }
    *out = (bg_points){block,         BG_F64,
                       rows.count,    point_reader_dimensions(self),
                       sizeof *block, (ptrdiff_t)(rows.count * sizeof *block)};
    return read_block(self, rows, block, rows.count, hidden, error);
}

bg_type point_reader_type(const point_reader *self) {
    bool is_narrow = !self->on_sphere && !self->ranges;
    for (uint32_t axis = 0; axis < self->coordinates->dimensions; axis++)
        is_narrow &= self->coordinates->axes[axis].column->type == VALUE_F32;
    return is_narrow ? BG_F32 : BG_F64;
}
