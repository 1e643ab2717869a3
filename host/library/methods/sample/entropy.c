/* Importance from the entropy of the values near each point. */
#include "library/core/elementary.h"
#include "library/core/options.h"
#include "library/jobs/launch.h"
#include "library/jobs/run.h"
#include "library/jobs/team.h"
#include "library/methods/sample/regions.h"
#include "library/methods/sample/values.h"

#include "kernels/methods/sample/entropy.cl"

enum { DEFAULT_BINS = 32, DEFAULT_REGION_POINTS = 100, LEAST_REGION_POINTS = 8, ROWS_AHEAD = 16 };

typedef struct entropy_call {
    bg_points points;
    bg_values values;
    bg_entropy_options options;
    double *importance;
} entropy_call;

typedef struct counting {
    const bg_column *column;
    const u32 *region_of_row;
    u32 bins, *counts;
} counting;

static void count_rows(void *shared, uint64_t first, uint64_t end) {
    const counting *self = shared;
    for (uint64_t row = first; row < end; row++) {
        u32 word = bg_column_word(self->column, row);
        if (row + ROWS_AHEAD < end)
            PREFETCH(self->counts + (size_t)self->region_of_row[row + ROWS_AHEAD] * self->bins);
        if (word != MISSING_VALUE)
            ATOMIC_ADD(self->counts + (size_t)self->region_of_row[row] * self->bins +
                           value_bin(word, self->bins),
                       1);
    }
}

/* A region's rows may be any members', so all count their own and add up. */
static void count_values(bg_job *job, const bg_column *column, const bg_regions *regions, u32 bins,
                         bg_buffer *histograms) {
    size_t bytes = (size_t)regions->count * bins * sizeof(u32);
    u32 *counts = bg_buffer_map(job, histograms, true);
    if (!counts)
        return;
    memset(counts, 0, bytes);
    bg_job_share(job, column->values->count, 50, count_rows,
                 &(counting){column, regions->of_row, bins, counts});
    bg_team_add(job, counts, bytes);
    bg_buffer_unmap(job, histograms);
}

/* Each member measures an equal share of the regions. */
static const float *measure_regions(bg_job *job, const bg_framed *source, const bg_regions *regions,
                                    const entropy_call *call) {
    u64 count = regions->count, rank = bg_team_rank(job);
    u32 first = (u32)(count * rank / bg_team_size(job)),
        end = (u32)(count * (rank + 1) / bg_team_size(job));
    entropy_job shape = {regions->tree.shape, (u32)call->options.bins, first};
    float *found = bg_scratch_zeros(job, count, sizeof *found);
    bg_buffer *entropies = bg_buffer_lend(job, found, count, sizeof *found, true);
    bg_buffer *histograms = bg_buffer_new(job, count, shape.bins * sizeof(u32));
    for (uint32_t number = 0; number < call->values.dimensions; number++) {
        bg_column column = bg_column_fit(job, source, &call->values, number);
        count_values(job, &column, regions, shape.bins, histograms);
        BG_LAUNCH(job, measure_entropy, end - first, BG_COST_PER_SEARCH + 40 * shape.bins, shape,
                  regions->centres, regions->tree.boxes, regions->tree.leaves, histograms,
                  entropies);
    }
    bg_buffer_return(job, entropies, found);
    bg_team_add(job, found, count * sizeof *found);
    return found;
}

static void derive_importance(bg_job *job, void *argument) {
    const entropy_call *call = argument;
    bg_framed source;
    bg_job_stage(job, "entropy", 1);
    uint64_t digest = bg_digest(call->options.count,
                                (uint64_t[]){call->options.bins, call->values.dimensions}, 2);
    bg_framed_open_together(job, &call->points, call->options.seed, digest, &source);
    uint64_t usable = source.survey.usable;
    if (!usable)
        bg_job_fail(job, BG_ERROR_DATA, "there are no usable rows");
    if (!bg_job_ok(job))
        return;
    uint64_t wanted = call->options.count ? call->options.count : usable / DEFAULT_REGION_POINTS;
    bg_regions regions = bg_regions_build(job, &source, MIN(wanted, usable / LEAST_REGION_POINTS),
                                          (call->options.bins + 1) * sizeof(u32), 0);
    const float *entropies = measure_regions(job, &source, &regions, call);
    double *by_region = bg_scratch_new(job, regions.count, sizeof *by_region);
    if (!bg_job_ok(job))
        return;
    for (u32 region = 0; region < regions.count; region++)
        by_region[region] =
            fmin(bg_exp2((double)entropies[region]) / (double)call->options.bins, 1);
    for (uint64_t row = 0; row < source.points.count; row++) {
        call->importance[row] =
            bg_framed_is_usable(&source, row) ? by_region[regions.of_row[row]] : 0;
        bg_pager_pass(job->pager, row);
    }
}

static bg_status check_call(const bg_points *points, const bg_values *values,
                            const bg_entropy_options *options, entropy_call *call,
                            bg_error *error) {
    TRY(bg_values_check(points, values, &call->points, &call->values, error));
    if (options && !BG_COPY_OPTIONS(bg_entropy_options, bins, &call->options, options, error))
        return BG_ERROR_ARGUMENT;
    call->options.bins = call->options.bins ? call->options.bins : DEFAULT_BINS;
    if (call->options.bins < 2 || call->options.bins > MAX_BINS)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the number of bins is from 2 to %d", MAX_BINS);
    return call->importance || !points->count
               ? BG_OK
               : BG_FAIL(error, BG_ERROR_ARGUMENT, "importance is NULL");
}

bg_status bg_entropy(bg_context *context, const bg_points *points, const bg_values *values,
                     const bg_entropy_options *options, double *importance, bg_error *error) {
    entropy_call call = {.importance = importance};
    bg_error flaw = {0};
    check_call(points, values, options, &call, &flaw);
    return bg_job_run_together(context, &flaw, 1 + 400 * (double)call.points.count,
                               derive_importance, &call, error);
}
