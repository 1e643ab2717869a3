#include "spatial/cloud.h"

#include "core/parallel.h"
#include "device/context.h"
#include "device/team.h"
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

void bg_check_row_count(bg_job *job, uint64_t rows) {
    if (rows > BG_MAX_ROWS)
        bg_job_fail(job, BG_ERROR_DATA, "%" PRIu64 " rows are too many; the limit is %d", rows,
                    BG_MAX_ROWS);
}

void bg_source_open(bg_job *job, const bg_points *points, uint64_t seed, bg_source *source) {
    *source = (bg_source){.points = *points,
                          .all_rows = points->count,
                          .seed = seed,
                          .tag_stream = random_stream(seed, RANDOM_TAG)};
    job->layout = (record_layout){points->dimensions, 0};
    bg_check_row_count(job, points->count);
    if (!bg_job_ok(job))
        return;
    bg_survey survey = bg_points_survey(points, job->threads);
    source->survey = survey;
    source->usable = survey.usable;
    job->context->report.skipped = points->count - survey.usable;
    if (survey.usable)
        bg_frame_fit(&source->frame, points, &survey);
}

void bg_source_check_rows(bg_job *job, const bg_source *source, const uint64_t *rows,
                          uint64_t count, const char *role) {
    bool *seen = bg_scratch_zeros(job, source->points.count, sizeof *seen);
    for (uint64_t index = 0; index < count && bg_job_ok(job); index++) {
        uint64_t row = rows[index];
        if (!bg_source_owns(source, &row) && rows[index] < source->all_rows)
            continue;
        const char *problem = rows[index] >= source->all_rows ? "does not exist"
                              : !bg_source_is_usable(source, row)
                                  ? "has a coordinate that is not finite"
                              : seen[row] ? "is listed twice"
                                          : NULL;
        if (problem)
            bg_job_fail(job, BG_ERROR_DATA, "row %" PRIu64 ", which is %s, %s", rows[index], role,
                        problem);
        else
            seen[row] = true;
    }
    bg_scratch_free(job, seen);
}

INLINE void write_record(record_layout layout, const bg_source *source, uint64_t row,
                         const double *point, u32 mass, u32 *restrict record) {
    EACH_AXIS (axis)
        record[axis] = bg_frame_map(&source->frame, axis, point[axis]);
    record[layout.dimensions] = random32(source->tag_stream, (u32)(source->first_row + row));
    for (u32 word = layout.dimensions + 1; word < record_words(layout); word++)
        record[word] = mass;
}

typedef struct block_tally {
    u64 start, mass;
    u32 count, least_mass;
} block_tally;

typedef struct load_task {
    const bg_source *source;
    const double *chances;
    u32 weighted, words;
    u64 stream, threshold; /* a row is loaded if its 32 random bits are below the threshold */
    block_tally *blocks;
    u32 *records; /* NULL while counting */
} load_task;

/* Each run of 2^32 rows has a stream of its own. */
INLINE u32 thinning_bits(const load_task *task, uint64_t row) {
    row += task->source->first_row;
    return random32(task->stream ^ mix64(row >> 32), (u32)row);
}

/* Zero for a row that is left out. */
INLINE u32 row_mass(record_layout layout, const load_task *task, uint64_t row) {
    if (task->threshold <= UINT32_MAX && thinning_bits(task, row) >= task->threshold)
        return 0;
    if (!layout.weighted)
        return !task->chances || task->chances[row] > 0;
    double chance = task->chances[row];
    if (chance * BG_MAX_STRATUM_POINTS >= 1)
        return chance < 1 ? (u32)(chance * SAMPLE_MASS) : 0;
    bool survives = thinning_bits(task, row) < chance * BG_MAX_STRATUM_POINTS * 0x1p32;
    return survives ? SAMPLE_MASS / BG_MAX_STRATUM_POINTS : 0;
}

INLINE void load_rows(bg_points points, u32 weighted, load_task task, uint64_t first,
                      uint64_t end) {
    record_layout layout = {points.dimensions, weighted};
    block_tally tally = {.start = task.blocks[first / LOAD_BLOCK].start, .least_mass = ~0U};
    for (uint64_t row = first; row < end; row++) {
        double point[BG_MAX_DIMENSIONS];
        u32 mass = row_mass(layout, &task, row);
        if (!mass || !bg_point_read(&points, row, point))
            continue;
        if (task.records) {
            u32 *record = task.records + (tally.start + tally.count) * task.words;
            record[task.words - 1] = (u32)((task.source->first_row + row) >> 32);
            write_record(layout, task.source, row, point, mass, record);
        }
        tally.count++;
        tally.mass += weighted ? mass : 0;
        tally.least_mass = weighted ? MIN(tally.least_mass, mass) : 1;
    }
    task.blocks[first / LOAD_BLOCK] = tally;
}

