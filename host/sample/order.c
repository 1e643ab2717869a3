/* A quarter of the samples, chosen by the sampler itself, come first and are ordered in the same
 * way. The rest follow in rounds that take one more from each stratum of that quarter. */
#include "sample/order.h"

#include "device/launch.h"
#include "sample/strata.h"
#include "spatial/partition.h"

#include "order.cl"

/* Halves in place of quarters give better prefixes at three times the cost, which is small here. */
enum { HALVING_COUNT = 8192 };

/* The node of level `levels` that comes at `position`: bit reversal, which alternates between the
 * halves of every node, with a random choice of the half that goes first. */
static u32 node_at(u32 position, u32 levels, u64 stream) {
    u32 node = 1;
    for (u32 level = 0; level < levels; level++)
        node = 2 * node + (((position >> level) ^ (mix32(node ^ (u32)stream) >> 31)) & 1);
    return node - (1U << levels);
}

/* Lists the strata so that every run of them from the start is spread over the tree. */
static u32 *spread_strata(bg_job *job, u32 strata, u64 stream) {
    u32 *order = bg_scratch_new(job, strata, sizeof *order);
    u32 levels = bit_length(strata / 2), listed = 0;
    u32 *seconds = bg_scratch_new(job, strata - (1U << levels), sizeof *seconds), waiting = 0;
    if (!bg_job_ok(job))
        return NULL;
    for (u32 position = 0; position < 1U << levels; position++) {
        u32 node = node_at(position, levels, stream), first = node_first(strata, levels, node);
        u32 is_pair = node_first(strata, levels, node + 1) - first - 1;
        u32 flip = is_pair & random32(stream, node);
        order[listed++] = first + flip;
        if (is_pair)
            seconds[waiting++] = first + 1 - flip;
    }
    memcpy(order + listed, seconds, waiting * sizeof *seconds);
    bg_scratch_free(job, seconds);
    return order;
}

/* Writes the rows that the quarter left out to their places, from `strata` on. */
static void list_followers(bg_job *job, const bg_source *source, const bg_cloud *cloud,
                           bg_buffer *starts, u32 strata, uint64_t *rows) {
    record_layout layout = job->layout;
    u32 *order = spread_strata(job, strata, random_stream(source->seed, RANDOM_ORDER) + strata);
    const u32 *records = bg_buffer_map(job, cloud->records, false);
    const u32 *firsts = bg_buffer_map(job, starts, false);
    for (u32 round = 1, listed = strata; listed < cloud->count && bg_job_ok(job); round++) {
        for (u32 position = 0; position < strata; position++) {
            u32 index = firsts[order[position]] + round;
            if (index < firsts[order[position] + 1])
                rows[listed++] = random32_counter(source->tag_stream,
                                                  record_tag(layout, RECORD(records, index)));
        }
    }
    bg_buffer_unmap(job, starts);
    bg_buffer_unmap(job, cloud->records);
    bg_scratch_free(job, order);
}

static u32 count_leaders(u32 count) {
    return count > HALVING_COUNT ? (count + 3) / 4 : (count + 1) / 2;
}

bool bg_order_fits(const bg_job *job, uint32_t count) {
    u32 halved = MIN(count, HALVING_COUNT);
    return bg_strata_fit_whole(job, count, count_leaders(count)) &&
           bg_strata_fit_whole(job, halved, count_leaders(halved));
}

void bg_order_progressively(bg_job *job, const bg_source *source, uint64_t *rows, uint32_t count) {
    bg_order_cloud(job, source, bg_cloud_load_rows(job, source, rows, count), rows);
}

void bg_order_cloud(bg_job *job, const bg_source *source, bg_cloud cloud, uint64_t *rows) {
    job->program = bg_program_stratified;
    job->muted++;
    while (cloud.count > 1 && bg_job_ok(job)) {
        u32 strata = count_leaders(cloud.count);
        u64 seed = random64(source->seed, cloud.count);
        bg_buffer *starts = bg_partition(job, &cloud, strata, seed);
        bg_buffer *quarter = bg_place_samples(job, &cloud, starts, strata, NULL, seed);
        BG_LAUNCH(job, rank_stratum, strata, 200, 0U, cloud.records, starts, quarter);
        list_followers(job, source, &cloud, starts, strata, rows);
        bg_buffer_free(job, starts);
        bg_buffer_free(job, cloud.records);
        cloud = (bg_cloud){quarter, strata, 1};
    }
    job->muted--;
    bg_cloud_read_rows(job, source, cloud.records, MIN(cloud.count, 1), rows);
    bg_buffer_free(job, cloud.records);
}
