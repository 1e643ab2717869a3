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