static void load_block(void *shared, uint64_t first, uint64_t end) {
    const load_task *task = shared;
    if (task->weighted)
        BG_WITH_CONSTANT_POINTS(&task->source->points, load_rows, 1, *task, first, end);
    else
        BG_WITH_CONSTANT_POINTS(&task->source->points, load_rows, 0, *task, first, end);
}

/* Finds where each block's records start, and how many and how light they are. */
static bg_load place_blocks(bg_job *job, load_task *task) {
    uint64_t rows = task->source->points.count;
    bool every_row = task->threshold > UINT32_MAX && !task->chances && task->source->usable == rows;
    if (!every_row)
        bg_parallel_for(job->threads, rows, LOAD_BLOCK, load_block, task);
    bg_load total = {.words = task->words, .least_mass = ~0U};
    for (uint64_t first = 0; first < rows; first += LOAD_BLOCK) {
        block_tally *block = task->blocks + first / LOAD_BLOCK;
        block->start = total.count;
        total.count += every_row ? MIN(rows - first, LOAD_BLOCK) : block->count;
        total.mass += block->mass;
        total.least_mass = MIN(total.least_mass, block->least_mass);
    }
    return total;
}

double bg_lightest(bg_load all) {
    return all.mass ? (double)all.least_mass * (double)all.count / (double)all.mass : 1;
}

static load_task plan_load(bg_job *job, const bg_source *source, double share,
                           const double *chances) {
    return (load_task){.source = source,
                       .chances = chances,
                       .weighted = job->layout.weighted,
                       .words = record_words(job->layout),
                       .stream = random_stream(source->seed, RANDOM_THINNING),
                       .threshold = (u64)(MIN(share, 1) * 0x1p32),
                       .blocks = bg_scratch_zeros(job, source->points.count / LOAD_BLOCK + 1,
                                                  sizeof(block_tally))};
}

static void finish_load(bg_job *job, load_task *task) {
    if (task->records)
        bg_parallel_for(job->threads, task->source->points.count, LOAD_BLOCK, load_block, task);
    bg_scratch_free(job, task->blocks);
}

bg_cloud bg_cloud_load(bg_job *job, const bg_source *source, double share, const double *chances) {
    load_task task = plan_load(job, source, share, chances);
    if (!task.blocks)
        return (bg_cloud){.lightest = 1};
    bg_load all = place_blocks(job, &task);
    bg_cloud cloud = {bg_buffer_records(job, all.count), (uint32_t)all.count, bg_lightest(all)};
    task.records = bg_buffer_map(job, cloud.records, true);
    finish_load(job, &task);
    bg_buffer_unmap(job, cloud.records);
    return cloud;
}

bg_load bg_load_on_host(bg_job *job, const bg_source *source, double share, const double *chances,
                        bool is_wide) {
    load_task task = plan_load(job, source, share, chances);
    if (!task.blocks)
        return (bg_load){0};
    task.words += is_wide;
    bg_load all = place_blocks(job, &task);
    task.records = all.records = bg_scratch_new(job, all.count, task.words * sizeof(u32));
    finish_load(job, &task);
    return all;
}

void bg_check_thinning(bg_job *job, uint64_t left, uint32_t needed) {
    if (left < needed)
        bg_job_fail(job, BG_ERROR_DATA, "too few rows were left after thinning; try another seed");
}

void bg_source_write_records(const bg_source *source, record_layout layout, const uint64_t *rows,
                             uint32_t count, u32 *records) {
    layout.dimensions = source->points.dimensions;
    for (uint32_t index = 0; index < count; index++) {
        double point[BG_MAX_DIMENSIONS];
        bg_point_read(&source->points, rows[index], point);
        write_record(layout, source, rows[index], point, 1, RECORD(records, index));
    }
}

static bg_buffer *load_rows_together(bg_job *job, const bg_source *source, const uint64_t *rows,
                                     uint32_t count) {
    record_layout layout = job->layout;
    u32 *records = bg_scratch_zeros(job, count, bg_record_size(job));
    for (uint32_t index = 0; records && index < count; index++) {
        uint64_t row = rows[index];
        if (bg_source_owns(source, &row))
            bg_source_write_records(source, layout, &row, 1, RECORD(records, index));
    }
    bg_team_add(job, records, count * bg_record_size(job));
    return bg_buffer_lend(job, records, count, bg_record_size(job), true);
}

bg_cloud bg_cloud_load_rows(bg_job *job, const bg_source *source, const uint64_t *rows,
                            uint32_t count) {
    if (job->team)
        return (bg_cloud){load_rows_together(job, source, rows, count), count, 1};
    bg_cloud cloud = {bg_buffer_records(job, count), count, 1};
    u32 *records = bg_buffer_map(job, cloud.records, true);
    if (records)
        bg_source_write_records(source, job->layout, rows, count, records);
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
