#include "library/methods/sample/local_error.h"

#define WIDEST_VECTORS
#include "kernels/core/random.h"
#include "library/core/options.h"
#include "library/jobs/fill.h"
#include "library/jobs/launch.h"
#include "library/jobs/run.h"
#include "library/jobs/team.h"
#include "library/methods/sample/values.h"
#include "library/spatial/blocks.h"
#include "library/spatial/coincident.h"
#include "library/spatial/tree.h"

#include "kernels/methods/sample/local_error.cl"

#include <inttypes.h>
#include <stdlib.h>

/* The data is thinned at random to PLENTY_POINTS, but to no more and no fewer a sample than these.
 * The first bounds a work-item's loop, and the second raises the error by about 2%. */
enum { MOST_POINTS_EACH = 256, LEAST_POINTS_EACH = 32, PLENTY_POINTS = 1 << 20, CELL_POINTS = 256 };
/* An estimate of the mean takes about so many samples, and is then good to 1%. */
enum { ESTIMATED_SAMPLES = 4096 };
/* The samples whose tallies a team adds up at once. */
enum { TALLIED_SAMPLES = 1 << 13 };

typedef struct error_call {
    bg_points points;
    bg_values values;
    const uint64_t *rows;
    const double *weights;
    uint64_t count;
    double *errors;
    const double *window; /* see bg_mean_local_error */
} error_call;

/* The samples in k-d order, and where each came from. */
typedef struct sites {
    bg_cloud cloud;
    bg_tree tree;
    bg_buffer *weights;
    uint64_t *rows, *places;
    u32 *firsts;       /* the first sample at each one's place */
    bg_buffer *listed; /* those first ones */
    u32 listed_count;
} sites;

/* The records' tags are their places in the caller's list. */
static void find_places(bg_job *job, const error_call *call, sites *own) {
    record_layout layout = job->layout;
    own->rows = bg_scratch_new(job, own->cloud.count, sizeof *own->rows);
    own->places = bg_scratch_new(job, own->cloud.count, sizeof *own->places);
    const u32 *records = bg_buffer_map(job, own->cloud.records, false);
    for (u32 site = 0; records && site < own->cloud.count; site++) {
        own->places[site] = record_tag(layout, RECORD(records, site));
        own->rows[site] = call->rows[own->places[site]];
    }
    bg_buffer_unmap(job, own->cloud.records);
}

/* Samples at one place have one error. Each would go through all the data that lies there too. */
static void find_firsts(bg_job *job, sites *own) {
    record_layout layout = job->layout;
    u32 count = own->cloud.count;
    own->firsts = bg_scratch_new(job, count, sizeof *own->firsts);
    double *places = bg_scratch_new(job, count, layout.dimensions * sizeof *places);
    const u32 *records = bg_buffer_map(job, own->cloud.records, false);
    if (!records)
        return;
    for (size_t site = 0; site < count; site++)
        for (u32 axis = 0; axis < layout.dimensions; axis++)
            places[site * layout.dimensions + axis] = RECORD(records, site)[axis];
    bg_buffer_unmap(job, own->cloud.records);
    bg_points points = bg_packed_points(places, count, layout.dimensions);
    bg_find_coincident(job, &points, own->firsts);
    bg_scratch_free(job, places);
}

/* Lists the first samples at the places of every `step`-th one. */
static void list_distinct(bg_job *job, sites *own, u32 step) {
    u32 count = own->cloud.count, *listed = bg_scratch_new(job, count, sizeof *listed);
    bool *is_listed = bg_scratch_zeros(job, count, sizeof *is_listed);
    own->listed_count = 0;
    for (u32 site = 0; is_listed && site < count; site += step) {
        if (!is_listed[own->firsts[site]])
            listed[own->listed_count++] = own->firsts[site];
        is_listed[own->firsts[site]] = true;
    }
    own->listed = bg_buffer_lend(job, listed, own->listed_count, sizeof *listed, true);
}

