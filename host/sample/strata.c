#include "sample/strata.h"

#include "device/launch.h"
#include "spatial/tree.h"

#include "strata_summary.cl"
#include "strata_sweep.cl"

enum { COST_PER_POINT = 40, COST_PER_SEARCH = 8000, COST_PER_TERM = 4 };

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

static void summarise(bg_job *job, strata *all, const bg_cloud *cloud, bg_buffer *starts) {
    u64 count = all->shape.strata, slots = count * all->shape.candidates;
    all->centres = bg_buffer_records(job, count);
    all->halves = bg_buffer_records(job, 2 * count);
    all->samples = bg_buffer_records(job, count);
    all->candidates = bg_buffer_new(job, slots, sizeof(u32));
    all->offsets = bg_buffer_new(job, slots * job->layout.dimensions, sizeof(float));
    double cost = COST_PER_POINT * ((double)cloud->count / (double)count + all->shape.candidates);
    BG_LAUNCH(job, summarise_stratum, count, cost, all->shape, cloud->records, starts, all->centres,
              all->halves, all->candidates, all->offsets, all->samples);
}

static void link_neighbours(bg_job *job, strata *all) {
    u32 count = all->shape.strata;
    bg_tree tree = bg_tree_build(job, all->centres, count);
    all->neighbours = bg_buffer_new(job, (u64)count * all->shape.neighbours, sizeof(u32));
    all->scales = bg_buffer_new(job, count, sizeof(float));
    BG_LAUNCH(job, find_neighbours, count, COST_PER_SEARCH, tree.shape, all->centres, tree.boxes,
              tree.leaves, all->neighbours, all->scales);
    bg_tree_free(job, &tree);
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
    bg_buffer_free(job, supplies);
}

static void keep_only_samples(bg_job *job, const strata *all) {
    bg_buffer *spent[] = {all->centres,    all->halves, all->candidates, all->offsets,
                          all->neighbours, all->scales, all->demands};
    for (size_t index = 0; index < sizeof spent / sizeof(void *); index++)
        bg_buffer_free(job, spent[index]);
}

bg_buffer *bg_place_samples(bg_job *job, const bg_cloud *cloud, bg_buffer *starts, uint32_t count,
                            uint64_t seed) {
    strata all = {.shape = {.stream = random_stream(seed, RANDOM_PHASE),
                            .strata = count,
                            .candidates = count_candidates(cloud, count),
                            .neighbours = MIN(count - 1, MAX_NEIGHBOURS)}};
    bg_job_stage(job, "summarise", 0.6);
    summarise(job, &all, cloud, starts);
    bg_job_stage(job, "neighbours", 0.72);
    link_neighbours(job, &all);
    bg_job_stage(job, "sweep", 0.9);
    measure_demand(job, &all);
    sweep(job, &all, cloud);
    keep_only_samples(job, &all);
    return all.samples;
}
