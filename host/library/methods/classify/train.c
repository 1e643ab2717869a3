/* A model of each class, on a grid that suits the rows. */
#include "library/core/elementary.h"
#include "library/core/options.h"
#include "library/core/sort.h"
#include "library/jobs/series.h"
#include "library/methods/classify/classify.h"
#include "library/system/memory.h"

#include <inttypes.h>

/* The default grid has about this many nodes, and between these many along an axis. With fewer, a
 * step would be wider than a class, and the narrower of two would always win. */
enum { DEFAULT_NODES = 1 << 16, LEAST_SIDE = 9, MOST_SIDE = 64 };
/* The share of the rows' range that the default box goes beyond them, for objects that do. */
static const double MARGIN = 0.15;

typedef struct training {
    bg_points points;
    bg_values values; /* of no columns if there are none */
    bg_groups classes;
    bg_train_options options;
    bg_survey survey;

    bg_models models;
    uint64_t *rows;
    double *fields;
    double *sorted; /* the labelled rows class by class: the coordinates, and then any value */
    uint64_t *ends; /* of each class among those */
} training;

void bg_models_free(bg_models *models) {
    if (models) {
        bg_free((void *)models->rows);
        bg_free((void *)models->fields);
    }
    bg_free(models);
}

static bg_status check_arguments(training *self, const bg_points *points, const bg_groups *classes,
                                 const bg_train_options *options, bg_error *error) {
    const bg_train_options *own = &self->options;
    TRY(bg_points_check(points, &self->points, error));
    if (!BG_COPY_OPTIONS(bg_groups, each, &self->classes, classes, error) ||
        (options && !BG_COPY_OPTIONS(bg_train_options, names, &self->options, options, error)))
        return BG_ERROR_ARGUMENT;
    if (own->values)
        TRY(bg_points_check(own->values, &self->values, error));
    const char *problem =
        !self->classes.group_count || !self->classes.labels ? "there are no classes or no labels"
        : points->dimensions > BG_MAX_FIELD_DIMENSIONS      ? "models have 1 to 6 dimensions"
        : own->box && own->box->dimensions != points->dimensions
            ? "the box needs as many axes as the points"
        : own->values && (own->values->dimensions != 1 || own->values->count != points->count)
            ? "the values must be one column, with a row for each point"
        : own->values && own->bandwidth != 0 ? "a bandwidth is for densities, not for values"
        : own->bandwidth != 0 && !(own->bandwidth >= 1e-9 && own->bandwidth <= 1e9)
            ? "the bandwidth is 1e-9 to 1e9"
            : NULL;
    return problem ? BG_FAIL(error, BG_ERROR_ARGUMENT, "%s", problem) : BG_OK;
}

static bg_status lay_grid(training *self, bg_error *error) {
    const bg_box *box = self->options.box;
    bg_grid *grid = &self->models.grid;
    grid->dimensions = self->points.dimensions;
    double side =
        fmin(fmax(bg_pow(DEFAULT_NODES, 1.0 / grid->dimensions) + 1e-9, LEAST_SIDE), MOST_SIDE);
    if (!self->survey.usable)
        return BG_FAIL(error, BG_ERROR_DATA, "no row has coordinates that are finite");
    for (uint32_t axis = 0; axis < grid->dimensions; axis++) {
        double low = self->survey.low[axis], high = self->survey.high[axis];
        double beyond = MARGIN * (high - low), middle = low / 2 + high / 2;
        grid->shape[axis] = self->options.shape[axis] ? self->options.shape[axis] : (uint64_t)side;
        bool is_flat = grid->shape[axis] == 1;
        if (!box && !is_flat && low == high)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "axis %u is %g in every row; give a box, or leave it out", axis, low);
        grid->low[axis] = box ? box->low[axis] : is_flat ? middle : low - beyond;
        grid->high[axis] = box ? box->high[axis] : is_flat ? middle : high + beyond;
    }
    return bg_grid_check(grid, BG_MAX_FIELD_DIMENSIONS, &(bg_lattice){0}, error);
}

/* Most rows are the middle 80% of a few probes. */
static void note_crowding(training *self, uint32_t axis) {
    enum { PROBES = 512 };
    const bg_points *points = &self->points;
    const bg_grid *grid = &self->models.grid;
    double probes[PROBES], point[BG_MAX_DIMENSIONS] = {0};
    size_t count = 0;
    for (uint64_t row = 0; row < points->count; row += points->count / PROBES + 1)
        if (bg_point_read(points, row, point))
            probes[count++] = point[axis];
    if (!count || grid->shape[axis] < 2)
        return;
    bg_sort_doubles(probes, count);
    double low = probes[count / 10], high = probes[count - 1 - count / 10];
    if (high > low && high - low < (grid->high[axis] - grid->low[axis]) / MOST_SIDE) {
        self->models.crowded_low[axis] = low;
        self->models.crowded_high[axis] = high;
    }
}

