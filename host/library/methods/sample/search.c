/* The search for a small sample whose mean local error is within a limit. */
#include "library/core/elementary.h"
#include "library/core/sort.h"
#include "library/jobs/run.h"
#include "library/jobs/team.h"
#include "library/methods/sample/local_error.h"
#include "library/methods/sample/sample.h"
#include "library/methods/sample/values.h"

#include <inttypes.h>

/* The count grows by at most GROWTH a trial. The search ends when one passes that is close to one
 * that fails. From SMOOTH_COUNT on, the error varies little by chance and a trial is dear, so it is
 * enough to be near one that is predicted to fail. */
enum { FIRST_COUNT = 64, GROWTH = 16, TRUSTED_TRIALS = 8, SMOOTH_COUNT = 1 << 15 };
static const double CLOSE_ENOUGH = 1.03, NEAR_ENOUGH = 1.1;

/* An estimate that is this near the limit is measured in full. So is the count that is returned. */
static const double DOUBT_BELOW = 0.05, DOUBT_ABOVE = 0.005;

typedef struct search_call {
    bg_points points;
    bg_values values;
    bg_sample_options options;
    double max_error;
    uint64_t count;
} search_call;

typedef struct trial {
    uint64_t count;
    bg_mean_error error;
} trial;

static trial try_count(bg_job *job, const bg_framed *source, const search_call *call,
                       uint64_t count, bool may_estimate) {
    uint64_t scope = bg_scope_open(job);
    uint64_t *rows = bg_scratch_new(job, count, sizeof *rows);
    double *weights = bg_scratch_new(job, count, sizeof *weights);
    bg_sample_options options = call->options;
    options.count = count;
    options.order = BG_ORDER_INPUT;
    const double window[] = {call->max_error * (1 - DOUBT_BELOW),
                             call->max_error * (1 + DOUBT_ABOVE)};
    job->muted++;
    bg_sample_rows(job, source, &options, rows, weights);
    trial done = {count,
                  bg_mean_local_error(job, source, &call->values, (bg_subset){rows, weights, count},
                                      may_estimate ? window : NULL)};
    job->muted--;
    bg_scope_close(job, scope);
    return done;
}

/* The rows that can be samples. */
static uint64_t count_eligible(bg_job *job, const bg_framed *source,
                               const bg_sample_options *options) {
    uint64_t eligible = source->survey.usable, is_uneven = options->importance != NULL;
    if (bg_team_reduce(job, &is_uneven, 1, BG_REDUCE_MAX) && is_uneven)
        bg_scratch_free(job, bg_sample_read_importance(job, source, options, &eligible));
    if (!eligible)
        bg_job_fail(job, BG_ERROR_DATA, "no row is usable and has a positive importance");
    return eligible;
}

/* The error falls about as a power of the count. Returns the count at which the line through two
 * trials meets the limit, or infinity if it does not fall. */
static double predict_count(trial before, trial last, double limit) {
    double slope = bg_log(last.error.value / before.error.value) /
                   bg_log((double)last.count / (double)before.count);
    return slope < 0 && isfinite(slope)
               ? (double)last.count * bg_pow(limit / last.error.value, 1 / slope)
               : INFINITY;
}

/* Aims a little above the prediction. If that leaves the bracket, or trials have gone on for long,
 * it takes the bracket's middle. */
static uint64_t next_count(double predicted, uint64_t failing, uint64_t passing, uint64_t most,
                           bool bisects) {
    double margin = sqrt(predicted < SMOOTH_COUNT ? CLOSE_ENOUGH : NEAR_ENOUGH),
           aim = predicted * margin;
    if (!passing)
        aim = fmin(fmax(aim, (bisects ? 2 : margin) * (double)failing), GROWTH * (double)failing);
    else if (bisects || !(aim > (double)failing && aim < (double)passing))
        aim = sqrt((double)passing * (double)failing);
    return MIN(MAX((uint64_t)aim, failing + 1), passing ? passing - 1 : most);
}

static void search_count(bg_job *job, void *argument) {
    search_call *call = argument;
    bg_framed source;
    bg_job_stage(job, "search", 1);
    uint64_t digest = bg_digest(bg_double_key(call->max_error),
                                (uint64_t[]){call->values.dimensions, call->options.effort}, 2);
    bg_framed_open_together(job, &call->points, call->options.seed,
                            bg_digest(digest, call->options.keep, call->options.keep_count),
                            &source);
    bg_framed_wrap(job, call->options.periodic_box, &source);
    uint64_t most = count_eligible(job, &source, &call->options);
    uint64_t failing = MAX(call->options.keep_count, 1) - 1, passing = 0;
    uint64_t count = MIN(MAX(FIRST_COUNT, failing + 1), most);
    trial before = {0, {NAN, false}};
    bool is_sure = false;
    for (int number = 0; bg_job_ok(job); number++) {
        bg_job_progress(job, number / (number + 4.0));
        trial last = try_count(job, &source, call, count, count != passing && count != most);
        if (last.error.value <= call->max_error) {
            passing = count;
            is_sure = !last.error.is_estimate;
        } else {
            passing = passing == count ? 0 : passing;
            failing = count;
        }
        if (failing == most)
            bg_job_fail(job, BG_ERROR_DATA,
                        "even all %" PRIu64 " rows that can be chosen have a mean error of %g",
                        most, last.error.value);
        double predicted = predict_count(before, last, call->max_error);
        bool is_near = passing == count && count >= SMOOTH_COUNT && predicted <= (double)count &&
                       (double)count <= NEAR_ENOUGH * fmax(predicted, (double)failing);
        bool is_close =
            is_near || (passing && (double)passing <= CLOSE_ENOUGH * (double)failing + 1);
        if (is_close && is_sure)
            break;
        count = is_close ? passing
                         : next_count(predicted, failing, passing, most, number >= TRUSTED_TRIALS);
        before = count == last.count ? before : last;
    }
    call->count = passing;
}

bg_status bg_count_for_error(bg_context *context, const bg_points *points, const bg_values *values,
                             const bg_sample_options *options, double max_error, uint64_t *count,
                             bg_error *error) {
    search_call call = {.max_error = max_error};
    bg_error flaw = {0};
    if (bg_values_check(points, values, &call.points, &call.values, &flaw) == BG_OK &&
        bg_sample_check(options, call.points.dimensions, &call.options, &flaw) == BG_OK &&
        (!(max_error > 0) || !count))
        bg_set_error(&flaw, BG_ERROR_ARGUMENT,
                     count ? "max_error must be positive" : "count is NULL");
    bg_status status = bg_job_run_together(context, &flaw, 1 + 5000 * (double)call.points.count,
                                           search_count, &call, error);
    if (flaw.status == BG_OK && count)
        *count = call.count;
    return status;
}
