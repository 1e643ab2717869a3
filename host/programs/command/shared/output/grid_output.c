#include "programs/command/shared/output/grid_output.h"

#include "formats/image/image.h"
#include "formats/vtk/vtk.h"
#include "programs/command/shared/output/outputs.h"

bg_status field_fit_grid(const arguments *words, const dataset *input, double margin, bg_grid *grid,
                         bg_error *error) {
    uint32_t dimensions = input->points.dimensions;
    bg_box box;
    TRY(option_box(words, &box, error));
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
        double low = input->bounds.low[axis], high = input->bounds.high[axis],
               beyond = margin * (high - low);
        if (!box.dimensions && grid->shape[axis] > 1 && low == high)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "%s is %g in every row; give --box, or leave it out of --coords",
                           dataset_axis_name(input, axis), low);
        grid->low[axis] = box.dimensions          ? box.low[axis]
                          : grid->shape[axis] > 1 ? low - beyond
                                                  : low / 2 + high / 2;
        grid->high[axis] = box.dimensions          ? box.high[axis]
                           : grid->shape[axis] > 1 ? high + beyond
                                                   : grid->low[axis];
    }
    return bg_grid_check(grid, BG_MAX_FIELD_DIMENSIONS, &(bg_lattice){0}, error);
}

/* The grid without its axes of one node. */
static bg_grid squeezed(const bg_grid *grid) {
    bg_grid flat = {0, {1, 1}, {0}, {0}};
    for (uint32_t axis = 0; axis < grid->dimensions; axis++)
        if (grid->shape[axis] > 1)
            flat.shape[flat.dimensions++] = grid->shape[axis];
    return flat;
}

bg_status field_check_format(const char *path, const bg_grid *grid, uint32_t columns,
                             bg_error *error) {
    if (!has_ending(path, ".npy .vtk .png"))
        return USAGE_ERROR(error, "a field is written as .npy, .vtk or .png, not as %s", path);
    if (has_ending(path, ".vtk") && grid->dimensions > 3)
        return USAGE_ERROR(error, "VTK holds up to 3 dimensions; write .npy");
    if (has_ending(path, ".png") && (squeezed(grid).dimensions > 2 || columns > 1))
        return USAGE_ERROR(
            error, "a picture shows one column on 2 axes; for a slice, give the others one node");
    return BG_OK;
}

/* Green's cubehelix, whose brightness rises evenly, short of its black and its white. */
static void set_colour(double share, uint8_t *pixel) {
    static const double BY_COSINE[] = {-0.14861, -0.29227, 1.97294},
                        BY_SINE[] = {1.78277, -0.90649, 0};
    double level = 0.06 + 0.86 * share, angle = 2 * M_PI * (0.5 / 3 - 1.5 * level),
           swing = 0.6 * level * (1 - level);
    for (int channel = 0; channel < 3; channel++) {
        double value =
            level + swing * (BY_COSINE[channel] * cos(angle) + BY_SINE[channel] * sin(angle));
        pixel[channel] =
            isnan(share) ? UINT8_MAX : (uint8_t)lround(UINT8_MAX * fmin(fmax(value, 0), 1));
    }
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
    double span = range.high[0] > range.low[0] ? range.high[0] - range.low[0] : 1;
    for (uint64_t node = 0; node < all.count; node++)
        set_colour((values[node] - range.low[0]) / span,
                   pixels + 3 * ((height - 1 - node % height) * width + node / height));
    console_say(&run->console, "the picture goes from %.6g, darkest, to %.6g", range.low[0],
                range.high[0]);
    return image_write_png(stream, (uint32_t)width, (uint32_t)height, 3, pixels, error);
}

bg_status field_write(session *run, const bg_grid *grid, const double *values,
                      const word_list *names, bg_error *error) {
    output *file = NULL;
    bg_lattice nodes;
    TRY(bg_grid_check(grid, BG_MAX_DIMENSIONS - 1, &nodes, error));
    TRY(outputs_open(run, "--output", &file, error));
    if (has_ending(file->path, ".png")) {
        TRY(write_picture(run, file->stream, grid, values, error));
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
    return outputs_commit(run, error);
}

void field_report_grid(const bg_grid *grid, json *out) {
    json_open(out, "grid", '[');
    for (uint32_t axis = 0; axis < grid->dimensions; axis++)
        json_integer(out, NULL, grid->shape[axis]);
    json_close(out, ']');
    json_numbers(out, "low", grid->low, grid->dimensions, 1);
    json_numbers(out, "high", grid->high, grid->dimensions, 1);
}
