/* The default sampler: void-and-cluster (Rapp, Peters and Dachsbacher, "Void-and-Cluster Sampling
 * of Large Scattered Data and Trajectories") within k-d strata. docs/methods.md defines it. */
#include "core/options.h"
#include "sample/order.h"
#include "sample/strata.h"
#include "spatial/partition.h"

#include <inttypes.h>

extern const unsigned char bg_program_stratified[];

/* A cloud with more points a sample is first thinned at random. That bounds a work-item's loop,
 * and adds 1/64 of the error of random sampling. */
enum { MAX_STRATUM_POINTS = 4096 };

typedef struct sample_call {
    bg_points points;
    bg_sample_options options;
    uint64_t *indices;
    double *weights;
} sample_call;

static void choose_rows(bg_job *job, const bg_source *source, uint32_t count, uint64_t *rows) {
    double share = (double)count * MAX_STRATUM_POINTS / (double)source->usable;
    bg_cloud cloud = bg_cloud_load(job, source, share);
    bg_job_stage(job, "partition", 0.52);
    bg_buffer *starts = bg_partition(job, &cloud, count, source->seed);
    bg_buffer *samples = bg_place_samples(job, &cloud, starts, count, source->seed);
    bg_cloud_read_rows(job, source, samples, count, rows);
    bg_buffer_free(job, samples);
    bg_buffer_free(job, starts);
    bg_buffer_free(job, cloud.records);
}

static void sample(bg_job *job, void *argument) {
    const sample_call *call = argument;
    uint64_t count = call->options.count;
    bg_source source;
    job->program = bg_program_stratified;
    bg_job_stage(job, "quantise", 0.12);
    bg_source_open(job, &call->points, call->options.seed, &source);
    if (count > source.usable)
        bg_job_fail(job, BG_ERROR_DATA,
                    "cannot choose %" PRIu64 " samples from %" PRIu64 " usable rows", count,
                    source.usable);
    if (!bg_job_ok(job))
        return;
    choose_rows(job, &source, (uint32_t)count, call->indices);
    bg_job_stage(job, "order", 1);
    bg_order_progressively(job, &source, call->indices, (uint32_t)count);
    for (uint64_t index = 0; call->weights && index < count; index++)
        call->weights[index] = (double)source.usable / (double)count;
}

bg_status bg_sample(bg_context *context, const bg_points *points, const bg_sample_options *options,
                    uint64_t *indices, double *weights, bg_error *error) {
    sample_call call = {.indices = indices, .weights = weights};
    if (bg_points_check(points, &call.points, error) != BG_OK ||
        !BG_COPY_OPTIONS(bg_sample_options, seed, &call.options, options, error))
        return BG_ERROR_ARGUMENT;
    if (!call.options.count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the number of samples must be at least 1");
    if (!indices)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "indices is NULL");
    double count = (double)MIN(call.options.count, points->count);
    double work = 250 * fmin((double)points->count, count * MAX_STRATUM_POINTS) + 30000 * count;
    return bg_job_run(context, MAX(work, 1), sample, &call, error);
}
