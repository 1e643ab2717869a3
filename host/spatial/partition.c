#include "spatial/partition.h"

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

typedef struct partition {
    u64 stream;
    u32 strata, levels;
    bg_cloud *cloud;
    bg_buffer *starts;
} partition;

/* An upper bound. */
static double largest_node(const partition *work, u32 level) {
    double strata = ceil(ldexp(work->strata, -(int)level));
    return fmin(strata * ceil((double)work->cloud->count / work->strata), work->cloud->count);
}

static void split_subtrees(bg_job *job, const partition *work, u32 level, u32 levels) {
    double cost = ldexp(work->cloud->count, -(int)level) * levels * COST_PER_RECORD;
    subtree_job subtrees = {work->stream, work->strata, level, levels, 0};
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
           largest_node(work, levels) * record_words(job->layout) > GPU_SUBTREE_WORDS)
        levels++;
    return levels;
}

static u32 split_top_on_gpu(bg_job *job, const partition *work) {
    u32 levels = count_tiled_levels(job, work);
    if (!levels)
        return 0;
    u32 slots = MIN(1U << (levels - 1), NODE_BATCH);
    bg_buffer *selections = bg_buffer_zeros(job, slots, sizeof(selection));
    bg_buffer *histograms = bg_buffer_zeros(job, slots, RADIX_BINS * sizeof(u32));
    bg_buffer *spare = bg_buffer_records(job, work->cloud->count);
    for (u32 level = 0; level < levels; level++) {
        bg_job_progress(job, (double)level / work->levels);
        tile_job batch = {.stream = work->stream, .strata = work->strata, .level = level};
        batch.tile_records = MIN(job->group_limit * RECORDS_PER_WORK_ITEM, MAX_TILE_RECORDS);
        batch.tiles = (u32)ceil(largest_node(work, level) / batch.tile_records);
        for (; batch.first_node < 1U << level; batch.first_node += slots)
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

bg_buffer *bg_partition(bg_job *job, bg_cloud *cloud, uint32_t strata, uint64_t seed) {
    bg_buffer *starts = bg_buffer_zeros(job, (u64)strata + 1, sizeof(u32));
    bg_buffer_fill(job, starts, strata, 1, cloud->count);
    if (!bg_job_ok(job))
        return NULL;
    partition work = {random_stream(seed, RANDOM_SPLIT), strata, ceiling_log2(strata), cloud,
                      starts};
    u32 level = job->gpu_shape ? split_top_on_gpu(job, &work) : split_top_on_cpu(job, &work);
    split_subtrees(job, &work, level, work.levels - level);
    return starts;
}
