#include "programs/command/shared/output/grid_output.h"

#include "formats/geotiff/geotiff.h"
#include "formats/image/image.h"
#include "formats/plot/colours.h"
#include "formats/vtk/vtk.h"
#include "programs/command/shared/output/outputs.h"
#include "programs/command/shared/output/subset_plot.h"

bg_status field_fit_grid(const request *asked, const dataset *input, bg_grid *grid,
                         bg_error *error) {
    uint32_t dimensions = input->points.dimensions;
    const bg_box box = asked->box;
    for (bool is_one = grid->dimensions == 1; is_one && grid->dimensions < dimensions;)
        grid->shape[grid->dimensions++] = grid->shape[0];
    if (grid->dimensions != dimensions || (box.dimensions && box.dimensions != dimensions))
        return USAGE_ERROR(error,
                           "%s has %u coordinates, so --grid and --box need as many axes; or "
                           "choose some with --coords",
                           input->table->path, dimensions);
    if (!input->usable)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has no row whose coordinates are finite",
                       input->table->path);
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        double low = input->bounds.low[axis], high = input->bounds.high[axis];
        if (!box.dimensions && grid->shape[axis] > 1 && low == high)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "%s is %g in every row; give --box, or leave it out of --coords",
                           dataset_axis_name(input, axis), low);
        if (grid->shape[axis] == 1)
            low = high = low / 2 + high / 2;
        grid->low[axis] = box.dimensions ? box.low[axis] : low;
        grid->high[axis] = box.dimensions ? box.high[axis] : high;
    }
    return bg_grid_check(grid, BG_MAX_FIELD_DIMENSIONS, &(bg_lattice){0}, error);
}

static const char GEOTIFF_ENDINGS[] = ".tif .tiff";

/* The grid without its axes of one node. */
static bg_grid squeezed(const bg_grid *grid) {
    bg_grid flat = {0, {1, 1}, {0}, {0}};
    for (uint32_t axis = 0; axis < grid->dimensions; axis++)
        if (grid->shape[axis] > 1)
            flat.shape[flat.dimensions++] = grid->shape[axis];
    return flat;
}

bg_status field_check_format(const request *asked, const bg_grid *grid, uint32_t columns,
                             bg_error *error) {
    const char *path = asked->output ? asked->output : ".npy";
    bool is_map = has_ending(path, GEOTIFF_ENDINGS), is_flat = squeezed(grid).dimensions <= 2;
    if (!is_map && !has_ending(path, ".npy .vtk .png"))
        return USAGE_ERROR(error, "a field is written as .npy, .vtk, .tif or .png, not as %s",
                           path);
    if (has_ending(path, ".vtk") && grid->dimensions > 3)
        return USAGE_ERROR(error, "VTK holds up to 3 dimensions; write .npy");
    if ((has_ending(path, ".png") || asked->plot) && (!is_flat || columns > 1))
        return USAGE_ERROR(
            error, "a picture shows one column on 2 axes; for a slice, give the others one node");
    if (is_map && (!is_flat || grid->shape[0] < 2 || grid->shape[grid->dimensions > 1] < 2))
        return USAGE_ERROR(error, "a GeoTIFF has the first 2 axes, with at least 2 nodes each; "
                                  "choose them with --coords x,y");
    if (!is_map && asked->has[OPTION_EPSG])
        return USAGE_ERROR(error, "--epsg is for a GeoTIFF");
    return BG_OK;
}

bg_status field_find_system(session *run, const dataset *input, uint32_t *epsg, bg_error *error) {
    enum { WGS_84 = 4326 };
    const char *path = run->asked->output;
    map_facing facing = input->coordinates.facing;
    uint64_t code = facing == EAST_THEN_NORTH ? input->table->space.epsg : 0;
    *epsg = 0;
    if (!path || !has_ending(path, GEOTIFF_ENDINGS))
        return BG_OK;
    if (input->points.dimensions < 2)
        return USAGE_ERROR(error, "a GeoTIFF needs 2 coordinates");
    if (facing == NORTH_THEN_EAST)
        return USAGE_ERROR(error, "a GeoTIFF has the eastward axis first; pass --coords %s,%s",
                           input->coordinates.axes[1].column->name,
                           input->coordinates.axes[0].column->name);
    code = run->asked->epsg ? run->asked->epsg : code;
    if (!code && input->coordinates.geographic && facing == EAST_THEN_NORTH) {
        code = WGS_84;
        console_say(&run->console,
                    "longitude and latitude are taken as WGS 84; --epsg names another system");
    }
    if (!code)
        console_warn(&run->console,
                     "%s has no EPSG code for these axes, so the GeoTIFF names no coordinate "
                     "system; --epsg gives one",
                     input->table->path);
    *epsg = (uint32_t)code;
    return code ? geotiff_check_code(*epsg, error) : BG_OK;
}

