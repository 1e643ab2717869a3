/* The entry point of both samplers. */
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

/* Importance, kept rows, a periodic box and the classic method have the host go through the rows.
 */
static void open_source(bg_job *job, const sample_call *call, bg_framed *source) {
    const bg_sample_options *options = &call->options;
    bool is_plain = options->method == BG_METHOD_STRATIFIED && !options->importance &&
                    !options->keep_count && !options->periodic_box;
    if (is_plain && bg_routes_on_device(job, &call->input)) {
        job->program = bg_program_stratified;
        bg_framed_open_resident(job, &call->input, false, options->seed, source);
        bg_buffer_free(job, source->resident.words);
        source->resident.words = NULL;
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

bg_status bg_sample(bg_context *context, const bg_points *points, const bg_sample_options *options,
                    uint64_t *indices, double *weights, bg_error *error) {
    sample_call call = {.indices = indices, .weights = weights};
    bg_team team = context ? context->team : (bg_team){0};
    bg_error flaw = {0};
    check_call(points, options, team.rank == 0, &call, &flaw);
    bg_sample_options share = call.options;
    share.count = share.count / MAX(team.member_count, 1);
    return bg_job_run_together(context, &flaw, bg_sample_work(call.input.points.count, &share),
                               sample, &call, error);
}

bg_status bg_sample_cl(bg_context *context, const bg_cl_points *points,
                       const bg_sample_options *options, cl_mem indices, bg_error *error) {
    sample_call call = {.rows = indices};
    TRY(bg_check_foreign_points(context, points, &call.input, error));
    TRY(check_options(options, &call, error));
    TRY(bg_check_foreign_rows(context, indices, call.options.count, error));
    return bg_job_run(context, bg_sample_work(points->count, &call.options), sample, &call, error);
}
