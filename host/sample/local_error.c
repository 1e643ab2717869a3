/* The local error of a sample, and the search for a sample within a given error. */
#include "core/options.h"
#include "core/sort.h"
#include "device/launch.h"
#include "device/team.h"
#include "random.h"
#include "sample/sample.h"
#include "sample/values.h"
#include "spatial/blocks.h"
#include "spatial/coincident.h"
#include "spatial/tree.h"

#include "local_error.cl"

#include <inttypes.h>
#include <stdlib.h>

/* The data is thinned at random to this many points a sample, which bounds a work-item's loop. */
enum { MAX_POINTS_PER_SAMPLE = 256, CELL_POINTS = 256 };
/* The samples whose tallies a team adds up at once. */
enum { TALLIED_SAMPLES = 1 << 13 };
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
    uint64_t *rows, *places;
    u32 *firsts;       /* the first sample at each one's place */
    bg_buffer *listed; /* those first ones */
    u32 listed_count;
} sites;

static void find_places(bg_job *job, const bg_source *source, const error_call *call, sites *own) {
    u32 count = own->cloud.count;
    own->rows = bg_scratch_new(job, count, sizeof *own->rows);
    own->places = bg_scratch_new(job, count, sizeof *own->places);
    bg_keyed *given = bg_scratch_new(job, count, 3 * sizeof *given);
    if (!given || !bg_cloud_read_rows(job, source, own->cloud.records, count, own->rows))
        return;
    bg_keyed *arranged = given + count, *spare = arranged + count;
    for (u32 index = 0; index < count; index++) {
        given[index] = (bg_keyed){call->rows[index], index};
        arranged[index] = (bg_keyed){own->rows[index], index};
    }
    bg_sort_keyed(given, spare, count);
    bg_sort_keyed(arranged, spare, count);
    for (u32 index = 0; index < count; index++)
        own->places[arranged[index].item] = given[index].item;
    bg_scratch_free(job, given);
}

/* Samples at one place have one error. Each would go through all the data that lies there too. */
static void list_distinct(bg_job *job, sites *own) {
    record_layout layout = job->layout;
    u32 count = own->cloud.count, *listed = bg_scratch_new(job, count, sizeof *listed);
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
    for (u32 site = 0; site < count && bg_job_ok(job); site++)
        if (own->firsts[site] == site)
            listed[own->listed_count++] = site;
    own->listed = bg_buffer_lend(job, listed, own->listed_count, sizeof *listed, true);
}

static sites arrange_samples(bg_job *job, const bg_source *source, const error_call *call) {
    u32 count = (u32)call->count;
    sites own = {.cloud = bg_cloud_load_rows(job, source, call->rows, count)};
    own.tree = bg_tree_build(job, &own.cloud, source->seed);
    find_places(job, source, call, &own);
    list_distinct(job, &own);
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

/* Returns the mean error, and writes each sample's if `call->errors` is set. */
static double measure(bg_job *job, const bg_source *given, const error_call *call) {
    bg_check_row_count(job, given->all_rows);
    if (!bg_job_ok(job))
        return 0;
    /* The measure is the same whatever seed made the sample. */
    bg_source source = *given;
    source.seed = 0;
    source.tag_stream = random_stream(0, RANDOM_MEASURE);
    uint64_t scope = bg_scope_open(job);
    job->program = bg_program_classic;
    double share = (double)call->count * MAX_POINTS_PER_SAMPLE / (double)source.survey.usable;
    bg_cloud data = bg_cloud_load(job, &source, share, NULL);
    bg_blocks blocks = {0};
    if (data.count)
        blocks = bg_blocks_build(job, &source, data, CELL_POINTS, 1);
    sites own = arrange_samples(job, &source, call);
    bg_buffer *errors = bg_buffer_zeros(job, call->count, sizeof(float));
    for (uint32_t number = 0; number < call->values.dimensions; number++) {
        uint64_t inner = bg_scope_open(job);
        bg_column column = bg_column_fit(job, &source, &call->values, number);
        if (data.count)
            bg_blocks_fill(job, &blocks, 0, bg_column_load(job, &column), 0, MISSING_VALUE);
        comparison self = {&own, &blocks,
                           bg_column_load_rows(job, &column, own.rows, own.cloud.count), errors,
                           500.0 * data.count / (double)call->count};
        if (job->team || !data.count)
            compare_together(job, &self);
        else
            compare(job, &self, ERROR_WHOLE, 0, own.listed_count, NULL);
        bg_scope_close(job, inner);
    }
    const float *measured = bg_buffer_map(job, errors, false);
    double sum = 0;
    for (u32 site = 0; measured && site < call->count; site++) {
        sum += measured[own.firsts[site]];
        if (call->errors)
            call->errors[own.places[site]] = measured[own.firsts[site]];
    }
    bg_scope_close(job, scope);
    return sum / (double)call->count;
}

static void measure_given(bg_job *job, void *argument) {
    const error_call *call = argument;
    bg_source source;
    bg_job_stage(job, "error", 1);
    bg_source_open_together(job, &call->points, 0,
                            bg_digest(call->values.dimensions, call->rows, call->count), &source);
    bg_source_check_rows(job, &source, call->rows, call->count, "a sample");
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

static double error_at(bg_job *job, const bg_source *source, error_call call, uint64_t count) {
    uint64_t scope = bg_scope_open(job);
    uint64_t *rows = bg_scratch_new(job, count, sizeof *rows);
    double *weights = bg_scratch_new(job, count, sizeof *weights);
    call.count = call.options.count = count;
    call.rows = rows;
    call.weights = weights;
    call.options.order = BG_ORDER_INPUT;
    bg_sample_rows(job, source, &call.options, rows, weights);
    double mean = measure(job, source, &call);
    bg_scope_close(job, scope);
    return mean;
}

/* The rows that can be samples. */
static uint64_t count_eligible(bg_job *job, const bg_source *source,
                               const bg_sample_options *options) {
    uint64_t eligible = 0;
    bg_scratch_free(job, bg_sample_read_importance(job, source, options, &eligible));
    if (!eligible)
        bg_job_fail(job, BG_ERROR_DATA, "no row is usable and has a positive importance");
    return eligible;
}

/* Quadruples the count until the error is within the limit, and then bisects. */
static void search_count(bg_job *job, void *argument) {
    error_call *call = argument;
    bg_source source;
    bg_job_stage(job, "search", 1);
    uint64_t digest = bg_digest(bg_double_key(call->max_error) + call->values.dimensions +
                                    16ULL * call->options.effort,
                                call->options.keep, call->options.keep_count);
    bg_source_open_together(job, &call->points, call->options.seed, digest, &source);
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
    bg_error flaw = {0};
    if (bg_values_check(points, values, &call.points, &call.values, &flaw) == BG_OK &&
        bg_sample_check(options, &call.options, &flaw) == BG_OK && (!(max_error > 0) || !count))
        bg_set_error(&flaw, BG_ERROR_ARGUMENT,
                     count ? "max_error must be positive" : "count is NULL");
    bg_status status = bg_job_run_together(context, &flaw, 1 + 5000 * (double)call.points.count,
                                           search_count, &call, error);
    if (flaw.status == BG_OK && count)
        *count = call.count;
    return status;
}
