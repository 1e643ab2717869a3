/* The classes by their distance from each object. */
#include "library/core/elementary.h"
#include "library/core/options.h"
#include "library/core/sort.h"
#include "library/jobs/buffer.h"
#include "library/jobs/run.h"
#include "library/jobs/series.h"
#include "library/methods/classify/classify.h"
#include "library/system/memory.h"

/* Objects whose fields are held at once. */
enum { BATCH_OBJECTS = 16 };

typedef struct ranking {
    bg_models models;
    bg_lattice grid;
    bg_objects objects;
    double *distances; /* object by object, and at first in the order of the classes */
    uint32_t *doubts;
    uint64_t skipped;
    double *fields; /* of a batch of objects */
} ranking;

static bg_status check_models(ranking *self, const bg_models *given, bg_error *error) {
    const bg_models *models = &self->models;
    if (!BG_COPY_OPTIONS(bg_models, crowded_high, &self->models, given, error))
        return BG_ERROR_ARGUMENT;
    TRY(bg_grid_check(&models->grid, BG_MAX_FIELD_DIMENSIONS, &self->grid, error));
    if (!models->class_count || !models->rows || !models->fields)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the models need classes, rows and fields");
    if (models->bandwidth == 0)
        return BG_OK;
    if (!(models->bandwidth >= 1e-9 && models->bandwidth <= 1e9))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the bandwidth is 1e-9 to 1e9, or 0 for values");
    for (uint64_t index = 0; index < (uint64_t)models->class_count * self->grid.nodes; index++)
        if (!(models->fields[index] >= 0) || isinf(models->fields[index]))
            return BG_FAIL(error, BG_ERROR_DATA,
                           "the model of class %u holds %g, which is no density",
                           (uint32_t)(index / self->grid.nodes), models->fields[index]);
    return BG_OK;
}

/* Checks an object, and notes the axes along which it leaves the grid. */
static bg_status survey_object(ranking *self, uint64_t object, uint32_t threads, bg_error *error) {
    const bg_grid *grid = &self->models.grid;
    bg_points points;
    TRY(bg_points_check(self->objects.points + object, &points, error));
    if (points.dimensions != grid->dimensions)
        return BG_FAIL(error, BG_ERROR_DATA, "it has %u coordinates, and the models %u",
                       points.dimensions, grid->dimensions);
    if (self->objects.values && self->objects.values[object].dimensions != 1)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the values must be one column");
    bg_survey survey = bg_points_survey(&points, threads);
    if (!survey.usable)
        return BG_FAIL(error, BG_ERROR_DATA, "it has no row whose coordinates are finite");
    self->skipped += points.count - survey.usable;
    uint32_t doubts = 0;
    for (uint32_t axis = 0; axis < grid->dimensions; axis++)
        if (grid->shape[axis] > 1 &&
            (survey.low[axis] < grid->low[axis] || survey.high[axis] > grid->high[axis]))
            doubts |= (uint32_t)BG_DOUBT_BEYOND_GRID << axis;
    if (self->doubts)
        self->doubts[object] = doubts;
    return BG_OK;
}

static bg_status check_objects(ranking *self, const bg_objects *given, uint32_t threads,
                               bg_error *error) {
    const bg_objects *objects = &self->objects;
    if (!BG_COPY_OPTIONS(bg_objects, names, &self->objects, given, error))
        return BG_ERROR_ARGUMENT;
    if (!objects->count || !objects->points)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "there are no objects");
    if ((objects->values != NULL) != (self->models.bandwidth == 0))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "these models are of %s",
                       objects->values ? "estimated densities, and take no values"
                                       : "values, which the objects lack");
    bg_error cause;
    for (uint64_t object = 0; object < objects->count; object++)
        if (survey_object(self, object, threads, &cause) != BG_OK)
            return bg_blame("object", objects->names, object, &cause, error);
    return BG_OK;
}

/* A batch has an item for each object's field, and then one that compares those with the models. */
static bg_status compare_in_turn(void *state, uint64_t item, bg_context *context, bg_error *error) {
    const ranking *self = state;
    const bg_objects *objects = &self->objects;
    uint64_t first = item / (BATCH_OBJECTS + 1) * BATCH_OBJECTS, held = item % (BATCH_OBJECTS + 1);
    uint64_t object = first + held, nodes = self->grid.nodes, classes = self->models.class_count;
    if (held == BATCH_OBJECTS || object == objects->count)
        return bg_field_distances(context, &(bg_fields){self->fields, held, nodes},
                                  &(bg_fields){self->models.fields, classes, nodes},
                                  self->distances + first * classes, error);
    bg_error cause;
    if (bg_model_field(context, &self->models, objects->points + object, objects->values + object,
                       self->fields + held * nodes, &cause) != BG_OK)
        return bg_blame("object", objects->names, object, &cause, error);
    return BG_OK;
}

