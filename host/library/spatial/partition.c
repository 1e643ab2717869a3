#include "library/spatial/partition.h"

#include "library/jobs/fill.h"
#include "library/jobs/launch.h"

#include "kernels/spatial/partition.cl"
#include "kernels/spatial/partition_local.cl"
#include "kernels/spatial/partition_wide.cl"

/* On a GPU, the records for each work-item of a group: in a whole node, and in a tile of a larger.
 */
enum { NODE_RECORDS_EACH = 256, TILE_RECORDS_EACH = 16 };
/* Subtrees of a record a work-item, or of this many, are finished in local memory. */
enum { LEAST_LOCAL_RECORDS = 32 };
/* On a CPU, subtrees go to one item each once they are this many, and have at most this size. */
enum { CPU_SUBTREES_PER_THREAD = 4, CPU_SUBTREE_RECORDS = 1 << 21 };
/* There is a tally for so many records, and the nodes of a level take turns at those. */
enum { RECORDS_PER_TALLY = 4096, COST_PER_RECORD = 12 };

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

static void split_on_cpu(bg_job *job, const partition *work) {
    u32 level = 0;
    for (; level < work->levels && ((1U << level) < job->threads * CPU_SUBTREES_PER_THREAD ||
                                    work->cloud->count >> level > CPU_SUBTREE_RECORDS);
         level++) {
        bg_job_progress(job, (double)level / work->levels);
        split_subtrees(job, work, level, 1);
    }
    split_subtrees(job, work, level, work->levels - level);
}

static u32 count_tallies(uint64_t records) {
    return (u32)(records / RECORDS_PER_TALLY + 1);
}

static double largest_whole_node(const bg_job *job) {
    return NODE_RECORDS_EACH * bg_usual_group(job);
}

uint64_t bg_partition_bytes(const bg_job *job, uint64_t records) {
    bool has_tiles = job->gpu_shape && 2.0 * (double)records > largest_whole_node(job);
    return records * (bg_record_size(job) + sizeof(u32)) +
           has_tiles * count_tallies(records) * sizeof(node_tally);
}

static void split_in_tiles(bg_job *job, const partition *work, level_job batch, bg_buffer *spare) {
    bg_buffer *records = work->cloud->records, *starts = work->starts;
    u32 nodes = 1U << batch.level, held = MIN(count_tallies(work->cloud->count), nodes);
    batch.tile_records = MAX(TILE_RECORDS_EACH * bg_usual_group(job), NODE_RECORDS_EACH);
    batch.tiles = (u32)ceil(largest_node(work, batch.level) / batch.tile_records);
    double cost = (double)batch.tile_records * COST_PER_RECORD;
    for (; batch.first_node < nodes; batch.first_node += held) {
        bg_buffer *tallies = bg_buffer_zeros(job, held, sizeof(node_tally));
        u64 tiles = (u64)MIN(held, nodes - batch.first_node) * batch.tiles;
        BG_LAUNCH(job, bound_tile, tiles, cost, batch, records, starts, tallies);
        for (batch.pass = 0; batch.pass < RADIX_PASSES; batch.pass++)
            BG_LAUNCH(job, count_tile, tiles, cost, batch, records, starts, tallies);
        BG_LAUNCH(job, scatter_tile, tiles, cost, batch, records, starts, tallies, spare);
        bg_buffer_free(job, tallies);
    }
}

static void split_on_gpu(bg_job *job, const partition *work) {
    bg_cloud *cloud = work->cloud;
    bg_buffer *spare = NULL;
    u32 level = 0, local = MAX(bg_usual_group(job), LEAST_LOCAL_RECORDS);
    for (; level < work->levels && largest_node(work, level) > local; level++) {
        bg_job_progress(job, (double)level / work->levels);
        bg_buffer *scattered = spare ? spare : bg_buffer_records(job, cloud->count);
        level_job nodes = {work->stream, work->strata, level, .tiles = 1, .tile_records = ~0U};
        if (largest_node(work, level) > largest_whole_node(job))
            split_in_tiles(job, work, nodes, scattered);
        else
            BG_LAUNCH(job, split_node, 1U << level, 4 * COST_PER_RECORD * largest_node(work, level),
                      nodes, cloud->records, work->starts, scattered);
        spare = cloud->records;
        cloud->records = scattered;
    }
    bg_buffer_free(job, spare);
    subtree_job subtrees = {work->stream, work->strata, level, work->levels - level, 0};
    if (subtrees.levels)
        BG_LAUNCH(job, finish_subtree, 1U << level, 4.0 * local * local, subtrees, cloud->records,
                  work->starts);
}

bg_buffer *bg_partition(bg_job *job, bg_cloud *cloud, uint32_t strata, uint64_t seed) {
    bg_buffer *starts = bg_buffer_zeros(job, (u64)strata + 1, sizeof(u32));
    bg_buffer_fill(job, starts, strata, 1, cloud->count);
    if (!bg_job_ok(job))
        return NULL;
    partition work = {random_stream(seed, RANDOM_SPLIT), strata, ceiling_log2(strata), cloud,
                      starts};
    (job->gpu_shape ? split_on_gpu : split_on_cpu)(job, &work);
    return starts;
}
