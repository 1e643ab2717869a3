#include "programs/command/subcommands/farthest/raster.h"

#include "formats/image/image.h"
#include "formats/table/axis_names.h"
#include "library/core/grid.h"
#include "programs/command/shared/request/request.h"

bool is_image_path(const char *path) {
    return has_ending(path, ".png .jpg .jpeg");
}

bg_status raster_read(session *run, const char *path, raster *out, bg_error *error) {
    *out = (raster){.path = path, .is_image = is_image_path(path)};
    if (out->is_image) {
        image picture;
        TRY(image_read(path, &run->memory, &picture, error));
        out->grid = (bg_grid){.dimensions = 2, .shape = {picture.height, picture.width}};
        out->values =
            (bg_values){picture.values,   BG_F32, (uint64_t)picture.height * picture.width,
                        picture.channels, 0,      0};
    } else {
        array values;
        TRY(npy_read_array(path, &run->memory, &values, error));
        out->grid.dimensions = values.rank;
        memcpy(out->grid.shape, values.shape, sizeof values.shape);
        out->values = (bg_values){values.values,
                                  values.type == VALUE_F32 ? BG_F32 : BG_F64,
                                  array_size(&values),
                                  1,
                                  0,
                                  0};
    }
    if (out->grid.dimensions > 3)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has %u axes; a grid has at most 3", path,
                       out->grid.dimensions);
    return bg_points_check(&out->values, &out->values, error);
}

/* The grid's axis for x, y or z. */
static uint32_t stored_axis(const raster *self, uint32_t axis) {
    return self->is_image ? 1 - axis : axis;
}

bg_status raster_use_box(const request *asked, raster *self, bg_error *error) {
    const bg_box box = asked->box;
    if (box.dimensions && box.dimensions != self->grid.dimensions)
        return USAGE_ERROR(error, "%s has %u axes, and --box %u", self->path, self->grid.dimensions,
                           box.dimensions);
    for (uint32_t axis = 0; axis < box.dimensions; axis++) {
        self->grid.low[stored_axis(self, axis)] = box.low[axis];
        self->grid.high[stored_axis(self, axis)] = box.high[axis];
    }
    return BG_OK;
}

bg_status raster_read_costs(session *run, const char *path, const raster *like,
                            const double **costs, bg_error *error) {
    raster found;
    if (!is_image_path(path) && !has_ending(path, ".npy"))
        return USAGE_ERROR(
            error, "on a grid, --cost is \"gradient\", an image or an NPY array, not \"%s\"", path);
    TRY(raster_read(run, path, &found, error));
    if (memcmp(found.grid.shape, like->grid.shape, sizeof found.grid.shape) != 0)
        return BG_FAIL(error, BG_ERROR_DATA, "%s does not have the shape of %s", path, like->path);
    double *values = session_allocate(run, found.values.count, sizeof *values, error);
    if (!values)
        return BG_ERROR_MEMORY;
    for (uint64_t node = 0; node < found.values.count; node++) {
        double value[BG_MAX_DIMENSIONS];
        bg_point_read(&found.values, node, value);
        values[node] = found.values.dimensions == 3
                           ? image_brightness((float)value[0], (float)value[1], (float)value[2])
                           : value[0];
    }
    *costs = values;
    return BG_OK;
}

static bg_status add_values(const raster *self, const uint64_t *nodes, uint32_t channel, table *out,
                            bg_error *error) {
    static const char *const COLOURS[] = {"red", "green", "blue"};
    const char *name = !self->is_image                ? "value"
                       : self->values.dimensions == 3 ? COLOURS[channel]
                                                      : "grey";
    void *values = table_add_values(out, name, self->is_image ? VALUE_U8 : VALUE_F64, error);
    for (uint64_t row = 0; values && row < out->rows; row++) {
        double value[BG_MAX_DIMENSIONS];
        bg_point_read(&self->values, nodes[row], value);
        if (self->is_image)
            ((uint8_t *)values)[row] = (uint8_t)lround(UINT8_MAX * value[channel]);
        else
            ((double *)values)[row] = value[channel];
    }
    return values ? BG_OK : BG_ERROR_MEMORY;
}

bg_status raster_add_columns(const raster *self, const uint64_t *nodes, table *out,
                             bg_error *error) {
    bg_lattice grid;
    TRY(bg_grid_check(&self->grid, BG_MAX_DIMENSIONS, &grid, error));
    for (uint32_t axis = 0; axis < grid.dimensions; axis++) {
        double *places = table_add_values(out, axis_names[axis], VALUE_F64, error);
        if (!places)
            return BG_ERROR_MEMORY;
        for (uint64_t row = 0; row < out->rows; row++)
            places[row] = bg_grid_place(&grid, (uint32_t)nodes[row], stored_axis(self, axis));
    }
    for (uint32_t channel = 0; channel < self->values.dimensions; channel++)
        TRY(add_values(self, nodes, channel, out, error));
    return BG_OK;
}
