/* The entry point of both samplers. */
#include "device/context.h"
#include "sample/sample.h"

typedef struct sample_call {
    bg_points points;
    bg_sample_options options;
    uint64_t *indices;
    double *weights;
} sample_call;

static void sample(bg_job *job, void *argument) {
    const sample_call *call = argument;
    const bg_sample_options *options = &call->options;
    bg_source source;
    bg_job_stage(job, "quantise", 0.05);
    uint64_t digest = bg_digest(options->count, (uint64_t[]){options->effort, options->order}, 2);
    bg_source_open_together(job, &call->points, options->seed,
                            bg_digest(digest, options->keep, options->keep_count), &source);
    bg_sample_rows(job, &source, options, call->indices, call->weights);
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
