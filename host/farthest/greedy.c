#include "farthest/greedy.h"

#include "device/launch.h"
#include "spatial/heap.h"

#include "farthest_rounds.cl"
#include "farthest_turns.cl"

/* The most samples of one launch in up to 3 dimensions. Each further one halves it. */
enum { LONGEST_RUN = 1 << 14, COST_PER_SAMPLE = 3000, COST_PER_LEAF = 800 };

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
    bg_buffer *marks, *picks, *taken;
    u64 *priorities;
    bg_heap best; /* of complemented priorities */
} rounds;

/* Returns how many points it took. */
static u32 play_round(bg_job *job, rounds *self, u64 floor) {
    const bg_point_tree *tree = self->tree;
    rounds_job round = {tree->shape, floor, 1U << tree->shape.depth, 0};
    u32 items = (u32)FAN << tree->shape.depth, count = 0;
    bg_buffer_fill(job, self->taken, 0, 1, 0);
    BG_LAUNCH(job, pick_tops, items, COST_PER_LEAF, round, tree->nodes, tree->leaves, self->marks,
              self->picks, self->taken);
    BG_LAUNCH(job, lower_to_picks, items, COST_PER_LEAF, round, tree->nodes, tree->leaves,
              self->marks, self->picks);
    for (; round.first_node; round.first_node /= FAN)
        BG_LAUNCH(job, raise_priorities, round.first_node, 100, round, tree->nodes, self->marks);
    if (!bg_buffer_read(job, self->taken, 0, sizeof count, &count) ||
        !bg_buffer_read(job, self->taken, sizeof(u64), count * sizeof(u64), self->priorities))
        return 0;
    for (u32 index = 0; index < count; index++)
        bg_heap_offer(&self->best, ~self->priorities[index]);
    return count;
}

/* Goes on until nothing that is left could be among the first `count` + 1. */
static uint64_t take_by_rounds(bg_job *job, const bg_point_tree *tree, uint64_t count, i32 floor,
                               u64 *taken) {
    rounds self = {tree,
                   bg_buffer_zeros(job, (u64)2 << tree->shape.depth, sizeof(u32)),
                   bg_buffer_new(job, tree->shape.leaves, sizeof(u32)),
                   bg_buffer_new(job, 1 + tree->shape.leaves, sizeof(u64)),
                   bg_scratch_new(job, tree->shape.leaves, sizeof(u64)),
                   {taken, 0, (u32)count + 1}};
    while (play_round(job, &self, MAX(priority_of(floor + 1, 0), ~bg_heap_limit(&self.best))))
        bg_job_progress(job, (double)self.best.count / self.best.capacity);
    bg_heap_sort(&self.best);
    for (u32 index = 0; index < self.best.count; index++)
        taken[index] = ~taken[index];
    i32 root[2 * FAN];
    if (self.best.count <= count && bg_buffer_read(job, tree->nodes, 0, sizeof root, root))
        taken[self.best.count] = top_priority(root, FAN);
    return MIN(self.best.count, count);
}

uint64_t bg_take_farthest(bg_job *job, const bg_point_tree *tree, uint64_t count, i32 floor,
                          u64 *taken) {
    return (job->gpu_shape ? take_by_rounds : take_by_turns)(job, tree, count, floor, taken);
}
