/* The default sampler on rows that a callback gives. See docs/large-data.md. */
#include "library/core/options.h"
#include "library/core/sample_needs.h"
#include "library/jobs/run.h"
#include "library/methods/sample/sample.h"
#include "library/system/available_memory.h"
#include "library/system/temp_file.h"

#include <inttypes.h>

enum { MOST_BLOCK_ROWS = 1 << 19, LEAST_BLOCK_ROWS = 512 };
static const double MOST_WORKING_BYTES = 512 << 20;

typedef struct stream_call {
    bg_stream stream;
    bg_points points; /* without their data */
    bg_sample_options options;
    bool needs_disk;
    bg_disk disk;
    uint64_t *indices;
    double *weights;
} stream_call;

/* Reads all rows into memory, or through a block of it to the disk, and surveys them on the way. */
static bg_survey take_rows(bg_job *job, const stream_call *call, bg_points *points,
                           const double **all_importance) {
    const bg_stream *stream = &call->stream;
    const bg_disk *disk = job->disk;
    size_t size = (size_t)points->stride;
    uint64_t block =
        disk ? MAX(MIN(disk->working_bytes / 4 / size, MOST_BLOCK_ROWS), LEAST_BLOCK_ROWS)
             : MOST_BLOCK_ROWS;
    uint64_t held = disk ? block : stream->count;
    char *values = bg_scratch_new(job, held, size);
    double *importance =
        stream->has_importance ? bg_scratch_new(job, held, sizeof *importance) : NULL;
    bg_survey survey = bg_empty_survey();
    for (uint64_t first = 0; first < stream->count && bg_job_ok(job); first += block) {
        uint64_t place = disk ? 0 : first;
        bg_points own = *points;
        own.data = values + place * size;
        own.count = MIN(block, stream->count - first);
        if (stream->read(stream->user, first, own.count, values + place * size,
                         importance ? importance + place : NULL)) {
            bg_job_fail(job, BG_ERROR_DATA, "the rows from %" PRIu64 " on could not be read",
                        first);
            break;
        }
        bg_survey part = bg_points_survey(&own, job->threads);
        bg_survey_merge(&survey, &part);
        if (disk)
            bg_disk_write(job, disk->points.file, first * size, values, own.count * size);
        if (disk && importance)
            bg_disk_write(job, disk->importance.file, first * sizeof *importance, importance,
                          own.count * sizeof *importance);
        bg_job_progress(job, (double)(first + own.count) / (double)stream->count);
    }
    points->data = disk ? disk->points.values : values;
    *all_importance = disk ? (const double *)(void *)disk->importance.values : importance;
    if (disk) {
        bg_scratch_free(job, importance);
        bg_scratch_free(job, values);
    }
    return survey;
}

static void sample_stream(bg_job *job, void *argument) {
    stream_call *call = argument;
    bg_points points = call->points;
    bg_sample_options options = call->options;
    bg_framed source;
    bg_job_stage(job, "stream", 0.12);
    if (call->needs_disk)
        bg_disk_open(job, &call->disk);
    bg_survey survey = take_rows(job, call, &points, &options.importance);
    bg_framed_open_surveyed(job, &points, &survey, options.seed, bg_sample_digest(&options),
                            &source);
    bg_framed_wrap(job, options.periodic_box, &source);
    bg_sample_rows(job, &source, &options, call->indices, call->weights);
    bg_disk_close(job);
}

static bg_status check_call(const bg_stream *stream, const bg_sample_options *options,
                            bool needs_rows, stream_call *call, bg_error *error) {
    if (!BG_COPY_OPTIONS(bg_stream, temp_folder, &call->stream, stream, error))
        return BG_ERROR_ARGUMENT;
    bg_points empty = {NULL, call->stream.type, 0, call->stream.dimensions, 0, 0};
    TRY(bg_points_check(&empty, &call->points, error));
    call->points.count = call->stream.count;
    TRY(bg_sample_check(options, call->points.dimensions, &call->options, error));
    if (!call->stream.read || (needs_rows && !call->indices))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "read or indices is NULL");
    if (!call->options.count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the number of samples must be at least 1");
    if (call->options.method != BG_METHOD_STRATIFIED || call->options.importance ||
        call->options.keep_count)
        return BG_FAIL(
            error, BG_ERROR_ARGUMENT,
            "a stream takes the default method, no kept rows, and its importance from `read`");
    return BG_OK;
}

/* `samples` are the member's share. */
static bg_status plan(stream_call *call, uint64_t samples, bg_error *error) {
    const bg_stream *stream = &call->stream;
    bg_sample_needs needs =
        bg_estimate_sample(&call->points, stream->has_importance, samples, call->options.effort);
    double memory = (double)(stream->memory ? stream->memory : bg_available_memory());
    double chances = stream->has_importance ? (double)stream->count * sizeof(double) : 0;
    call->needs_disk =
        stream->count && needs.points + chances + needs.records + needs.least > memory;
    if (!call->needs_disk)
        return BG_OK;
    if (needs.least > memory)
        return BG_FAIL(
            error, BG_ERROR_MEMORY,
            "%" PRIu64
            " samples need about %s of memory, and there are %s; take fewer, or a lower effort",
            samples, bg_print_size(needs.least).text, bg_print_size(memory).text);
    call->disk =
        (bg_disk){.folder = stream->temp_folder ? stream->temp_folder : bg_temp_folder("/var/tmp"),
                  .rows = stream->count,
                  .working_bytes = (uint64_t)fmin(memory - needs.strata, MOST_WORKING_BYTES),
                  .points.row_bytes = (size_t)call->points.stride,
                  .importance.row_bytes = stream->has_importance ? sizeof(double) : 0};
    return bg_check_disk(call->disk.folder, needs.points + needs.records, error);
}

bg_status bg_sample_stream(bg_context *context, const bg_stream *stream,
                           const bg_sample_options *options, uint64_t *indices, double *weights,
                           bg_error *error) {
    stream_call call = {.indices = indices, .weights = weights};
    bg_team team = context ? context->team : (bg_team){0};
    bg_error flaw = {0};
    check_call(stream, options, team.rank == 0, &call, &flaw);
    bg_sample_options share = call.options;
    share.count = share.count / MAX(team.member_count, 1);
    if (flaw.status == BG_OK)
        plan(&call, share.count, &flaw);
    return bg_job_run_together(context, &flaw, bg_sample_work(call.points.count, &share),
                               sample_stream, &call, error);
}
