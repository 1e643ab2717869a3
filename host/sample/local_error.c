/* The local error of a sample, and the search for a sample within a given error. */
#include "core/options.h"
#include "device/launch.h"
#include "sample/chances.h"
#include "sample/sample.h"
#include "sample/values.h"
#include "spatial/blocks.h"
#include "spatial/partition.h"
#include "spatial/tree.h"

#include "local_error.cl"

#include <inttypes.h>
#include <stdlib.h>

/* The data is thinned at random to this many points a sample, which bounds a work-item's loop. */
enum { MAX_POINTS_PER_SAMPLE = 256, CELL_POINTS = 256 };
/* The search starts here, and ends when the counts that pass and fail are this close. */
enum { FIRST_COUNT = 64 };
static const double CLOSE_ENOUGH = 1.03;

typedef struct error_call {
    bg_points points;
    bg_values values;
    const uint64_t *rows;
    const double *weights;
    uint64_t count;
    double *errors;
    bg_sample_options options;
    double max_error;
} error_call;

/* The samples in k-d order, and where each came from. */
typedef struct sites {
    bg_cloud cloud;
    bg_tree tree;
    bg_buffer *weights;
    uint64_t *places;
} sites;

static void find_places(bg_job *job, const bg_source *source, const error_call *call, sites *own) {
    u32 *place_of_row = bg_scratch_new(job, source->points.count, sizeof *place_of_row);
    own->places = bg_scratch_new(job, call->count, sizeof *own->places);
    if (!bg_cloud_read_rows(job, source, own->cloud.records, own->cloud.count, own->places))
        return;
    for (u32 index = 0; index < own->cloud.count; index++)
        place_of_row[call->rows[index]] = index;
    for (u32 site = 0; site < own->cloud.count; site++)
        own->places[site] = place_of_row[own->places[site]];
    bg_scratch_free(job, place_of_row);
}

static sites arrange_samples(bg_job *job, const bg_source *source, const error_call *call) {
    u32 count = (u32)call->count;
    sites own = {.cloud = bg_cloud_load_rows(job, source, call->rows, count)};
    bg_buffer_free(job, bg_partition(job, &own.cloud, count, source->seed));
    own.tree = bg_tree_build(job, own.cloud.records, count);
    find_places(job, source, call, &own);
    own.weights = bg_buffer_new(job, count, sizeof(float));
    float *weights = bg_buffer_map(job, own.weights, true);
    double largest = 0;
    for (u32 index = 0; call->weights && weights && index < count; index++)
        largest = fmax(largest, call->weights[index]);
    for (u32 site = 0; weights && site < count; site++)
        weights[site] =
            call->weights ? (float)fmax(call->weights[own.places[site]] / largest, 0x1p-60) : 1;
    bg_buffer_unmap(job, own.weights);
    return own;
}

/* Returns the mean error, and writes each sample's if `call->errors` is set. */
static double measure(bg_job *job, const bg_source *given, const error_call *call) {
    if (!bg_job_ok(job))
        return 0;
    /* The measure is the same whatever seed made the sample. */
    bg_source source = *given;
    source.seed = 0;
    source.tag_stream = random_stream(0, RANDOM_MEASURE);
    uint64_t scope = bg_scope_open(job);
    job->program = bg_program_classic;
    double per_sample = fmin((double)source.usable / (double)call->count, MAX_POINTS_PER_SAMPLE);
    bg_cloud data = bg_cloud_load(
        job, &source, (double)call->count * MAX_POINTS_PER_SAMPLE / (double)source.usable, NULL);
    bg_blocks blocks = bg_blocks_build(job, &source, data, CELL_POINTS, 1);
    sites own = arrange_samples(job, &source, call);
    bg_buffer *errors = bg_buffer_zeros(job, call->count, sizeof(float));
    error_job shape = {blocks.shape, own.tree.shape, source.tag_stream};
    for (uint32_t column = 0; column < call->values.dimensions; column++) {
        bg_buffer *values = bg_values_load(job, &source, &call->values, column);
        bg_blocks_fill(job, &blocks, 0, values, 0, MISSING_VALUE);
        BG_LAUNCH(job, measure_error, call->count, 20000 + 500 * per_sample, shape,
                  own.cloud.records, own.tree.boxes, own.tree.leaves, own.weights, values,
                  blocks.words, blocks.boxes, errors);
        bg_buffer_free(job, values);
    }
    const float *measured = bg_buffer_map(job, errors, false);
    double sum = 0;
    for (u32 site = 0; measured && site < call->count; site++) {
        sum += measured[site];
        if (call->errors)
            call->errors[own.places[site]] = measured[site];
    }
    bg_scope_close(job, scope);
    return sum / (double)call->count;
}

