#include "sample/strata.h"

#include "device/launch.h"
#include "spatial/partition.h"
#include "spatial/tree.h"

#include "strata_summary.cl"
#include "strata_sweep.cl"

enum { COST_PER_POINT = 40, COST_PER_TERM = 4 };

typedef struct strata {
    strata_job shape;
    bg_buffer *centres, *halves, *candidates, *offsets, *samples;
    bg_buffer *neighbours, *scales, *demands;
} strata;

static u32 count_candidates(const bg_cloud *cloud, u32 strata_count) {
    double largest = cloud->count / cloud->lightest / strata_count;
    return largest <= FEW_CANDIDATES + 1    ? FEW_CANDIDATES
           : largest <= SOME_CANDIDATES + 1 ? SOME_CANDIDATES
                                            : MAX_CANDIDATES;
}

/* Systematic sampling: each draw goes on from the last by its share, so rounding errors cancel. */
static bg_buffer *draw_octaves(bg_job *job, strata_job shape, const bg_cloud *cloud,
                               bg_buffer *starts) {
    bg_buffer *shares = bg_buffer_new(job, shape.strata, sizeof(u32));
    u32 *draws = bg_scratch_new(job, shape.strata, sizeof *draws), draw = (u32)shape.stream;
    BG_LAUNCH(job, measure_top_share, shape.strata, 8.0 * cloud->count / shape.strata, 0U,
              cloud->records, starts, shares);
    if (!bg_buffer_read(job, shares, 0, shape.strata * sizeof(u32), draws))
        return NULL;
    for (u32 stratum = 0; stratum < shape.strata; stratum++) {
        u32 share = draws[stratum];
        draws[stratum] = draw;
        draw += share;
    }
    bg_buffer_write(job, shares, 0, shape.strata * sizeof(u32), draws);
    return shares;
}

static void summarise(bg_job *job, strata *all, const bg_cloud *cloud, bg_buffer *starts) {
    u64 count = all->shape.strata, slots = count * all->shape.candidates;
    all->centres = bg_buffer_records(job, count);
    all->halves = bg_buffer_records(job, 2 * count);
    all->candidates = bg_buffer_new(job, slots, sizeof(u32));
    all->offsets = bg_buffer_new(job, slots * job->layout.dimensions, sizeof(float));
    bg_buffer *draws = job->layout.weighted ? draw_octaves(job, all->shape, cloud, starts) : starts;
    double cost = COST_PER_POINT * ((double)cloud->count / (double)count + all->shape.candidates);
    BG_LAUNCH(job, summarise_stratum, count, cost, all->shape, cloud->records, starts, draws,
              all->centres, all->halves, all->candidates, all->offsets, all->samples);
}

static void link_neighbours(bg_job *job, strata *all) {
    u32 count = all->shape.strata;
    bg_tree tree = bg_tree_build(job, all->centres, count);
    all->neighbours = bg_buffer_new(job, (u64)count * all->shape.neighbours, sizeof(u32));
    all->scales = bg_buffer_new(job, count, sizeof(float));
    BG_LAUNCH(job, find_neighbours, count, BG_COST_PER_SEARCH, tree.shape, all->centres, tree.boxes,
              tree.leaves, all->neighbours, all->scales);
}

/* The host's side of items_per_stratum. */
static u64 count_items(const bg_job *job, const strata *all, u64 strata_count) {
    return job->gpu_shape ? strata_count * all->shape.candidates : strata_count;
}

static double item_cost(const bg_job *job, const strata *all) {
    return (job->gpu_shape ? 8.0 : all->shape.candidates) * MAX_NEIGHBOURS * COST_PER_TERM;
}

static void measure_demand(bg_job *job, strata *all) {
    u64 count = all->shape.strata;
    all->demands = bg_buffer_new(job, count * all->shape.candidates, sizeof(float));
    BG_LAUNCH(job, sum_demand, count_items(job, all, count), 2 * item_cost(job, all), all->shape,
              all->centres, all->offsets, all->neighbours, all->scales, all->halves, all->demands);
}

static void sweep(bg_job *job, const strata *all, const bg_cloud *cloud) {
    strata_job step = all->shape;
    u64 runs = (step.strata + PHASES - 1) / PHASES;
    bg_buffer *supplies = bg_buffer_new(job, runs * step.candidates, sizeof(float));
    for (step.sweep = 0; step.sweep < SWEEPS; step.sweep++) {
        bg_job_progress(job, (double)step.sweep / SWEEPS);
        for (step.phase = 0; step.phase < PHASES; step.phase++) {
            BG_LAUNCH(job, sum_supply, count_items(job, all, runs), item_cost(job, all), step,
                      all->centres, all->offsets, all->neighbours, all->scales, all->samples,
                      supplies);
            BG_LAUNCH(job, move_sample, runs, 8 * step.candidates, step, supplies, all->demands,
                      all->candidates, cloud->records, all->samples);
        }
    }
}

static void keep_away(bg_job *job, const strata *all, bg_cloud *kept, uint64_t seed) {
    bg_partition(job, kept, kept->count, seed);
    bg_tree tree = bg_tree_build(job, kept->records, kept->count);
    BG_LAUNCH(job, avoid_kept, all->shape.strata, 2 * BG_COST_PER_SEARCH,
              ((kept_job){all->shape, tree.shape}), all->centres, all->offsets, all->scales,
              kept->records, tree.boxes, tree.leaves, all->demands);
}

bg_buffer *bg_place_samples(bg_job *job, const bg_cloud *cloud, bg_buffer *starts, uint32_t count,
                            bg_cloud *kept, uint64_t seed) {
    strata all = {.shape = {.stream = random_stream(seed, RANDOM_PHASE),
                            .strata = count,
                            .candidates = count_candidates(cloud, count),
                            .neighbours = MIN(count - 1, MAX_NEIGHBOURS)},
                  .samples = bg_buffer_records(job, count)};
    uint64_t scope = bg_scope_open(job);
    bg_job_stage(job, "summarise", 0.6);
    summarise(job, &all, cloud, starts);
    bg_job_stage(job, "neighbours", 0.72);
    link_neighbours(job, &all);
    bg_job_stage(job, "sweep", 0.9);
    measure_demand(job, &all);
    if (kept)
        keep_away(job, &all, kept, seed);
    sweep(job, &all, cloud);
    bg_scope_close(job, scope);
    return all.samples;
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
    if (cloud.count < count)
        bg_job_fail(job, BG_ERROR_DATA, "too few rows were left after thinning; try another seed");
    bg_cloud fixed = kept_count ? bg_cloud_load_rows(job, source, kept, kept_count) : (bg_cloud){0};
    bg_job_stage(job, "partition", 0.52);
    bg_buffer *starts = bg_partition(job, &cloud, count, source->seed);
    bg_buffer *samples =
        bg_place_samples(job, &cloud, starts, count, kept_count ? &fixed : NULL, source->seed);
    bg_cloud_read_rows(job, source, samples, count, rows);
    bg_scope_close(job, scope);
    job->layout.weighted = 0;
}