static bg_status compare_fields(bg_context *context, ranking *self, bg_error *error) {
    uint64_t count = self->objects.count, batches = (count - 1) / BATCH_OBJECTS + 1;
    self->fields = bg_allocate(MIN(count, BATCH_OBJECTS) * self->grid.nodes, sizeof(double));
    if (!self->fields)
        return BG_OUT_OF_MEMORY(error);
    bg_series series = {count + batches, bg_model_work, compare_in_turn, self, false};
    bg_status status = bg_series_run(context, &series, error);
    bg_free(self->fields);
    return status;
}

/* From an object's mean levels, log g, to 1 - (g / p)^(1/D), where p is the peak of the likeliest
 * class. That one overlaps the object if it is at least twice the least density. */
static void turn_into_distances(const ranking *self, uint64_t object, const double *peaks) {
    uint32_t classes = self->models.class_count, best = 0;
    double *own = self->distances + object * classes;
    for (uint32_t kind = 0; kind < classes; kind++)
        best = own[kind] > own[best] ? kind : best;
    if (self->doubts && own[best] < M_LN2)
        self->doubts[object] |= BG_DOUBT_NO_OVERLAP;
    for (uint32_t kind = 0; kind < classes; kind++)
        own[kind] = fmax(1 - bg_exp((own[kind] - peaks[best]) / self->grid.dimensions), 0);
}

/* A density that is estimated from a few rows is a few narrow peaks, and those overlap a narrow
 * class most, whichever they came from. So an object's rows are judged by their likelihood. */
static void judge_rows(bg_job *job, void *argument) {
    const ranking *self = argument;
    const bg_models *models = &self->models;
    size_t nodes = self->grid.nodes, classes = models->class_count;
    double *levels = bg_scratch_new(job, nodes, sizeof *levels);
    double *peaks = bg_scratch_new(job, classes, sizeof *peaks);
    bg_job_stage(job, "likelihood", 1);
    for (size_t kind = 0; kind < classes && bg_job_ok(job); kind++) {
        memcpy(levels, models->fields + kind * nodes, nodes * sizeof *levels);
        peaks[kind] = bg_take_levels(&self->grid, models->rows[kind], levels);
        for (uint64_t object = 0; object < self->objects.count && bg_job_ok(job); object++) {
            bg_points points;
            if (bg_points_check(self->objects.points + object, &points, &job->error) == BG_OK)
                self->distances[object * classes + kind] =
                    bg_mean_level(&self->grid, levels, &points, models->bandwidth);
            bg_job_progress(job, ((double)kind + (double)object / (double)self->objects.count) /
                                     (double)classes);
        }
    }
    for (uint64_t object = 0; object < self->objects.count && bg_job_ok(job); object++)
        turn_into_distances(self, object, peaks);
}

static bg_status sort_classes(const ranking *self, uint32_t *classes, bg_error *error) {
    uint32_t count = self->models.class_count;
    bg_keyed *order = bg_allocate(count, 2 * sizeof *order);
    if (!order)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t first = 0; first < self->objects.count * count; first += count) {
        for (uint32_t kind = 0; kind < count; kind++)
            order[kind] = (bg_keyed){bg_double_key(self->distances[first + kind]), kind};
        bg_sort_keyed(order, order + count, count);
        for (uint32_t rank = 0; rank < count; rank++) {
            classes[first + rank] = (uint32_t)order[rank].item;
            self->distances[first + rank] = bg_double_of_key(order[rank].key);
        }
    }
    bg_free(order);
    return BG_OK;
}

bg_status bg_classify(bg_context *context, const bg_models *models, const bg_objects *objects,
                      uint32_t *classes, double *distances, uint32_t *doubts, bg_error *error) {
    if (!context || !classes || !distances)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "context, classes or distances is NULL");
    ranking self = {.distances = distances, .doubts = doubts};
    TRY(check_models(&self, models, error));
    TRY(check_objects(&self, objects, context->options.threads, error));
    TRY(self.objects.values ? compare_fields(context, &self, error)
                            : bg_job_run(context, 0, judge_rows, &self, error));
    context->report.skipped = self.skipped;
    return sort_classes(&self, classes, error);
}