static bg_status sort_by_class(training *self, bg_error *error) {
    const int32_t *labels = self->classes.labels;
    uint32_t count = self->classes.group_count,
             width = self->points.dimensions + self->values.dimensions;
    memset(self->rows, 0, count * sizeof *self->rows);
    for (uint64_t row = 0; row < self->points.count; row++) {
        if (labels[row] >= (int64_t)count)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "row %" PRIu64 " has the label %d, and there are %u classes", row,
                           labels[row], count);
        if (labels[row] >= 0)
            self->rows[labels[row]]++;
    }
    for (uint64_t kind = 0, first = 0; kind < count; first += self->rows[kind++])
        self->ends[kind] = first;
    for (uint64_t row = 0; row < self->points.count; row++) {
        if (labels[row] < 0)
            continue;
        double *place = self->sorted + self->ends[labels[row]]++ * width;
        bg_point_read(&self->points, row, place);
        if (self->values.dimensions)
            place[width - 1] = bg_value_at(&self->values, row, 0);
    }
    return BG_OK;
}

/* Some columns of a class's sorted rows. */
static bg_points columns_of(const training *self, uint64_t kind, uint32_t first, uint32_t count) {
    uint32_t width = self->points.dimensions + self->values.dimensions;
    bg_points columns =
        bg_packed_points(self->sorted + (self->ends[kind] - self->rows[kind]) * width + first,
                         self->rows[kind], width);
    columns.dimensions = count;
    return columns;
}

/* Scott's rule for the spread within the classes, but no finer than half a step of the grid. */
static double choose_bandwidth(const training *self) {
    const bg_grid *grid = &self->models.grid;
    double squares = 0, count = 0, step = 0;
    for (uint32_t axis = 0; axis < grid->dimensions; axis++) {
        double side = grid->high[axis] - grid->low[axis];
        step = grid->shape[axis] > 1 ? fmax(step, 1 / (double)(grid->shape[axis] - 1)) : step;
        for (uint32_t kind = 0; side > 0 && kind < self->classes.group_count; kind++) {
            bg_points own = columns_of(self, kind, 0, grid->dimensions);
            double mean = 0, seen = 0, point[BG_MAX_DIMENSIONS] = {0};
            for (uint64_t row = 0; row < own.count; row++) {
                if (!bg_point_read(&own, row, point))
                    continue;
                double before = point[axis] / side - mean;
                mean += before / ++seen;
                squares += before * (point[axis] / side - mean);
            }
            count += seen;
        }
    }
    double rows = (double)self->survey.usable / self->classes.group_count;
    double scott = sqrt(squares / count) * bg_pow(rows, -1.0 / (grid->dimensions + 4));
    return fmin(fmax(fmax(scott, step / 2), 1e-6), 1);
}

static bg_status build_model(void *state, uint64_t kind, bg_context *context, bg_error *error) {
    const training *self = state;
    bg_points points = columns_of(self, kind, 0, self->points.dimensions);
    bg_values values = columns_of(self, kind, self->points.dimensions, 1);
    double *field = self->fields + kind * bg_grid_nodes(&self->models.grid);
    bg_error cause;
    if (bg_model_field(context, &self->models, &points, &values, field, &cause) != BG_OK)
        return bg_blame("class", self->options.names, kind, &cause, error);
    return BG_OK;
}

/* The caller frees what this allocates, whether or not it succeeds. */
static bg_status train(bg_context *context, training *self, bg_error *error) {
    bg_models *models = &self->models;
    uint32_t count = models->class_count = self->classes.group_count;
    self->survey = bg_points_survey(&self->points, context->options.threads);
    TRY(lay_grid(self, error));
    for (uint32_t axis = 0; axis < self->points.dimensions; axis++)
        note_crowding(self, axis);
    models->rows = self->rows = bg_allocate(count, sizeof *self->rows);
    models->fields = self->fields =
        bg_allocate(count * bg_grid_nodes(&models->grid), sizeof(double));
    self->ends = bg_allocate(count, sizeof *self->ends);
    self->sorted =
        bg_allocate(self->points.count + 1,
                    (self->points.dimensions + self->values.dimensions) * sizeof(double));
    if (!self->rows || !self->fields || !self->ends || !self->sorted)
        return BG_OUT_OF_MEMORY(error);
    TRY(sort_by_class(self, error));
    models->bandwidth = self->options.bandwidth;
    if (!self->options.values && models->bandwidth == 0)
        models->bandwidth = choose_bandwidth(self);
    TRY(bg_series_run(context, &(bg_series){count, bg_model_work, build_model, self, false},
                      error));
    context->report.skipped = self->points.count - self->survey.usable;
    return BG_OK;
}

bg_status bg_train_models(bg_context *context, const bg_points *points, const bg_groups *classes,
                          const bg_train_options *options, bg_models **models, bg_error *error) {
    training self = {.models.size = sizeof(bg_models)};
    if (models)
        *models = NULL;
    if (!context || !models)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "context or models is NULL");
    TRY(check_arguments(&self, points, classes, options, error));
    bg_models *made = bg_allocate(1, sizeof *made);
    if (!made)
        return BG_OUT_OF_MEMORY(error);
    bg_status status = train(context, &self, error);
    *made = self.models;
    bg_free(self.sorted);
    bg_free(self.ends);
    if (status == BG_OK)
        *models = made;
    else
        bg_models_free(made);
    return status;
}
