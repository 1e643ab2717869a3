/* bluegrain classify --train */
#include "library/core/sort.h"
#include "programs/command/shared/input/groups.h"
#include "programs/command/subcommands/classify/classify.h"

#include <inttypes.h>

/* The default grid has about this many nodes, and between these many along an axis. With fewer, a
 * step would be wider than a class, and the narrower of two would always win. */
enum { DEFAULT_NODES = 1 << 16, LEAST_SIDE = 9, MOST_SIDE = 64 };
/* The share of the rows' range that the default box goes beyond them, for objects that do. */
static const double MARGIN = 0.15;

typedef struct training {
    dataset input;
    groups classes;
    bg_points *points;
    bg_values *values;
    model_set models;
} training;

bg_status classify_build_field(session *run, bg_context *context, const model_set *models,
                               const bg_points *points, const bg_values *values, double *out,
                               bg_error *error) {
    bg_reconstruct_options options = {.size = sizeof options, .normalize = 1, .refine = 1};
    TRY(models->values
            ? bg_reconstruct(context, points, values, &models->grid, &options, out, error)
            : bg_density_field(context, points, &models->grid, models->bandwidth, out, error));
    session_note_call(run, context);
    return BG_OK;
}

/* Scott's rule for the spread within the classes, but no finer than half a step of the grid. */
static double choose_bandwidth(const training *self) {
    const bg_grid *grid = &self->models.grid;
    double squares = 0, count = 0, step = 0;
    for (uint32_t axis = 0; axis < grid->dimensions; axis++) {
        double side = grid->high[axis] - grid->low[axis];
        step = grid->shape[axis] > 1 ? fmax(step, 1 / (double)(grid->shape[axis] - 1)) : step;
        for (const bg_points *own = self->points;
             side > 0 && own < self->points + self->classes.count; own++) {
            double mean = 0, seen = 0, point[BG_MAX_DIMENSIONS] = {0};
            for (uint64_t row = 0; row < own->count; row++) {
                if (!bg_point_read(own, row, point))
                    continue;
                double before = point[axis] / side - mean;
                mean += before / ++seen;
                squares += before * (point[axis] / side - mean);
            }
            count += seen;
        }
    }
    double rows = (double)self->input.usable / self->classes.count;
    return fmin(
        fmax(fmax(sqrt(squares / count) * pow(rows, -1.0 / (grid->dimensions + 4)), step / 2),
             1e-6),
        1);
}

static bg_status split_classes(session *run, training *self, bg_error *error) {
    bg_values values;
    TRY(dataset_listed_values(run, &self->input, "--values", &values, error));
    if (values.dimensions > 1)
        return USAGE_ERROR(error, "--values takes one column");
    TRY(groups_split(run, self->input.table, argument(run->words, "--label"), MAX_MODEL_CLASSES,
                     &self->classes, error));
    if (self->classes.ungrouped)
        console_warn(&run->console, "skipped %" PRIu64 " rows that have no label",
                     self->classes.ungrouped);
    uint32_t count = self->models.count = self->classes.count;
    if (!count)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has no row with a label", self->input.table->path);
    self->points = session_allocate(run, count, sizeof *self->points, error);
    self->values = session_allocate(run, count, sizeof *self->values, error);
    self->models.classes = session_allocate(run, count, sizeof *self->models.classes, error);
    if (!self->points || !self->values || !self->models.classes)
        return BG_ERROR_MEMORY;
    for (uint32_t index = 0; index < count; index++) {
        group own = self->classes.list[index];
        self->models.classes[index] = (model_class){own.name, NULL, own.count};
        TRY(group_points(run, &self->input.points, own, self->points + index, error));
        TRY(group_points(run, &values, own, self->values + index, error));
    }
    return BG_OK;
}

