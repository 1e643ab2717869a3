/* bluegrain reconstruct */
#include "programs/command/shared/output/grid_output.h"
#include "programs/command/shared/output/subset_files.h"

#include <inttypes.h>

typedef struct rebuilding {
    dataset input, places; /* the second with --at */
    const word_list *names;
    bg_values values;
    bg_grid grid;
    bg_reconstruct_options options;
    double *field;
    uint64_t skipped;
    uint32_t epsg;
} rebuilding;

static uint64_t count_asked(const rebuilding *self) {
    return self->places.table ? self->places.points.count : bg_grid_nodes(&self->grid);
}

static bg_status interpolate(session *run, bg_context *context, void *state, result *out,
                             bg_error *error) {
    rebuilding *self = state;
    uint64_t count = count_asked(self) * self->values.dimensions;
    self->field = session_allocate(run, count, sizeof *self->field, error);
    if (!self->field)
        return BG_ERROR_MEMORY;
    TRY(self->places.table
            ? bg_reconstruct_at(context, &self->input.points, &self->values, &self->places.points,
                                &self->options, self->field, error)
            : bg_reconstruct(context, &self->input.points, &self->values, &self->grid,
                             &self->options, self->field, error));
    session_note_call(run, context);
    self->skipped =
        bg_context_report(context)->skipped - (self->input.points.count - self->input.usable);
    result_add(out, "field", VALUE_F64, self->field, count);
    return BG_OK;
}

/* A plain array has no names, so its values would be taken for a coordinate too. */
static bg_status leave_values_out(session *run, rebuilding *self, bg_error *error) {
    const table *from = self->input.table;
    if (run->asked->has[OPTION_COORDS] || !from->unnamed || !from->coordinate_columns)
        return BG_OK;
    word_list *axes = session_allocate(run, 1, sizeof *axes, error);
    if (!axes)
        return BG_ERROR_MEMORY;
    axes->count = 0;
    for (const column *next = from->columns;
         next < from->columns + from->coordinate_columns && axes->count < MAX_LIST_ITEMS; next++) {
        bool is_value = false;
        for (uint32_t index = 0; index < self->names->count; index++)
            is_value |= strcmp(next->name, self->names->items[index]) == 0;
        if (!is_value)
            snprintf(axes->items[axes->count++], MAX_LIST_ITEM_SIZE, "%s", next->name);
    }
    self->input.needs.axes = axes;
    return BG_OK;
}

/* Their coordinates are found as the sites' were. */
static bg_status read_places(session *run, rebuilding *self, bg_error *error) {
    self->places.needs =
        (dataset_needs){run->asked->at, self->input.needs.axes, .keeps_units = true};
    TRY(dataset_open(run, &self->places, error));
    if (self->places.points.dimensions != self->input.points.dimensions)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s has %u coordinates, and %s has %u; --coords names them in both",
                       self->input.table->path, self->input.points.dimensions,
                       self->places.table->path, self->places.points.dimensions);
    return BG_OK;
}

static bg_status write_places(session *run, const rebuilding *self, bg_error *error) {
    uint64_t count = count_asked(self), columns = self->names->count,
             *rows = session_allocate(run, count, sizeof *rows, error);
    double *values = session_allocate(run, count, columns * sizeof *values, error);
    if (!rows || !values)
        return BG_ERROR_MEMORY;
    subset all = {.rows = rows, .count = count};
    for (uint64_t row = 0; row < count; row++) {
        rows[row] = row;
        for (uint64_t index = 0; index < columns; index++)
            values[index * count + row] = self->field[row * columns + index];
    }
    for (uint64_t index = 0; index < columns; index++)
        result_add(&all.added, self->names->items[index], VALUE_F64, values + index * count, count);
    return subset_write(run, &self->places, &all, error);
}

static bg_status write_field(session *run, const rebuilding *self, bg_error *error) {
    if (run->asked->plot)
        TRY(field_plot(run, &self->input, &self->grid, self->field, self->names->items[0], error));
    if (run->asked->output)
        TRY(field_write(run, &self->grid, self->field, self->names, self->epsg, error));
    return outputs_commit(run, error);
}

