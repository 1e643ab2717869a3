#include "spatial/partition.h"

#define UNROLL_WEIGHTED 1
#include "device/launch.h"

#include "partition.cl"
#include "partition_tiled.cl"

/* On a GPU, nodes of up to this many words go to one work-item each. */
enum { GPU_SUBTREE_WORDS = 384 };
/* On a CPU, subtrees go to one item each once they are this many, and have at most this size. */
enum { CPU_SUBTREES_PER_THREAD = 4, CPU_SUBTREE_RECORDS = 1 << 21 };
/* Nodes whose selections are held at once. */
enum { NODE_BATCH = 1 << 14 };
enum { COST_PER_RECORD = 12, RECORDS_PER_WORK_ITEM = 256 };

/* Levels count from the subtree's root. */
typedef struct partition {
    const bg_kd_tree *tree;
    bg_kd_node root;
    bg_cloud *cloud;
    bg_buffer *starts;
    u32 levels, origin;
} partition;

static partition plan_partition(const bg_kd_tree *tree, bg_kd_node root, bg_cloud *cloud,
                                bg_buffer *starts) {
    return (partition){tree,
                       root,
                       cloud,
                       starts,
                       ceiling_log2(tree->strata) - root.level,
                       node_first(tree->strata, root.level, root.number)};
}

/* An upper bound. Rounding to whole points puts a node less than two strata off its mass. */
static double largest_node(const bg_job *job, const partition *work, u32 level) {
    double strata = ceil(ldexp(work->tree->strata, -(int)(work->root.level + level))) +
                    2 * job->layout.weighted;
    return fmin(strata * ceil(work->tree->per_stratum), work->cloud->count);
}

static void split_subtrees(bg_job *job, const partition *work, u32 level, u32 levels) {
    double cost = ldexp(work->cloud->count, -(int)level) * levels * COST_PER_RECORD;
    subtree_job subtrees = {work->tree->stream,
                            work->tree->strata,
                            work->root.level + level,
                            levels,
                            work->root.number << level,
                            work->origin,
                            0};
    if (levels)
        BG_LAUNCH(job, split_subtree, 1U << level, cost, subtrees, work->cloud->records,
                  work->starts);
}

static u32 split_top_on_cpu(bg_job *job, const partition *work) {
    u32 level = 0;
    for (; level < work->levels && ((1U << level) < job->threads * CPU_SUBTREES_PER_THREAD ||
                                    work->cloud->count >> level > CPU_SUBTREE_RECORDS);
         level++) {
        bg_job_progress(job, (double)level / work->levels);
        split_subtrees(job, work, level, 1);
    }
    return level;
}

static void split_batch(bg_job *job, const partition *work, tile_job batch, u32 nodes,
                        bg_buffer *selections, bg_buffer *histograms, bg_buffer *scattered) {
    bg_buffer *records = work->cloud->records, *starts = work->starts;
    u64 tiles = (u64)nodes * batch.tiles;
    const double cost = (double)batch.tile_records * COST_PER_RECORD;
    BG_LAUNCH(job, reset_selection, nodes, 1, batch, selections);
    BG_LAUNCH(job, bound_tile, tiles, cost, batch, records, starts, selections);
    BG_LAUNCH(job, start_selection, nodes, 1, batch, selections);
    for (batch.pass = 0; batch.pass < RADIX_PASSES; batch.pass++) {
        BG_LAUNCH(job, count_tile, tiles, cost, batch, records, starts, selections, histograms);
        BG_LAUNCH(job, narrow_selection, nodes, RADIX_BINS, batch, starts, selections, histograms);
    }
    BG_LAUNCH(job, scatter_tile, tiles, cost, batch, records, starts, selections, scattered);
}

static u32 count_tiled_levels(const bg_job *job, const partition *work) {
    u32 levels = 0;
    while (levels < work->levels &&
           largest_node(job, work, levels) * record_words(job->layout) > GPU_SUBTREE_WORDS)
        levels++;
    return levels;
}

uint64_t bg_split_bytes(const bg_job *job, const bg_kd_tree *tree, bg_kd_node root,
                        uint64_t count) {
    partition work = plan_partition(tree, root, &(bg_cloud){.count = (uint32_t)count}, NULL);
    u32 levels = job->gpu_shape ? count_tiled_levels(job, &work) : 0;
    size_t slot = sizeof(selection) + histogram_words(job->layout) * sizeof(u32);
    return levels ? count * bg_record_size(job) + MIN(1U << (levels - 1), NODE_BATCH) * slot : 0;
}

static u32 split_top_on_gpu(bg_job *job, const partition *work) {
    u32 levels = count_tiled_levels(job, work);
    if (!levels)
        return 0;
    u32 slots = MIN(1U << (levels - 1), NODE_BATCH);
    bg_buffer *selections = bg_buffer_zeros(job, slots, sizeof(selection));
    bg_buffer *histograms = bg_buffer_zeros(job, slots, histogram_words(job->layout) * sizeof(u32));
    bg_buffer *spare = bg_buffer_records(job, work->cloud->count);
    for (u32 level = 0; level < levels; level++) {
        bg_job_progress(job, (double)level / work->levels);
        tile_job batch = {.stream = work->tree->stream,
                          .strata = work->tree->strata,
                          .level = work->root.level + level,
                          .first_node = work->root.number << level,
                          .origin = work->origin};
        batch.tile_records = MIN(job->group_limit * RECORDS_PER_WORK_ITEM, MAX_TILE_RECORDS);
        batch.tiles = (u32)ceil(largest_node(job, work, level) / batch.tile_records);
        for (; batch.first_node < (work->root.number + 1) << level; batch.first_node += slots)
            split_batch(job, work, batch, MIN(slots, 1U << level), selections, histograms, spare);
        bg_buffer *scattered = spare;
        spare = work->cloud->records;
        work->cloud->records = scattered;
    }
    bg_buffer_free(job, spare);
    bg_buffer_free(job, histograms);
    bg_buffer_free(job, selections);
    return levels;
}

bg_kd_tree bg_kd_tree_over(uint64_t count, double lightest, uint32_t strata, uint64_t seed) {
    return (bg_kd_tree){random_stream(seed, RANDOM_SPLIT), strata,
                        (double)count / lightest / strata};
}

void bg_split_level(bg_job *job, const bg_kd_tree *tree, bg_kd_node root, uint32_t depth,
                    bg_cloud *cloud, bg_buffer *starts) {
    partition work = plan_partition(tree, root, cloud, starts);
    split_subtrees(job, &work, depth, 1);
}

void bg_split_subtree(bg_job *job, const bg_kd_tree *tree, bg_kd_node root, bg_cloud *cloud,
                      bg_buffer *starts) {
    if (!bg_job_ok(job))
        return;
    partition work = plan_partition(tree, root, cloud, starts);
    u32 level = job->gpu_shape ? split_top_on_gpu(job, &work) : split_top_on_cpu(job, &work);
    split_subtrees(job, &work, level, work.levels - level);
}

bg_buffer *bg_partition(bg_job *job, bg_cloud *cloud, uint32_t strata, uint64_t seed) {
    bg_kd_tree tree = bg_kd_tree_over(cloud->count, cloud->lightest, strata, seed);
    bg_buffer *starts = bg_buffer_zeros(job, (u64)strata + 1, sizeof(u32));
    bg_buffer_fill(job, starts, strata, 1, cloud->count);
    bg_split_subtree(job, &tree, (bg_kd_node){0, 0}, cloud, starts);
    return starts;
}