static void warn_of_strays(session *run, const training *self, uint32_t axis) {
    enum { PROBES = 512 };
    const bg_points *points = &self->input.points;
    const bg_grid *grid = &self->models.grid;
    double probes[PROBES], point[BG_MAX_DIMENSIONS];
    size_t count = 0;
    for (uint64_t row = 0; row < points->count; row += points->count / PROBES + 1)
        if (bg_point_read(points, row, point))
            probes[count++] = point[axis];
    if (!count || grid->shape[axis] < 2)
        return;
    bg_sort_doubles(probes, count);
    double low = probes[count / 10], high = probes[count - 1 - count / 10];
    if (high > low && high - low < (grid->high[axis] - grid->low[axis]) / MOST_SIDE)
        console_warn(&run->console,
                     "most of %s lies from %g to %g, which a grid from %g to %g cannot resolve; "
                     "leave out stray rows, or pass --box",
                     dataset_axis_name(&self->input, axis), low, high, grid->low[axis],
                     grid->high[axis]);
}

static bg_status lay_grid(session *run, training *self, bg_error *error) {
    model_set *models = &self->models;
    uint32_t dimensions = self->input.points.dimensions;
    double side = fmin(fmax(pow(DEFAULT_NODES, 1.0 / dimensions) + 1e-9, LEAST_SIDE), MOST_SIDE);
    if (!models->grid.dimensions)
        models->grid = (bg_grid){.dimensions = 1, .shape = {(uint64_t)side}};
    TRY(field_fit_grid(run->words, &self->input, MARGIN, &models->grid, error));
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        warn_of_strays(run, self, axis);
        field own = self->input.coordinates.axes[axis];
        models->coordinates[axis] =
            own.column->components == 1
                ? own.column->name
                : table_print(&run->memory, "%s.%u", own.column->name, own.component);
        if (!models->coordinates[axis])
            return BG_OUT_OF_MEMORY(error);
    }
    if (!models->values && models->bandwidth == 0)
        models->bandwidth = choose_bandwidth(self);
    return BG_OK;
}

static bg_status build_models(session *run, bg_context *context, void *state, result *out,
                              bg_error *error) {
    training *self = state;
    model_set *models = &self->models;
    uint64_t nodes = bg_grid_nodes(&models->grid);
    models->fields = session_allocate(run, models->count, nodes * sizeof(double), error);
    if (!models->fields)
        return BG_ERROR_MEMORY;
    for (uint32_t index = 0; index < models->count; index++) {
        bg_error cause;
        bg_status status =
            classify_build_field(run, context, models, self->points + index, self->values + index,
                                 models->fields + index * nodes, &cause);
        if (status != BG_OK)
            return BG_FAIL(error, status, "class \"%s\": %s", models->classes[index].name,
                           cause.message);
    }
    result_add(out, "fields", VALUE_F64, models->fields, models->count * nodes);
    return BG_OK;
}

bg_status classify_train(session *run, bg_error *error) {
    const arguments *words = run->words;
    const char *folder = argument(words, "--save");
    training self = {.input.request = {.path = argument(words, "--train"), .keeps_units = true},
                     .models.values = argument(words, "--values")};
    if (!folder || !argument(words, "--label") || words->operand_count)
        return USAGE_ERROR(error, "--train needs --label and --save, and takes no objects");
    TRY(arguments_refuse(words, (const char *const[]){"--models", "--output", NULL},
                         "is not for --train", error));
    TRY(arguments_exclude(words, "--values", "--bandwidth", error));
    TRY(option_shape(words, "--grid", &self.models.grid, error));
    TRY(option_positive(words, "--bandwidth", &self.models.bandwidth, error));
    TRY(models_check_folder(folder, error));
    TRY(dataset_open(run, &self.input, error));
    TRY(split_classes(run, &self, error));
    TRY(lay_grid(run, &self, error));
    TRY(session_compute(run, build_models, &self, error));
    TRY(models_write(folder, &self.models, &run->memory, error));
    session_end_stage(run, "write");
    session_summarise(run, "saved the models of %u classes", self.models.count);
    json out;
    if (session_start_report(run, &out)) {
        dataset_report(&self.input, &out);
        json_integer(&out, "classes", self.models.count);
        field_report_grid(&self.models.grid, &out);
        session_end_report(run, &out);
    }
    return BG_OK;
}
