#include "library/methods/farthest/clouds/greedy.h"

#include "library/jobs/fill.h"
#include "library/jobs/launch.h"
#include "library/spatial/radix_sort.h"

#include "kernels/methods/farthest/rounds.cl"
#include "kernels/methods/farthest/turns.cl"

/* The most samples of one launch in up to 3 dimensions. Each further one halves it. */
enum { LONGEST_RUN = 1 << 14, COST_PER_SAMPLE = 3000, COST_PER_NODE = 20000 };

/* The host looks at the tally after so many rounds, of which the last few may be in vain. */
enum { ROUNDS_PER_LOOK = 6, COUNTING_GROUPS = 256 };

/* Sample k lowers about 1/k of the keys, so runs that double in length cost about the same. */
static uint64_t take_by_turns(bg_job *job, const bg_point_tree *tree, uint64_t count, i32 floor,
                              u64 *taken) {
    u32 longest = LONGEST_RUN >> (MAX(job->layout.dimensions, 3) - 3);
    bg_buffer *run = bg_buffer_zeros(job, MIN(longest, count) + 1, sizeof(u64));
    uint64_t done = 0;
    do {
        bg_job_progress(job, (double)done / (double)(count + 1));
        turns_job turns = {tree->shape, (u32)MIN(MIN(done + 1, longest), count - done), floor};
        BG_LAUNCH(job, take_in_turn, 1, turns.count * COST_PER_SAMPLE, turns, tree->nodes,
                  tree->leaves, run);
        if (!bg_buffer_read(job, run, 0, (turns.count + 1) * sizeof(u64), taken + done))
            return 0;
        for (uint64_t end = done + turns.count; done < end && key_of(taken[done]) > floor;)
            done++;
    } while (done < count && key_of(taken[done]) > floor);
    return done;
}

typedef struct rounds {
    const bg_point_tree *tree;
    rounds_job shape;
    bg_buffer *marks, *picks, *tally;
    bg_sorting taken;
} rounds;

static void play_round(bg_job *job, const rounds *self) {
    const bg_point_tree *tree = self->tree;
    u32 lowest = 1U << tree->shape.depth;
    BG_LAUNCH(job, pick_tops, lowest, COST_PER_NODE, self->shape, tree->nodes, tree->leaves,
              self->marks, self->picks);
    BG_LAUNCH(job, lower_to_picks, lowest, COST_PER_NODE, self->shape, tree->nodes, tree->leaves,
              self->marks, self->picks, self->tally, self->taken.items, self->taken.keys);
    BG_LAUNCH(job, raise_priorities, 1, lowest, self->shape, tree->nodes, self->marks);
}

/* Goes on until `count` have their place in the sequence, or nothing is left above the floor. */
static uint64_t take_by_rounds(bg_job *job, const bg_point_tree *tree, uint64_t count, i32 floor,
                               u64 *taken) {
    u64 points = (u64)tree->shape.leaves * LEAF_POINTS;
    u32 channels = tree->shape.parts * job->layout.dimensions;
    rounds self = {
        tree,
        {tree->shape, floor, (u32)MIN(1U << tree->shape.depth, COUNTING_GROUPS)},
        bg_buffer_zeros(job, (u64)2 << tree->shape.depth, sizeof(u32)),
        bg_buffer_new(job, (u64)FAN << tree->shape.depth, (1 + channels) * sizeof(float)),
        bg_buffer_zeros(job, 1, sizeof(rounds_tally)),
        {bg_buffer_new(job, points, sizeof(u32)), bg_buffer_new(job, points, sizeof(u64)), 0, 2}};
    rounds_tally tally = {0};
    u32 settled = 0;
    do {
        bg_job_progress(job, settled / ((double)count + 1));
        for (uint64_t round = 0; round < MIN(count, ROUNDS_PER_LOOK); round++)
            play_round(job, &self);
        BG_LAUNCH(job, count_settled, self.shape.groups, (double)count / self.shape.groups,
                  self.shape, tree->nodes, self.taken.items, self.tally);
        u32 counted_before = tally.settled;
        if (!bg_buffer_read(job, self.tally, 0, sizeof tally, &tally))
            return 0;
        settled = tally.settled - counted_before;
    } while (settled < count && key_of(tally.top) > floor);

    self.taken.count = tally.taken;
    bg_radix_sort_wide(job, &self.taken);
    uint64_t known = MIN(settled, count + 1);
    if (!bg_buffer_read(job, self.taken.items, 0, known * sizeof *taken, taken))
        return 0;
    for (uint64_t index = 0; index < known; index++)
        taken[index] = ~taken[index];
    if (known <= count)
        taken[known] = tally.top;
    return MIN(known, count);
}

uint64_t bg_take_farthest(bg_job *job, const bg_point_tree *tree, uint64_t count, i32 floor,
                          u64 *taken) {
    return (job->gpu_shape ? take_by_rounds : take_by_turns)(job, tree, count, floor, taken);
}
