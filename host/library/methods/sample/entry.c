#include "library/methods/sample/entry.h"

#include "library/buckets/buckets.h"
#include "library/jobs/context.h"
#include "library/jobs/foreign.h"
#include "library/jobs/run.h"
#include "library/methods/sample/sample.h"

typedef struct sample_call {
    bg_input input;
    bg_sample_options options;
    uint64_t *indices;
    double *weights;
    cl_mem rows; /* in place of `indices` */
} sample_call;

/* Kept rows and the classic method have the host go through the points. */
bool bg_sample_stays(const bg_job *job, const bg_input *input, const bg_sample_options *options) {
    return options->method == BG_METHOD_STRATIFIED && !options->keep_count &&
           bg_routes_on_device(job, input, options->importance != NULL);
}

/* An importance needs to know the usable rows, and reads a few, which only the device may have. */
static void open_resident(bg_job *job, const sample_call *call, bg_framed *source) {
    const bg_sample_options *options = &call->options;
    job->program = bg_program_stratified;
    bg_framed_open_resident(job, &call->input, false, options->periodic_box, options->seed, source);
    if (!options->importance || source->points.data) {
        bg_buffer_free(job, source->resident.words);
        source->resident.words = NULL;
    } else if (source->usable < source->points.count) {
        source->unusable = bg_resident_find_unusable(job, &source->resident);
    }
}

static void open_source(bg_job *job, const sample_call *call, bg_framed *source) {
    const bg_sample_options *options = &call->options;
    if (bg_sample_stays(job, &call->input, options)) {
        open_resident(job, call, source);
        return;
    }
    bg_points points = bg_input_on_host(job, &call->input);
    bg_framed_open_together(job, &points, options->seed, bg_sample_digest(options), source);
    bg_framed_wrap(job, options->periodic_box, source);
}

static void sample(bg_job *job, void *argument) {
    const sample_call *call = argument;
    uint64_t count = call->options.count;
    bg_framed source;
    bg_job_stage(job, "quantise", 0.05);
    open_source(job, call, &source);
    uint64_t *rows = call->rows ? bg_scratch_new(job, count, sizeof *rows) : call->indices;
    bg_sample_rows(job, &source, &call->options, rows, call->weights);
    if (call->rows)
        bg_write_foreign(job, call->rows, rows, count);
}

static bg_status check_options(const bg_sample_options *options, sample_call *call,
                               bg_error *error) {
    TRY(bg_sample_check(options, call->input.points.dimensions, &call->options, error));
    if (!call->options.count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the number of samples must be at least 1");
    return BG_OK;
}

static bg_status check_call(const bg_points *points, const bg_sample_options *options,
                            bool needs_rows, sample_call *call, bg_error *error) {
    TRY(bg_points_check(points, &call->input.points, error));
    TRY(check_options(options, call, error));
    return call->indices || !needs_rows ? BG_OK
                                        : BG_FAIL(error, BG_ERROR_ARGUMENT, "indices is NULL");
}

static bg_status run_together(bg_context *context, const bg_error *flaw, sample_call *call,
                              bg_error *error) {
    bg_sample_options share = call->options;
    share.count /= bg_team_of(context) ? context->team.member_count : 1;
    return bg_job_run_together(context, flaw, bg_sample_work(call->input.points.count, &share),
                               sample, call, error);
}

bg_status bg_sample(bg_context *context, const bg_points *points, const bg_sample_options *options,
                    uint64_t *indices, double *weights, bg_error *error) {
    sample_call call = {.indices = indices, .weights = weights};
    bg_error flaw = {0};
    check_call(points, options, !context || context->team.rank == 0, &call, &flaw);
    return run_together(context, &flaw, &call, error);
}

bg_status bg_sample_input(bg_context *context, const bg_input *input,
                          const bg_sample_options *options, uint64_t *rows, double *weights,
                          bg_error *error) {
    sample_call call = {*input, *options, rows, weights, NULL};
    if (input->memory)
        return bg_job_run(context, bg_sample_work(input->points.count, options), sample, &call,
                          error);
    return run_together(context, &(bg_error){0}, &call, error);
}

bg_status bg_sample_cl(bg_context *context, const bg_cl_points *points,
                       const bg_sample_options *options, cl_mem indices, bg_error *error) {
    sample_call call = {.rows = indices};
    TRY(bg_check_foreign_points(context, points, &call.input, error));
    TRY(check_options(options, &call, error));
    TRY(bg_check_foreign_rows(context, indices, call.options.count, error));
    return bg_job_run(context, bg_sample_work(points->count, &call.options), sample, &call, error);
}
