#include "sample/regions.h"

#include "device/launch.h"
#include "divided/divided.h"
#include "sample/strata.h"
#include "spatial/partition.h"

#include "regions.cl"

static void describe_whole(bg_job *job, const bg_source *source, bg_regions *regions) {
    regions->cloud = bg_cloud_load(job, source, 1, NULL);
    regions->starts = bg_partition(job, &regions->cloud, regions->count, source->seed);
    regions->centres = bg_buffer_records(job, regions->count);
    regions->of_row = bg_buffer_zeros(job, source->points.count, sizeof(u32));
    BG_LAUNCH(job, describe_region, regions->count, 40.0 * regions->cloud.count / regions->count,
              source->tag_stream, regions->cloud.records, regions->starts, regions->centres,
              regions->of_row);
}

static void describe_divided(bg_job *job, const bg_source *source, bg_regions *regions) {
    u32 *centres = bg_scratch_new(job, regions->count, bg_record_size(job));
    u32 *of_row = bg_scratch_zeros(job, source->points.count, sizeof *of_row);
    bg_divide_into_regions(job, source, regions->count, centres, of_row);
    bg_job_use_device(job, false);
    regions->centres = bg_buffer_lend(job, centres, regions->count, bg_record_size(job), true);
    regions->of_row = bg_buffer_lend(job, of_row, source->points.count, sizeof *of_row, true);
}

bg_regions bg_regions_build(bg_job *job, const bg_source *source, uint64_t wanted) {
    job->program = bg_program_stratified;
    bg_check_row_count(job, source->all_rows);
    bg_regions regions = {.count =
                              (u32)MAX(wanted, source->survey.usable / BG_MAX_STRATUM_POINTS + 1)};
    (source->is_divided ? describe_divided : describe_whole)(job, source, &regions);
    regions.tree = bg_tree_build(job, regions.centres, regions.count);
    return regions;
}

const uint32_t *bg_regions_near(bg_job *job, const bg_source *source, const bg_regions *regions,
                                const uint64_t *rows, uint32_t count) {
    bg_cloud queries = bg_cloud_load_rows(job, source, rows, count);
    bg_buffer *listed = bg_buffer_new(job, count, MIN(regions->count, NEAREST_SITES) * sizeof(u32));
    BG_LAUNCH(job, list_regions, count, BG_COST_PER_SEARCH, regions->tree.shape, queries.records,
              regions->tree.boxes, regions->tree.leaves, listed);
    return bg_buffer_map(job, listed, false);
}
