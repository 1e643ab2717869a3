#include "library/spatial/cloud.h"

#include "library/jobs/team.h"
#include "library/spatial/feed.h"

enum { LOAD_BLOCK = 1 << 10, COST_PER_ROW = 20, COST_PER_SCATTERED_ROW = 200 };

typedef struct load_task {
    bg_feed feed;
    uint64_t *starts; /* of each block's records */
    u32 *records;     /* NULL while counting */
} load_task;

static void load_blocks(void *shared, uint64_t first, uint64_t end) {
    const load_task *task = shared;
    record_layout layout = task->feed.layout;
    u32 counted[LOAD_BLOCK * MAX_RECORD_WORDS];
    for (uint64_t block = first; block < end; block++) {
        uint64_t row = block * LOAD_BLOCK, last = MIN(row + LOAD_BLOCK, task->feed.rows);
        if (task->records)
            bg_feed_read(&task->feed, row, last, RECORD(task->records, task->starts[block]));
        else if (bg_feed_is_whole(&task->feed))
            task->starts[block + 1] = last - row;
        else
            task->starts[block + 1] = bg_feed_read(&task->feed, row, last, counted);
        bg_pager_pass(bg_feed_pager(&task->feed), row);
    }
}

bg_cloud bg_cloud_load(bg_job *job, const bg_framed *source, double share, const double *chances) {
    uint64_t blocks = (source->points.count + LOAD_BLOCK - 1) / LOAD_BLOCK;
    load_task task = {bg_feed_rows(job, source, share, chances),
                      bg_scratch_zeros(job, blocks + 1, sizeof *task.starts), NULL};
    if (!task.starts)
        return (bg_cloud){0};
    bg_job_share(job, blocks, COST_PER_ROW * LOAD_BLOCK, load_blocks, &task);
    for (uint64_t block = 0; block < blocks; block++)
        task.starts[block + 1] += task.starts[block];
    bg_cloud cloud = {bg_buffer_records(job, task.starts[blocks]), (uint32_t)task.starts[blocks]};
    task.records = bg_buffer_map(job, cloud.records, true);
    bg_job_share(job, blocks, COST_PER_ROW * LOAD_BLOCK, load_blocks, &task);
    bg_buffer_unmap(job, cloud.records);
    bg_scratch_free(job, task.starts);
    return cloud;
}

typedef struct list_task {
    const bg_framed *source;
    record_layout layout;
    const uint64_t *rows;
    u32 *records;
} list_task;

static void load_listed(void *shared, uint64_t first, uint64_t end) {
    const list_task *task = shared;
    record_layout layout = task->layout;
    for (uint64_t index = first; index < end; index++) {
        uint64_t row = task->rows[index];
        if (!bg_framed_owns(task->source, &row))
            continue;
        bg_framed_write_records(task->source, layout, &row, 1, RECORD(task->records, index));
        RECORD(task->records, index)[layout.dimensions] = (u32)index;
    }
}

bg_cloud bg_cloud_load_listed(bg_job *job, const bg_framed *source, const uint64_t *rows,
                              uint32_t count) {
    list_task task = {source, job->layout, rows, bg_scratch_zeros(job, count, bg_record_size(job))};
    bg_job_share(job, count, COST_PER_SCATTERED_ROW, load_listed, &task);
    bg_team_add(job, task.records, count * bg_record_size(job));
    bg_cloud cloud = {bg_buffer_from(job, task.records, count, bg_record_size(job)), count};
    bg_scratch_free(job, task.records);
    return cloud;
}
