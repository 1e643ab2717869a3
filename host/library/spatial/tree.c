#include "library/spatial/tree.h"

#include "library/jobs/launch.h"
#include "library/spatial/partition.h"

#include "kernels/spatial/site_tree.cl"

void bg_tree_merge_boxes(bg_job *job, bg_buffer *boxes, uint32_t depth) {
    for (u32 level = depth; level-- > 0;)
        BG_LAUNCH(job, merge_boxes, 1U << level, 20, level, boxes);
}

uint64_t bg_tree_bytes(const bg_job *job, uint64_t sites) {
    return (sites + 2ULL * LEAF_SITES) * (4 * bg_record_size(job) + 28) +
           bg_partition_bytes(job, sites);
}

bg_tree bg_tree_build(bg_job *job, bg_cloud *sites, uint64_t seed) {
    u32 count = sites->count, depth = ceiling_log2((MAX(count, 1) + LEAF_SITES - 1) / LEAF_SITES);
    job->muted++;
    bg_buffer_free(job, bg_partition(job, sites, count, seed));
    job->muted--;
    size_t corner = job->layout.dimensions * sizeof(u32);
    bg_tree tree = {.shape = {count, depth},
                    .boxes = bg_buffer_new(job, (u64)2 << depth, 2 * corner),
                    .leaves = bg_buffer_new(job, (u64)1 << depth, LEAF_SITES * corner)};
    BG_LAUNCH(job, fill_leaf, 1U << depth, 200, tree.shape, sites->records, tree.boxes,
              tree.leaves);
    bg_tree_merge_boxes(job, tree.boxes, depth);
    return tree;
}
