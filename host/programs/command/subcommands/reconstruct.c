/* bluegrain reconstruct */
#include "programs/command/shared/input/selection.h"
#include "programs/command/shared/output/grid_output.h"
#include "programs/command/shared/output/outputs.h"

#include <inttypes.h>

typedef struct rebuilding {
    dataset input;
    word_list names;
    bg_values values;
    bg_grid grid;
    bg_reconstruct_options options;
    double *field;
    uint64_t skipped;
    uint32_t epsg;
} rebuilding;

static bg_status interpolate(session *run, bg_context *context, void *state, result *out,
                             bg_error *error) {
    rebuilding *self = state;
    uint64_t count = bg_grid_nodes(&self->grid) * self->values.dimensions;
    self->field = session_allocate(run, count, sizeof *self->field, error);
    if (!self->field)
        return BG_ERROR_MEMORY;
    TRY(bg_reconstruct(context, &self->input.points, &self->values, &self->grid, &self->options,
                       self->field, error));
    session_note_call(run, context);
    self->skipped =
        bg_context_report(context)->skipped - (self->input.points.count - self->input.usable);
    result_add(out, "field", VALUE_F64, self->field, count);
    return BG_OK;
}

/* A plain array has no names, so its values would be taken for a coordinate too. */
static bg_status leave_values_out(session *run, rebuilding *self, bg_error *error) {
    const table *from = self->input.table;
    if (argument(run->words, "--coords") || !from->unnamed || !from->coordinate_columns)
        return BG_OK;
    word_list *axes = session_allocate(run, 1, sizeof *axes, error);
    if (!axes)
        return BG_ERROR_MEMORY;
    axes->count = 0;
    for (const column *next = from->columns;
         next < from->columns + from->coordinate_columns && axes->count < MAX_LIST_ITEMS; next++) {
        bool is_value = false;
        for (uint32_t index = 0; index < self->names.count; index++)
            is_value |= strcmp(next->name, self->names.items[index]) == 0;
        if (!is_value)
            snprintf(axes->items[axes->count++], MAX_LIST_ITEM_SIZE, "%s", next->name);
    }
    self->input.request.axes = axes;
    return BG_OK;
}

static bg_status prepare(session *run, rebuilding *self, bg_error *error) {
    const arguments *words = run->words;
    bool has_output = argument(words, "--output") || argument(words, "--plot");
    if (!has_output || !argument(words, "--values") || !argument(words, "--grid"))
        return USAGE_ERROR(error, "reconstruct needs --values, --grid and -o");
    self->options = (bg_reconstruct_options){.size = sizeof self->options,
                                             .normalize = argument(words, "--normalize") != NULL};
    TRY(option_positive(words, "--max-distance", &self->options.max_distance, error));
    TRY(option_shape(words, "--grid", &self->grid, error));
    TRY(option_list(words, "--values", &self->names, error));
    for (uint32_t index = 0; index < self->names.count; index++)
        for (uint32_t earlier = 0; earlier < index; earlier++)
            if (strcmp(self->names.items[earlier], self->names.items[index]) == 0)
                return USAGE_ERROR(error, "--values names \"%s\" twice", self->names.items[index]);
    TRY(field_check_format(words, &self->grid, self->names.count, error));
    TRY(outputs_check(words, error));
    self->input.request.keeps_units = self->options.normalize;
    self->input.request.plan.row_bytes = 110;
    TRY(dataset_read(run, &self->input, error));
    TRY(leave_values_out(run, self, error));
    TRY(dataset_locate_rows(run, &self->input, error));
    TRY(field_fit_grid(words, &self->input, 0, &self->grid, error));
    TRY(field_check_format(words, &self->grid, self->names.count, error));
    TRY(field_find_system(run, &self->input, &self->epsg, error));
    TRY(dataset_listed_values(run, &self->input, "--values", &self->values, error));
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
    if (argument(run->words, "--plot"))
        TRY(field_plot(run, &self.input, &self.grid, self.field, self.names.items[0], error));
    if (argument(run->words, "--output"))
        TRY(field_write(run, &self.grid, self.field, &self.names, self.epsg, error));
    TRY(outputs_commit(run, error));
    session_summarise(run, "interpolated %" PRIu64 " nodes from %" PRIu64 " sites",
                      bg_grid_nodes(&self.grid), self.input.usable);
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
    .usage = "FILE... --values COLUMNS --grid NxN... -o FILE [options]",
    .examples = "  bluegrain reconstruct small.ply --values speed --grid 128x128x128 -o speed.vtk\n"
                "  bluegrain reconstruct soundings.csv --values depth --grid 800x600 \\\n"
                "      --max-distance 0.1 -o depth.png\n",
    .options = {options, where_options, column_options, writing_options, session_options,
                quiet_options},
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run_in_session = reconstruct,
};