static void set_colour(double share, uint8_t *pixel) {
    rgb colour = value_colour(share);
    pixel[0] = (uint8_t)lround(UINT8_MAX * colour.red);
    pixel[1] = (uint8_t)lround(UINT8_MAX * colour.green);
    pixel[2] = (uint8_t)lround(UINT8_MAX * colour.blue);
}

/* The second axis points up. */
static bg_status write_picture(session *run, FILE *stream, const bg_grid *grid,
                               const double *values, bg_error *error) {
    uint64_t width = squeezed(grid).shape[0], height = squeezed(grid).shape[1];
    uint8_t *pixels = session_allocate(run, width * height, 3, error);
    if (!pixels)
        return BG_ERROR_MEMORY;
    bg_values all = bg_packed_points(values, width * height, 1);
    bg_survey range = bg_points_survey(&all, 1);
    double extent = range.high[0] > range.low[0] ? range.high[0] - range.low[0] : 1;
    for (uint64_t node = 0; node < all.count; node++)
        set_colour((values[node] - range.low[0]) / extent,
                   pixels + 3 * ((height - 1 - node % height) * width + node / height));
    console_say(&run->console, "the picture goes from %.6g, darkest, to %.6g", range.low[0],
                range.high[0]);
    return image_write_png(stream, (uint32_t)width, (uint32_t)height, 3, pixels, error);
}

bg_status field_plot(session *run, const dataset *input, const bg_grid *grid, const double *values,
                     const char *name, bg_error *error) {
    bg_values all = bg_packed_points(values, bg_grid_nodes(grid), 1);
    bg_survey range = bg_points_survey(&all, 1);
    plot_panel panel = {
        PLOT_IMAGE, .high = {1, 1}, .pixels = values, .shape = {1, 1},
        .scale = {name, range.usable ? range.low[0] : 0, range.usable ? range.high[0] : 0}};
    for (uint32_t axis = 0, side = 0; axis < grid->dimensions; axis++) {
        if (grid->shape[axis] == 1)
            continue;
        double margin = (grid->high[axis] - grid->low[axis]) / (double)(2 * grid->shape[axis] - 2);
        panel.labels[side] = dataset_axis_name(input, axis);
        panel.low[side] = grid->low[axis] - margin;
        panel.high[side] = grid->high[axis] + margin;
        panel.shape[side++] = (uint32_t)grid->shape[axis];
    }
    const char *title = table_print(&run->memory, "bluegrain %s: %s", run->asked->command->name,
                                    input->table->path);
    return write_plot(run, &(plot_sheet){title, &panel, 1, 0}, error);
}

bg_status field_write(session *run, const bg_grid *grid, const double *values,
                      const word_list *names, uint32_t epsg, bg_error *error) {
    output *file = NULL;
    bg_lattice nodes;
    TRY(bg_grid_check(grid, BG_MAX_DIMENSIONS - 1, &nodes, error));
    TRY(outputs_open(run, run->asked->output, &file, error));
    if (has_ending(file->path, ".png")) {
        TRY(write_picture(run, file->stream, grid, values, error));
    } else if (has_ending(file->path, GEOTIFF_ENDINGS)) {
        TRY(geotiff_write(file->stream, grid, values, names->count, epsg, error));
    } else if (has_ending(file->path, ".vtk")) {
        const char *columns[MAX_LIST_ITEMS];
        for (uint32_t index = 0; index < names->count; index++)
            columns[index] = names->items[index];
        vtk_write_field(file->stream, &nodes, values, columns, names->count);
    } else {
        array whole = {grid->dimensions + (names->count > 1), {0}, VALUE_F64, values};
        memcpy(whole.shape, grid->shape, sizeof whole.shape);
        whole.shape[grid->dimensions] = names->count;
        npy_write_array(file->stream, &whole);
    }
    return BG_OK;
}

void field_report_grid(const bg_grid *grid, json *out) {
    json_open(out, "grid", '[');
    for (uint32_t axis = 0; axis < grid->dimensions; axis++)
        json_integer(out, NULL, grid->shape[axis]);
    json_close(out, ']');
    json_numbers(out, "low", grid->low, grid->dimensions, 1);
    json_numbers(out, "high", grid->high, grid->dimensions, 1);
}