static sites arrange_samples(bg_job *job, const bg_framed *source, const error_call *call) {
    u32 count = (u32)call->count;
    sites own = {.cloud = bg_cloud_load_listed(job, source, call->rows, count)};
    own.tree = bg_tree_build(job, &own.cloud, source->seed);
    find_places(job, call, &own);
    find_firsts(job, &own);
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

/* What the kernel needs for one column. A member that has no data has no blocks. */
typedef struct comparison {
    const sites *own;
    const bg_blocks *blocks;
    bg_buffer *values, *errors;
    double cost;
} comparison;

/* `errors` stands in for the buffers that the part does not use. */
static void compare(bg_job *job, const comparison *self, u32 part, u32 first, u32 count,
                    bg_buffer *tallies) {
    const sites *own = self->own;
    error_job shape = {self->blocks->shape, own->tree.shape, first, part};
    bool counts = part != ERROR_FINISH;
    BG_LAUNCH(job, measure_error, count, 20000 + counts * self->cost, shape, own->listed,
              own->cloud.records, own->tree.boxes, own->tree.leaves, own->weights, self->values,
              counts ? self->blocks->words : self->errors,
              counts ? self->blocks->boxes : self->errors, tallies ? tallies : self->errors,
              self->errors);
}

static void compare_together(bg_job *job, const comparison *self) {
    u32 total = self->own->listed_count;
    u64 *sums = bg_scratch_new(job, MIN(total, (u32)TALLIED_SAMPLES), TALLY_WORDS * sizeof *sums);
    for (u32 first = 0; first < total && bg_job_ok(job); first += TALLIED_SAMPLES) {
        u32 count = MIN(total - first, (u32)TALLIED_SAMPLES);
        size_t words = (size_t)count * TALLY_WORDS;
        if (self->blocks->words) {
            bg_buffer *own = bg_buffer_lend(job, sums, words, sizeof *sums, false);
            compare(job, self, ERROR_TALLY, first, count, own);
            bg_buffer_return(job, own, sums);
        } else {
            memset(sums, 0, words * sizeof *sums);
        }
        bg_team_reduce(job, sums, words, BG_REDUCE_SUM);
        bg_buffer *all = bg_buffer_lend(job, sums, words, sizeof *sums, true);
        compare(job, self, ERROR_FINISH, first, count, all);
        bg_buffer_return(job, all, sums); /* which waits until the kernel has read them */
    }
}

/* Returns the mean error of every `step`-th sample, and writes each one's if `call->errors` is set.
 */
static double measure_some(bg_job *job, const bg_framed *source, const error_call *call,
                           const bg_blocks *blocks, sites *own, u32 step) {
    uint64_t scope = bg_scope_open(job);
    list_distinct(job, own, step);
    bg_buffer *errors = bg_buffer_zeros(job, call->count, sizeof(float));
    for (uint32_t number = 0; number < call->values.dimensions; number++) {
        uint64_t inner = bg_scope_open(job);
        bg_column column = bg_column_fit(job, source, &call->values, number);
        if (blocks->words)
            bg_column_fill(job, &column, blocks);
        comparison self = {own, blocks,
                           bg_column_load_rows(job, &column, own->rows, own->cloud.count), errors,
                           500.0 * BLOCK_POINTS * blocks->shape.blocks / (double)call->count};
        if (job->team || !blocks->words)
            compare_together(job, &self);
        else
            compare(job, &self, ERROR_WHOLE, 0, own->listed_count, NULL);
        bg_scope_close(job, inner);
    }
    const float *measured = bg_buffer_map(job, errors, false);
    double sum = 0, count = 0;
    for (u32 site = 0; measured && site < call->count; site += step) {
        sum += measured[own->firsts[site]];
        count++;
        if (call->errors)
            call->errors[own->places[site]] = measured[own->firsts[site]];
    }
    bg_scope_close(job, scope);
    return sum / fmax(count, 1);
}

static bg_mean_error measure(bg_job *job, const bg_framed *given, const error_call *call) {
    bg_check_row_count(job, given->all_rows);
    if (!bg_job_ok(job))
        return (bg_mean_error){0};
    /* The measure is the same whatever seed made the sample. */
    bg_framed source = *given;
    source.seed = 0;
    source.tag_stream = random_stream(0, RANDOM_MEASURE);
    uint64_t scope = bg_scope_open(job);
    job->program = bg_program_classic;
    uint64_t wanted =
        MAX(MIN(PLENTY_POINTS, call->count * MOST_POINTS_EACH), call->count * LEAST_POINTS_EACH);
    double share = (double)wanted / (double)source.survey.usable;
    bg_cloud data = bg_cloud_load(job, &source, share, NULL);
    bg_blocks blocks = {0};
    if (data.count)
        blocks = bg_blocks_build(job, &source, data, CELL_POINTS, 1);
    sites own = arrange_samples(job, &source, call);
    u32 step = call->window ? (u32)(call->count / ESTIMATED_SAMPLES) | 1 : 1;
    bg_mean_error mean = {measure_some(job, &source, call, &blocks, &own, step), step > 1};
    if (mean.is_estimate && mean.value >= call->window[0] && mean.value <= call->window[1])
        mean = (bg_mean_error){measure_some(job, &source, call, &blocks, &own, 1), false};
    bg_scope_close(job, scope);
    return mean;
}

bg_mean_error bg_mean_local_error(bg_job *job, const bg_framed *source, const bg_values *values,
                                  bg_subset sample, const double *window) {
    error_call call = {source->points, *values, sample.indices, sample.weights,
                       sample.count,   NULL,    window};
    return measure(job, source, &call);
}

static void measure_given(bg_job *job, void *argument) {
    const error_call *call = argument;
    bg_framed source;
    bg_job_stage(job, "error", 1);
    bg_framed_open_together(job, &call->points, 0,
                            bg_digest(call->values.dimensions, call->rows, call->count), &source);
    bg_framed_check_rows(job, &source, call->rows, call->count, "a sample");
    for (uint64_t index = 0; call->weights && index < call->count; index++)
        if (!(call->weights[index] > 0) || isinf(call->weights[index]))
            bg_job_fail(job, BG_ERROR_DATA,
                        "weight %" PRIu64 " is %g; it must be positive and finite", index,
                        call->weights[index]);
    measure(job, &source, call);
}

static bg_status check_sample(const bg_subset *sample, error_call *call, bg_error *error) {
    if (!sample || !sample->indices || !sample->count || !call->errors)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       call->errors ? "the sample is empty" : "errors is NULL");
    call->rows = sample->indices;
    call->weights = sample->weights;
    call->count = sample->count;
    return BG_OK;
}

bg_status bg_local_error(bg_context *context, const bg_points *points, const bg_values *values,
                         const bg_subset *sample, double *errors, bg_error *error) {
    error_call call = {.errors = errors};
    bg_error flaw = {0};
    if (bg_values_check(points, values, &call.points, &call.values, &flaw) == BG_OK)
        check_sample(sample, &call, &flaw);
    double work = 500 * (double)call.points.count + 20000 * (double)call.count;
    return bg_job_run_together(context, &flaw, work, measure_given, &call, error);
}
