#include "library/core/grid.h"

#include <inttypes.h>

bg_status bg_grid_check(const bg_grid *grid, uint32_t most_dimensions, bg_lattice *checked,
                        bg_error *error) {
    if (!grid || grid->dimensions < 1 || grid->dimensions > most_dimensions)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the grid must have 1 to %u dimensions",
                       most_dimensions);
    bool has_box = false;
    for (uint32_t axis = 0; axis < grid->dimensions; axis++)
        has_box |= grid->low[axis] != 0 || grid->high[axis] != 0;
    *checked = (bg_lattice){.dimensions = grid->dimensions, .nodes = 1};
    for (uint32_t axis = BG_MAX_DIMENSIONS; axis-- > 0;) {
        uint64_t length = axis < grid->dimensions ? grid->shape[axis] : 1;
        if (length < 1 || length > BG_MAX_GRID_NODES / checked->nodes)
            return BG_FAIL(error, BG_ERROR_ARGUMENT, "a grid has 1 to %d nodes in all",
                           BG_MAX_GRID_NODES);
        checked->shape[axis] = (uint32_t)length;
        checked->strides[axis] = checked->nodes;
        checked->nodes *= (uint32_t)length;
    }
    for (uint32_t axis = 0; axis < grid->dimensions; axis++) {
        double side = has_box ? grid->high[axis] - grid->low[axis] : checked->shape[axis] - 1;
        checked->low[axis] = grid->low[axis];
        checked->steps[axis] = checked->shape[axis] > 1 ? side / (checked->shape[axis] - 1) : 0;
        if (!isfinite(side) || side < 0 ||
            (checked->shape[axis] > 1 && !isnormal(checked->steps[axis])))
            return BG_FAIL(error, BG_ERROR_ARGUMENT,
                           "axis %u of the grid goes from %g to %g; it must rise, and be finite",
                           axis, grid->low[axis], grid->high[axis]);
    }
    return BG_OK;
}

bg_status bg_grid_check_values(const bg_lattice *grid, const bg_values *values, bg_values *checked,
                               bg_error *error) {
    TRY(bg_points_check(values, checked, error));
    if (checked->count != grid->nodes)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "the grid has %u nodes, and the values %" PRIu64 " rows", grid->nodes,
                       checked->count);
    return BG_OK;
}

double bg_grid_read(const bg_lattice *grid, const double *values, size_t stride,
                    const double *place) {
    double shares[BG_MAX_DIMENSIONS], sum = 0, low = INFINITY, high = -INFINITY;
    size_t first = 0;
    for (uint32_t axis = 0; axis < grid->dimensions; axis++) {
        double steps =
            grid->shape[axis] > 1 ? (place[axis] - grid->low[axis]) / grid->steps[axis] : 0;
        steps = fmin(fmax(steps, 0), grid->shape[axis] - 1);
        shares[axis] = steps - floor(steps);
        first += (size_t)steps * grid->strides[axis];
    }
    for (uint32_t corner = 0; corner < 1U << grid->dimensions; corner++) {
        double weight = 1;
        size_t node = first;
        for (uint32_t axis = 0; axis < grid->dimensions; axis++) {
            weight *= corner >> axis & 1 ? shares[axis] : 1 - shares[axis];
            node += corner >> axis & 1 ? grid->strides[axis] : 0;
        }
        if (weight == 0)
            continue;
        double value = values[node * stride];
        sum += weight * value;
        low = value < low ? value : low;
        high = value > high ? value : high;
    }
    return fmin(fmax(sum, low), high);
}
