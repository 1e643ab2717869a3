#include "spatial/cloud.h"

#include "core/parallel.h"
#include "device/context.h"
#include "random.h"
#include "record.h"

#include <inttypes.h>

enum { LOAD_BLOCK = 1 << 17 };

bg_status bg_count_usable(bg_context *context, const bg_points *points, uint64_t *usable,
                          bg_error *error) {
    if (!context || !usable)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "context or usable is NULL");
    bg_points checked;
    bg_status status = bg_points_check(points, &checked, error);
    if (status == BG_OK)
        *usable = bg_points_survey(&checked, context->options.threads).usable;
    return status;
}

void bg_source_open(bg_job *job, const bg_points *points, uint64_t seed, bg_source *source) {
    *source =
        (bg_source){.points = *points, .seed = seed, .tag_stream = random_stream(seed, RANDOM_TAG)};
    job->layout = (record_layout){points->dimensions, 0};
    if (points->count > BG_MAX_ROWS)
        bg_job_fail(job, BG_ERROR_DATA, "%" PRIu64 " rows are too many; the limit is %d",
                    points->count, BG_MAX_ROWS);
    if (!bg_job_ok(job))
        return;
    bg_survey survey = bg_points_survey(points, job->threads);
    source->usable = survey.usable;
    job->context->report.skipped = points->count - survey.usable;
    if (survey.usable)
        bg_frame_fit(&source->frame, points, &survey);
}

INLINE void write_record(record_layout layout, const bg_source *source, uint64_t row,
                         const double *point, u32 mass, u32 *restrict record) {
    EACH_AXIS (axis)
        record[axis] = bg_frame_map(&source->frame, axis, point[axis]);
    record[layout.dimensions] = random32(source->tag_stream, (u32)row);
    for (u32 word = layout.dimensions + 1; word < record_words(layout); word++)
        record[word] = mass;
}

typedef struct load_task {
    const bg_source *source;
    u64 stream, threshold; /* a row is loaded if its 32 random bits are below the threshold */
    u32 *block_starts;
    u32 *records; /* NULL while counting */
} load_task;

INLINE void load_rows(bg_points points, const load_task *task, uint64_t first, uint64_t end) {
    record_layout layout = {points.dimensions, 0};
    u32 *start = task->block_starts + first / LOAD_BLOCK, *records = task->records;
    u32 next = records ? *start : 0;
    for (uint64_t row = first; row < end; row++) {
        double point[BG_MAX_DIMENSIONS];
        if (task->threshold <= UINT32_MAX && random32(task->stream, (u32)row) >= task->threshold)
            continue;
        if (!bg_point_read(&points, row, point))
            continue;
        if (records)
            write_record(layout, task->source, row, point, 1, RECORD(records, next));
        next++;
    }
    if (!records)
        *start = next;
}

static void load_block(void *shared, uint64_t first, uint64_t end) {
    const load_task *task = shared;
    BG_WITH_CONSTANT_POINTS(&task->source->points, load_rows, task, first, end);
}

/* Finds where each block's records start, and returns their total. */
static u32 place_blocks(bg_job *job, load_task *task) {
    uint64_t rows = task->source->points.count;
    bool every_row = task->threshold > UINT32_MAX && task->source->usable == rows;
    if (!every_row)
        bg_parallel_for(job->threads, rows, LOAD_BLOCK, load_block, task);
    u32 total = 0;
    for (uint64_t first = 0; first < rows; first += LOAD_BLOCK) {
        u32 *start = task->block_starts + first / LOAD_BLOCK;
        u32 count = every_row ? (u32)MIN(rows - first, LOAD_BLOCK) : *start;
        *start = total;
        total += count;
    }
    return total;
}

bg_cloud bg_cloud_load(bg_job *job, const bg_source *source, double share) {
    uint64_t rows = source->points.count;
    load_task task = {.source = source,
                      .stream = random_stream(source->seed, RANDOM_THINNING),
                      .threshold = (u64)(MIN(share, 1) * 0x1p32),
                      .block_starts = bg_scratch_new(job, rows / LOAD_BLOCK + 1, sizeof(u32))};
    bg_cloud cloud = {.lightest = 1};
    if (!task.block_starts)
        return cloud;
    cloud.count = place_blocks(job, &task);
    cloud.records = bg_buffer_records(job, cloud.count);
    task.records = bg_buffer_map(job, cloud.records, true);
    if (task.records)
        bg_parallel_for(job->threads, rows, LOAD_BLOCK, load_block, &task);
    bg_buffer_unmap(job, cloud.records);
    bg_scratch_free(job, task.block_starts);
    return cloud;
}

bg_cloud bg_cloud_load_rows(bg_job *job, const bg_source *source, const uint64_t *rows,
                            uint32_t count) {
    record_layout layout = {source->points.dimensions, job->layout.weighted};
    bg_cloud cloud = {bg_buffer_records(job, count), count, 1};
    u32 *records = bg_buffer_map(job, cloud.records, true);
    for (uint32_t index = 0; records && index < count; index++) {
        double point[BG_MAX_DIMENSIONS];
        bg_point_read(&source->points, rows[index], point);
        write_record(layout, source, rows[index], point, 1, RECORD(records, index));
    }
    bg_buffer_unmap(job, cloud.records);
    return cloud;
}

bool bg_cloud_read_rows(bg_job *job, const bg_source *source, bg_buffer *records, uint32_t count,
                        uint64_t *rows) {
    record_layout layout = job->layout;
    const u32 *words = bg_buffer_map(job, records, false);
    for (uint32_t index = 0; words && index < count; index++)
        rows[index] =
            random32_counter(source->tag_stream, record_tag(layout, RECORD(words, index)));
    bg_buffer_unmap(job, records);
    return bg_job_ok(job);
}
