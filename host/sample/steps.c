#include "sample/steps.h"

#define UNROLL_WEIGHTED 1
#include "device/launch.h"

#include "strata_summary.cl"
#include "strata_sweep.cl"

enum { COST_PER_POINT = 40, COST_PER_TERM = 4 };

strata_job bg_strata_shape(const bg_kd_tree *tree, uint64_t seed) {
    return (strata_job){.stream = random_stream(seed, RANDOM_PHASE),
                        .strata = tree->strata,
                        .candidates = tree->per_stratum <= FEW_CANDIDATES + 1    ? FEW_CANDIDATES
                                      : tree->per_stratum <= SOME_CANDIDATES + 1 ? SOME_CANDIDATES
                                                                                 : MAX_CANDIDATES,
                        .neighbours = MIN(tree->strata - 1, MAX_NEIGHBOURS)};
}

/* A leaf of the search tree may be half empty, so with its boxes it takes 2.5 words a coordinate.
 */
uint64_t bg_strata_bytes(const bg_job *job, strata_job shape, bool swept) {
    uint64_t axes = job->layout.dimensions;
    uint64_t words = 4 * record_words(job->layout) + 2 + shape.candidates * (1 + axes);
    if (swept)
        words += shape.neighbours + 1 + 3 * axes + shape.candidates + shape.candidates / PHASES + 1;
    return (shape.strata + 2 * (uint64_t)LEAF_SITES) * words * sizeof(u32);
}

bool bg_strata_fit(const bg_job *job, const bg_kd_tree *tree, bg_kd_node root, uint64_t count,
                   strata_job shape, bool swept) {
    uint64_t records = count * bg_record_size(job);
    uint64_t widest =
        MAX(shape.candidates * job->layout.dimensions, (uint32_t)MAX_NEIGHBOURS) * sizeof(u32);
    uint64_t splitting =
        bg_split_bytes(job, tree, root, count) + 2 * (shape.strata + 1ULL) * sizeof(u32);
    return bg_job_fits(job, records + MAX(splitting, bg_strata_bytes(job, shape, swept)),
                       MAX(records, shape.strata * widest));
}

void bg_strata_measure_shares(bg_job *job, const bg_cloud *cloud, bg_buffer *starts, uint32_t count,
                              u32 *shares) {
    bg_buffer *lent = bg_buffer_lend(job, shares, count, sizeof(u32), false);
    BG_LAUNCH(job, measure_top_share, count, 8.0 * cloud->count / count, 0U, cloud->records, starts,
              lent);
    bg_buffer_return(job, lent, shares);
}

/* Systematic sampling: each draw goes on from the last by its share, so rounding errors cancel. */
void bg_strata_draw(strata_job shape, u32 before, u32 *shares) {
    u32 draw = (u32)shape.stream + before;
    for (u32 stratum = 0; stratum < shape.strata; stratum++) {
        u32 share = shares[stratum];
        shares[stratum] = draw;
        draw += share;
    }
}

void bg_strata_summarise(bg_job *job, const bg_strata *all, const bg_cloud *cloud,
                         bg_buffer *starts, bg_buffer *draws) {
    double cost =
        COST_PER_POINT * ((double)cloud->count / all->shape.strata + all->shape.candidates);
    BG_LAUNCH(job, summarise_stratum, all->shape.strata, cost, all->shape, cloud->records, starts,
              draws, all->centres, all->halves, all->candidates, all->offsets, all->samples);
}

void bg_strata_link(bg_job *job, bg_strata *all) {
    u32 count = all->shape.strata;
    bg_tree tree = bg_tree_build(job, all->centres, count);
    all->neighbours = bg_buffer_new(job, (u64)count * all->shape.neighbours, sizeof(u32));
    all->scales = bg_buffer_new(job, count, sizeof(float));
    BG_LAUNCH(job, find_neighbours, count, BG_COST_PER_SEARCH, tree.shape, all->centres, tree.boxes,
              tree.leaves, all->neighbours, all->scales);
}

void bg_strata_link_part(bg_job *job, const bg_strata *part, const bg_tree *tree, bg_buffer *places,
                         bg_buffer *wanted) {
    BG_LAUNCH(job, find_neighbours_in_part, part->shape.strata, BG_COST_PER_SEARCH,
              ((search_job){part->shape, tree->shape}), part->centres, tree->boxes, tree->leaves,
              places, wanted, part->neighbours, part->scales);
}

/* The host's side of items_per_stratum. */
static u64 count_items(const bg_job *job, const bg_strata *all, u64 strata_count) {
    return job->gpu_shape ? strata_count * all->shape.candidates : strata_count;
}

static double item_cost(const bg_job *job, const bg_strata *all) {
    return (job->gpu_shape ? 8.0 : all->shape.candidates) * MAX_NEIGHBOURS * COST_PER_TERM;
}

void bg_strata_measure_demand(bg_job *job, bg_strata *all) {
    u64 count = all->shape.strata;
    all->demands = bg_buffer_new(job, count * all->shape.candidates, sizeof(float));
    BG_LAUNCH(job, sum_demand, count_items(job, all, count), 2 * item_cost(job, all), all->shape,
              all->centres, all->offsets, all->neighbours, all->scales, all->halves, all->demands);
}

void bg_strata_avoid(bg_job *job, const bg_strata *all, bg_cloud *kept, uint64_t seed) {
    bg_partition(job, kept, kept->count, seed);
    bg_tree tree = bg_tree_build(job, kept->records, kept->count);
    BG_LAUNCH(job, avoid_kept, all->shape.strata, 2 * BG_COST_PER_SEARCH,
              ((search_job){all->shape, tree.shape}), all->centres, all->offsets, all->scales,
              kept->records, tree.boxes, tree.leaves, all->demands);
}

void bg_strata_sweep(bg_job *job, const bg_strata *all, bg_buffer *records,
                     void (*before_phase)(bg_job *, const bg_strata *, void *), void *user) {
    strata_job step = all->shape;
    u64 runs = (step.first % PHASES + step.strata + PHASES - 1) / PHASES;
    bg_buffer *supplies = bg_buffer_new(job, runs * step.candidates, sizeof(float));
    for (step.sweep = 0; step.sweep < SWEEPS; step.sweep++) {
        bg_job_progress(job, (double)step.sweep / SWEEPS);
        for (step.phase = 0; step.phase < PHASES; step.phase++) {
            if (before_phase)
                before_phase(job, all, user);
            BG_LAUNCH(job, sum_supply, count_items(job, all, runs), item_cost(job, all), step,
                      all->centres, all->offsets, all->neighbours, all->scales, all->samples,
                      supplies);
            BG_LAUNCH(job, move_sample, runs, 8 * step.candidates, step, supplies, all->demands,
                      all->candidates, records, all->samples);
        }
    }
}