static void measure_given(bg_job *job, void *argument) {
    const error_call *call = argument;
    bg_source source;
    bg_job_stage(job, "error", 1);
    bg_source_open(job, &call->points, 0, &source);
    bg_source_check_rows(job, &source, call->rows, call->count, "a sample");
    for (uint64_t index = 0; call->weights && index < call->count; index++)
        if (!(call->weights[index] > 0) || isinf(call->weights[index]))
            bg_job_fail(job, BG_ERROR_DATA,
                        "weight %" PRIu64 " is %g; it must be positive and finite", index,
                        call->weights[index]);
    measure(job, &source, call);
}

bg_status bg_local_error(bg_context *context, const bg_points *points, const bg_values *values,
                         const bg_subset *sample, double *errors, bg_error *error) {
    error_call call = {.errors = errors};
    if (bg_values_check(points, values, &call.points, &call.values, error) != BG_OK)
        return BG_ERROR_ARGUMENT;
    if (!sample || !sample->indices || !sample->count || !errors)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, errors ? "the sample is empty" : "errors is NULL");
    call.rows = sample->indices;
    call.weights = sample->weights;
    call.count = sample->count;
    double work = 500 * (double)points->count + 20000 * (double)call.count;
    return bg_job_run(context, work, measure_given, &call, error);
}

static double error_at(bg_job *job, const bg_source *source, error_call call, uint64_t count) {
    uint64_t scope = bg_scope_open(job);
    uint64_t *rows = bg_scratch_new(job, count, sizeof *rows);
    double *weights = bg_scratch_new(job, count, sizeof *weights);
    call.count = call.options.count = count;
    call.rows = rows;
    call.weights = weights;
    bg_sample_rows(job, source, &call.options, false, rows, weights);
    double mean = measure(job, source, &call);
    bg_scope_close(job, scope);
    return mean;
}

/* The rows that can be samples. */
static uint64_t count_eligible(bg_job *job, const bg_source *source,
                               const bg_sample_options *options) {
    uint64_t eligible = 0;
    double *importance = bg_read_importance(job, source, options->importance, &eligible);
    bg_source_check_rows(job, source, options->keep, options->keep_count, "to be kept");
    for (uint64_t index = 0; index < options->keep_count && bg_job_ok(job); index++)
        eligible += importance[options->keep[index]] == 0;
    bg_scratch_free(job, importance);
    if (!eligible)
        bg_job_fail(job, BG_ERROR_DATA, "no row is usable and has a positive importance");
    return eligible;
}

/* Quadruples the count until the error is within the limit, and then bisects. */
static void search_count(bg_job *job, void *argument) {
    error_call *call = argument;
    bg_source source;
    bg_job_stage(job, "search", 1);
    bg_source_open(job, &call->points, call->options.seed, &source);
    uint64_t most = count_eligible(job, &source, &call->options);
    uint64_t failing = MAX(call->options.keep_count, 1) - 1, passing = 0;
    uint64_t count = MIN(MAX(FIRST_COUNT, failing + 1), most);
    for (int trial = 0; bg_job_ok(job); trial++) {
        bg_job_progress(job, trial / (trial + 8.0));
        job->muted++;
        double mean = error_at(job, &source, *call, count);
        job->muted--;
        *(mean <= call->max_error ? &passing : &failing) = count;
        if (failing == most)
            bg_job_fail(job, BG_ERROR_DATA,
                        "even all %" PRIu64 " rows that can be chosen have a mean error of %g",
                        most, mean);
        if (passing && (double)passing <= CLOSE_ENOUGH * (double)failing + 1)
            break;
        count = passing ? MAX((uint64_t)sqrt((double)passing * (double)failing), failing + 1)
                        : MIN(4 * failing, most);
    }
    call->count = passing;
}

bg_status bg_count_for_error(bg_context *context, const bg_points *points, const bg_values *values,
                             const bg_sample_options *options, double max_error, uint64_t *count,
                             bg_error *error) {
    error_call call = {.max_error = max_error};
    if (bg_values_check(points, values, &call.points, &call.values, error) != BG_OK ||
        bg_sample_check(options, &call.options, error) != BG_OK)
        return BG_ERROR_ARGUMENT;
    if (!(max_error > 0) || !count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       count ? "max_error must be positive" : "count is NULL");
    bg_status status =
        bg_job_run(context, 1 + 5000 * (double)points->count, search_count, &call, error);
    *count = call.count;
    return status;
}
