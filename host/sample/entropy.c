/* Importance from the entropy of the values near each point. */
#include "core/options.h"
#include "device/launch.h"
#include "sample/regions.h"
#include "sample/values.h"

#include "entropy.cl"

enum { DEFAULT_BINS = 32, DEFAULT_REGION_POINTS = 100, LEAST_REGION_POINTS = 8 };

typedef struct entropy_call {
    bg_points points;
    bg_values values;
    bg_entropy_options options;
    double *importance;
} entropy_call;

static bg_buffer *measure_regions(bg_job *job, const bg_source *source, const bg_regions *regions,
                                  const entropy_call *call) {
    entropy_job shape = {regions->tree.shape, source->tag_stream, (u32)call->options.bins, 0};
    bg_buffer *entropies = bg_buffer_zeros(job, regions->count, sizeof(float));
    bg_buffer *histograms = bg_buffer_new(job, regions->count, shape.bins * sizeof(u32));
    for (uint32_t column = 0; column < call->values.dimensions; column++) {
        bg_buffer *values = bg_values_load(job, source, &call->values, column);
        BG_LAUNCH(job, count_values, regions->count, 40.0 * regions->cloud.count / regions->count,
                  shape, regions->cloud.records, regions->starts, values, histograms);
        BG_LAUNCH(job, measure_entropy, regions->count, BG_COST_PER_SEARCH + 40 * shape.bins, shape,
                  regions->centres, regions->tree.boxes, regions->tree.leaves, histograms,
                  entropies);
        bg_buffer_free(job, values);
    }
    return entropies;
}

static void derive_importance(bg_job *job, void *argument) {
    const entropy_call *call = argument;
    bg_source source;
    bg_job_stage(job, "entropy", 1);
    bg_source_open(job, &call->points, call->options.seed, &source);
    if (!source.usable)
        bg_job_fail(job, BG_ERROR_DATA, "there are no usable rows");
    if (!bg_job_ok(job))
        return;
    uint64_t wanted =
        call->options.count ? call->options.count : source.usable / DEFAULT_REGION_POINTS;
    bg_regions regions =
        bg_regions_build(job, &source, MIN(wanted, source.usable / LEAST_REGION_POINTS));
    const float *entropies =
        bg_buffer_map(job, measure_regions(job, &source, &regions, call), false);
    const u32 *region_of_row = bg_buffer_map(job, regions.of_row, false);
    double *by_region = bg_scratch_new(job, regions.count, sizeof *by_region);
    if (!bg_job_ok(job))
        return;
    for (u32 region = 0; region < regions.count; region++)
        by_region[region] = fmin(exp2((double)entropies[region]) / (double)call->options.bins, 1);
    for (uint64_t row = 0; row < source.points.count; row++)
        call->importance[row] =
            bg_source_is_usable(&source, row) ? by_region[region_of_row[row]] : 0;
}

bg_status bg_entropy(bg_context *context, const bg_points *points, const bg_values *values,
                     const bg_entropy_options *options, double *importance, bg_error *error) {
    entropy_call call = {.importance = importance};
    if (bg_values_check(points, values, &call.points, &call.values, error) != BG_OK ||
        (options && !BG_COPY_OPTIONS(bg_entropy_options, bins, &call.options, options, error)))
        return BG_ERROR_ARGUMENT;
    call.options.bins = call.options.bins ? call.options.bins : DEFAULT_BINS;
    if (call.options.bins < 2 || call.options.bins > MAX_BINS)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the number of bins is from 2 to %d", MAX_BINS);
    if (!importance)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "importance is NULL");
    return bg_job_run(context, 1 + 400 * (double)points->count, derive_importance, &call, error);
}
