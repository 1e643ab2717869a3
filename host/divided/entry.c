/* The default sampler's entry points, which choose whether to divide the work. */
#include "core/options.h"
#include "divided/divided.h"
#include "sample/sample.h"
#include "sample/strata.h"

typedef struct sample_call {
    bg_points points;
    bg_sample_options options;
    uint64_t *indices;
    double *weights;
    bg_error flaw; /* of the arguments, which a team must learn of */
} sample_call;

/* Thinning leaves at most a few more than it aims for. */
static bool needs_dividing(bg_job *job, const sample_call *call) {
    const bg_sample_options *options = &call->options;
    uint64_t rows = call->points.count, count = MIN(options->count, rows);
    if (options->method != BG_METHOD_STRATIFIED || options->keep_count || !count)
        return false;
    job->layout = (record_layout){call->points.dimensions, options->importance != NULL};
    return rows > BG_MAX_ROWS ||
           !bg_strata_fit_whole(job, MIN(rows, (count + 1) * (BG_MAX_STRATUM_POINTS + 64)),
                                (uint32_t)count);
}

static void sample(bg_job *job, void *argument) {
    const sample_call *call = argument;
    bg_job_stage(job, "quantise", 0.12);
    if (needs_dividing(job, call)) {
        bg_sample_divided(job, &call->points, &call->options, BG_USUAL_NUMBERING, call->indices,
                          call->weights);
        return;
    }
    bg_source source;
    bg_source_open(job, &call->points, call->options.seed, &source);
    bg_sample_rows(job, &source, &call->options, true, call->indices, call->weights);
}

static bg_status check_call(const bg_points *points, const bg_sample_options *options,
                            bool gets_rows, sample_call *call, bg_error *error) {
    TRY(bg_points_check(points, &call->points, error));
    TRY(bg_sample_check(options, &call->options, error));
    if (!call->options.count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the number of samples must be at least 1");
    return call->indices || !gets_rows ? BG_OK
                                       : BG_FAIL(error, BG_ERROR_ARGUMENT, "indices is NULL");
}

bg_status bg_sample(bg_context *context, const bg_points *points, const bg_sample_options *options,
                    uint64_t *indices, double *weights, bg_error *error) {
    sample_call call = {.indices = indices, .weights = weights};
    TRY(check_call(points, options, true, &call, error));
    return bg_job_run(context, bg_sample_work(points->count, &call.options), sample, &call, error);
}

static void sample_together(bg_job *job, void *argument) {
    const sample_call *call = argument;
    const bg_sample_options *options = &call->options;
    if (call->flaw.status != BG_OK)
        bg_job_fail(job, call->flaw.status, "%s", call->flaw.message);
    if (options->method != BG_METHOD_STRATIFIED || options->keep_count)
        bg_job_fail(job, BG_ERROR_ARGUMENT,
                    "a team has only the default method, and keeps no rows");
    uint64_t axes = call->points.dimensions;
    uint64_t most[] = {options->count, options->seed, axes, ~options->count, ~options->seed, ~axes};
    bg_team_reduce(job, most, 6, BG_REDUCE_MAX);
    if (most[0] != ~most[3] || most[1] != ~most[4] || most[2] != ~most[5])
        bg_job_fail(job, BG_ERROR_ARGUMENT,
                    "the members differ in their count, seed or dimensions");
    bg_job_stage(job, "quantise", 0.12);
    if (bg_job_ok(job))
        bg_sample_divided(job, &call->points, options, BG_USUAL_NUMBERING, call->indices,
                          call->weights);
}

bg_status bg_sample_together(bg_context *context, const bg_team *team, const bg_points *points,
                             const bg_sample_options *options, uint64_t *indices, double *weights,
                             bg_error *error) {
    bg_team own;
    if (!BG_COPY_OPTIONS(bg_team, exchange, &own, team, error))
        return BG_ERROR_ARGUMENT;
    if (own.rank >= own.member_count || !own.reduce || !own.exchange)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "a team needs both functions, and a rank below its count");
    sample_call call = {.indices = indices, .weights = weights};
    check_call(points, options, own.rank == 0, &call, &call.flaw);
    bg_sample_options share = {.count = call.options.count / own.member_count + 1};
    return bg_job_run_together(context, &own, bg_sample_work(call.points.count, &share),
                               sample_together, &call, error);
}
