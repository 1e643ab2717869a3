#include "sample/strata.h"

#include "sample/steps.h"

static bg_buffer *draw_octaves(bg_job *job, strata_job shape, const bg_cloud *cloud,
                               bg_buffer *starts) {
    u32 *draws = bg_scratch_new(job, shape.strata, sizeof *draws);
    bg_strata_measure_shares(job, cloud, starts, shape.strata, draws);
    if (bg_job_ok(job))
        bg_strata_draw(shape, 0, draws);
    return bg_buffer_lend(job, draws, shape.strata, sizeof *draws, true);
}

static void summarise(bg_job *job, bg_strata *all, const bg_cloud *cloud, bg_buffer *starts) {
    u64 count = all->shape.strata, slots = count * all->shape.candidates;
    all->centres = bg_buffer_records(job, count);
    all->halves = bg_buffer_records(job, 2 * count);
    all->candidates = bg_buffer_new(job, slots, sizeof(u32));
    all->offsets = bg_buffer_new(job, slots * job->layout.dimensions, sizeof(float));
    bg_strata_summarise(job, all, cloud, starts,
                        job->layout.weighted ? draw_octaves(job, all->shape, cloud, starts)
                                             : starts);
}

bg_buffer *bg_place_samples(bg_job *job, const bg_cloud *cloud, bg_buffer *starts, uint32_t count,
                            bg_cloud *kept, uint64_t seed) {
    bg_kd_tree tree = bg_kd_tree_over(cloud->count, cloud->lightest, count, seed);
    bg_strata all = {bg_strata_shape(&tree, seed), .samples = bg_buffer_records(job, count)};
    uint64_t scope = bg_scope_open(job);
    bg_job_stage(job, "summarise", 0.6);
    summarise(job, &all, cloud, starts);
    bg_job_stage(job, "neighbours", 0.72);
    bg_strata_link(job, &all);
    bg_job_stage(job, "sweep", 0.9);
    bg_strata_measure_demand(job, &all);
    if (kept)
        bg_strata_avoid(job, &all, kept, seed);
    bg_strata_sweep(job, &all, cloud->records, NULL, NULL);
    bg_scope_close(job, scope);
    return all.samples;
}

bool bg_strata_fit_whole(const bg_job *job, uint64_t points, uint32_t count) {
    bg_kd_tree tree =
        bg_kd_tree_over(points, job->layout.weighted ? 1.0 / BG_MAX_STRATUM_POINTS : 1, count, 0);
    return bg_strata_fit(job, &tree, (bg_kd_node){0, 0}, points, bg_strata_shape(&tree, 0), true);
}

void bg_sample_strata(bg_job *job, const bg_source *source, const double *chances,
                      const uint64_t *kept, uint32_t kept_count, uint32_t count, uint64_t *rows) {
    if (!count || !bg_job_ok(job))
        return;
    uint64_t scope = bg_scope_open(job);
    job->program = bg_program_stratified;
    job->layout.weighted = chances != NULL;
    double share = chances ? 1 : (double)count * BG_MAX_STRATUM_POINTS / (double)source->usable;
    bg_cloud cloud = bg_cloud_load(job, source, share, chances);
    bg_check_thinning(job, cloud.count, count);
    bg_cloud fixed = kept_count ? bg_cloud_load_rows(job, source, kept, kept_count) : (bg_cloud){0};
    bg_job_stage(job, "partition", 0.52);
    bg_buffer *starts = bg_partition(job, &cloud, count, source->seed);
    bg_buffer *samples =
        bg_place_samples(job, &cloud, starts, count, kept_count ? &fixed : NULL, source->seed);
    bg_cloud_read_rows(job, source, samples, count, rows);
    bg_scope_close(job, scope);
    job->layout.weighted = 0;
}
