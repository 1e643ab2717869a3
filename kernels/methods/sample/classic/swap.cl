/* Classic void-and-cluster: swaps from the tightest cluster to the largest void. The root of a
 * tournament over the cells holds both, so the host need not look between swaps. */
#include "kernels/methods/sample/classic/density.cl"

INLINE void play_match(u32 node, GLOBAL extreme *extremes) {
    for (u32 kind = 0; kind < EXTREME_KINDS; kind++) {
        GLOBAL const extreme *left = NODE_EXTREMES(extremes, 2 * node) + kind;
        GLOBAL const extreme *right = left + EXTREME_KINDS;
        NODE_EXTREMES(extremes, node)[kind] = *(left->key < right->key ? left : right);
    }
}

INLINE void play_level(u32 item, record_layout layout, u32 level, GLOBAL extreme *extremes) {
    (void)layout;
    play_match((1U << level) + item, extremes);
}
ITEM_KERNEL(play_level, u32, 1)

/* Replays the matches above the cells of the last batch, which one entry touched in order. A path
 * is left to the next one where they join. */
INLINE void replay_touched(classic_job job, GLOBAL extreme *extremes, GLOBAL const u32 *touched,
                           u32 count) {
    for (u32 index = 0; index < count; index++) {
        u32 node = (1U << job.tree.depth) + touched[index];
        u32 next = index + 1 < count ? (1U << job.tree.depth) + touched[index + 1] : 0;
        for (node /= 2, next /= 2; node != next; node /= 2, next /= 2)
            play_match(node, extremes);
    }
}

/* Makes the tightest cluster, or else the largest void, the batch. The swaps are finished once a
 * sample has dropped back to where it was lifted. */
INLINE void pick_extreme(u32 item, record_layout layout, classic_job job, CLASSIC_BUFFERS) {
    (void)item;
    if (job.lifting && state->lifted_rank != RANK_FREE &&
        state->lifted_tag == (u32)batch->place.key)
        state->finished = 1;
    if (state->finished)
        return;
    replay_touched(job, extremes, touched, state->touched[job.turn ^ 1]);
    batch->place = NODE_EXTREMES(extremes, 1)[job.lifting ? TIGHTEST_CLUSTER : LARGEST_VOID];
    GLOBAL u32 *block = BLOCK(words, job.tree, batch->place.block);
    GLOBAL u32 *rank =
        BLOCK_CHANNEL(block, RANK_CHANNEL) + find_lane(layout, block, batch->place.key);
    if (job.lifting) {
        state->lifted_tag = (u32)batch->place.key;
        state->lifted_rank = *rank;
    } else {
        *rank = state->lifted_rank;
    }
    prepare_entry(0, layout, job, CLASSIC_ARGUMENTS);
    mark_cells(0, layout, job, CLASSIC_ARGUMENTS);
}
ITEM_KERNEL(pick_extreme, classic_job, 7)

/* On a CPU one swap is too little work to share, so one item makes `count` of them. */
INLINE void run_swaps(u32 item, record_layout layout, classic_job job, CLASSIC_BUFFERS) {
    job.workers = 1;
    for (u32 step = 0; step < 2 * job.count && !state->finished; step++, job.turn ^= 1) {
        job.lifting = step % 2 == 0;
        pick_extreme(item, layout, job, CLASSIC_ARGUMENTS);
        weigh_entries(0, layout, job, CLASSIC_ARGUMENTS);
        splat_entries(0, layout, job, CLASSIC_ARGUMENTS);
        reduce_cells(0, layout, job, CLASSIC_ARGUMENTS);
    }
}
ITEM_KERNEL(run_swaps, classic_job, 7)
