/* The default sampler's entry point, which chooses whether to divide the work. */
#include "device/context.h"
#include "divided/divided.h"
#include "sample/sample.h"
#include "sample/strata.h"

typedef struct sample_call {
    bg_points points;
    bg_sample_options options;
    uint64_t *indices;
    double *weights;
} sample_call;

/* Thinning leaves at most a few more than it aims for. */
static bool needs_dividing(bg_job *job, const sample_call *call) {
    const bg_sample_options *options = &call->options;
    uint64_t rows = call->points.count, count = MIN(options->count, rows);
    if (options->method != BG_METHOD_STRATIFIED || !count)
        return false;
    job->layout =
        (record_layout){call->points.dimensions, options->importance || options->keep_count};
    return rows > BG_MAX_ROWS ||
           !bg_strata_fit_whole(job, MIN(rows, (count + 1) * (BG_MAX_STRATUM_POINTS + 64)),
                                (uint32_t)count);
}

static void sample(bg_job *job, void *argument) {
    const sample_call *call = argument;
    const bg_sample_options *options = &call->options;
    bg_source source;
    bg_job_stage(job, "quantise", 0.12);
    if (!job->team && needs_dividing(job, call))
        bg_source_open_divided(job, &call->points, options->seed, BG_USUAL_NUMBERING, &source);
    else
        bg_source_open_together(job, &call->points, options->seed,
                                bg_digest(options->count, options->keep, options->keep_count),
                                &source);
    bg_sample_rows(job, &source, options, true, call->indices, call->weights);
}

static bg_status check_call(const bg_points *points, const bg_sample_options *options,
                            bool needs_rows, sample_call *call, bg_error *error) {
    TRY(bg_points_check(points, &call->points, error));
    TRY(bg_sample_check(options, &call->options, error));
    if (!call->options.count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the number of samples must be at least 1");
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
    return bg_job_run_together(context, &flaw, bg_sample_work(call.points.count, &share), sample,
                               &call, error);
}