static bg_status check_outputs(session *run, const rebuilding *self, bg_error *error) {
    if (run->asked->at)
        return subset_check_outputs(run, error);
    TRY(field_check_format(run->asked, &self->grid, self->names->count, error));
    return outputs_check(run->asked, error);
}

static bg_status lay_grid(session *run, rebuilding *self, bg_error *error) {
    TRY(field_fit_grid(run->asked, &self->input, &self->grid, error));
    TRY(field_check_format(run->asked, &self->grid, self->names->count, error));
    return field_find_system(run, &self->input, &self->epsg, error);
}

static bg_status prepare(session *run, rebuilding *self, bg_error *error) {
    const request *asked = run->asked;

    self->options = (bg_reconstruct_options){.size = sizeof self->options,
                                             .normalize = asked->normalize,
                                             .sphere = asked->sphere,
                                             .max_distance = asked->max_distance,
                                             .refine = asked->refine};
    self->grid = asked->grid;
    self->names = &asked->values;
    for (uint32_t index = 0; index < self->names->count; index++)
        for (uint32_t earlier = 0; earlier < index; earlier++)
            if (strcmp(self->names->items[earlier], self->names->items[index]) == 0)
                return USAGE_ERROR(error, "--values names \"%s\" twice", self->names->items[index]);
    TRY(check_outputs(run, self, error));
    self->input.needs.keeps_units = self->options.normalize || self->options.sphere;
    self->input.needs.row_bytes = 110;
    TRY(dataset_read(run, &self->input, error));
    TRY(leave_values_out(run, self, error));
    TRY(dataset_locate_rows(run, &self->input, error));
    TRY(asked->at ? read_places(run, self, error) : lay_grid(run, self, error));
    TRY(dataset_listed_values(run, &self->input, &run->asked->values, &self->values, error));
    session_end_stage(run, "read");
    return BG_OK;
}

static bg_status reconstruct(session *run, bg_error *error) {
    rebuilding self = {0};
    TRY(prepare(run, &self, error));
    TRY(session_compute(run, interpolate, &self, error));
    if (self.skipped)
        console_warn(&run->console, "skipped %" PRIu64 " sites where a value is missing",
                     self.skipped);
    TRY(self.places.table ? write_places(run, &self, error) : write_field(run, &self, error));
    session_summarise(run, "interpolated %" PRIu64 " %s from %" PRIu64 " sites", count_asked(&self),
                      self.places.table ? "places" : "nodes", self.input.usable);
    json out;
    if (session_start_report(run, &out)) {
        dataset_report(&self.input, &out);
        json_integer(&out, "missing_values", self.skipped);
        field_report_grid(&self.grid, &out);
        session_end_report(run, &out);
    }
    return BG_OK;
}

static const option options[] = {
    {"--values", "COLUMNS", "the 1 to 8 columns to interpolate", 0},
    {"--grid", "NxN...", "the nodes along each axis; one number for all", 0},
    {"--box", "LO:HI,...", "the first and last nodes (default: the sites' bounds)", 0},
    {"--at", "FILE", "in place of a grid: add the values to this file's rows", 0},
    {"--refine", "K", "sum over a raster K times as fine; 1 is the grid as given", 0},
    {"--sphere", NULL, "the coordinates are longitude and latitude, and distances in metres", 0},
    {"--max-distance", "D", "blank the nodes that are farther from every site", 0},
    {"--normalize", NULL, "count each side of the box as 1, for different units", 0},
    {"--output", "FILE", "the field, as .npy, .vtk, .tif (GeoTIFF) or .png", 'o'},
    {"--epsg", "CODE", "the GeoTIFF's coordinate system (default: the input's)", 0},
    {"--plot", "FILE", "draw it with axes and a colour bar, as .png or .svg", 0},
    {0},
};

const command reconstruct_command = {
    .name = "reconstruct",
    .summary = "interpolate scattered values onto a grid, by natural neighbours",
    .usage = "FILE... --values COLUMNS --grid NxN...|--at FILE -o FILE [options]",
    .examples = "  bluegrain reconstruct small.ply --values value --grid 128x128x128 -o field.vtk\n"
                "  bluegrain reconstruct soundings.csv --values depth --grid 800x600 \\\n"
                "      --max-distance 0.1 -o depth.png\n",
    .options = {options, where_options, column_options, writing_options, session_options,
                quiet_options},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run_in_session = reconstruct,
};
