/* Spreading each node's value through its ball. A row is the nodes along the last axis, and a ball
 * meets a row in a span. A span adds its value at its start and takes it away after its end, and a
 * prefix sum then gives each node's total.
 *
 * Everything is an integer. The squared distance between two nodes is the sum over the axes of the
 * weight times the squared number of steps; a node is inside a ball if that is below the ball's. */
#include "arithmetic.h"

enum { OUTER_AXES = 5, ROOT_TABLE_SIZE = 1 << 16 };

typedef struct spread_job {
    u64 weights[OUTER_AXES];
    u32 shape[OUTER_AXES];
    u32 reaches[OUTER_AXES];     /* no ball goes more steps than this */
    u32 peak_starts[OUTER_AXES]; /* see gather_row */
    u32 outer_axes;              /* at least one */
    u32 length, weight_bits;     /* of a row; its weight is a power of two */
} spread_job;

typedef struct node_ball {
    u64 radius2, value;
} node_ball;

typedef struct node_total {
    u64 sum, count;
} node_total;

INLINE u32 floor_log2(u64 value) {
    return (value >> 32 ? 32 + bit_length((u32)(value >> 32)) : bit_length((u32)value)) - 1;
}

INLINE u32 whole_root(u64 square) {
    float rounded = (float)(i64)square + 0.5F;
    u64 root = (u32)(rounded * inverse_root(rounded));
    while (root * root > square)
        root--;
    while ((root + 1) * (root + 1) <= square)
        root++;
    return (u32)root;
}

/* Neighbouring nodes have nearly equal balls, so the last root is mostly within one of the next. */
INLINE u32 root_near(u64 square, u64 guess) {
    guess += (u64)((guess + 1) * (guess + 1) <= square) - (u64)(guess * guess > square);
    return square - guess * guess <= 2 * guess ? (u32)guess : whole_root(square);
}

/* Walks through the rows around one, axis by axis, and can leave out all below an axis. */
typedef struct row_walk {
    u32 own[OUTER_AXES], at[OUTER_AXES], ends[OUTER_AXES];
    u32 axis;
    u32 numbers[OUTER_AXES + 1];    /* of the block of rows that the first so many axes pick */
    u64 distances2[OUTER_AXES + 1]; /* over the same axes */
} row_walk;

INLINE void enter_axis(row_walk *walk, const spread_job *job, u32 axis) {
    walk->axis = axis;
    walk->at[axis] = walk->own[axis] - MIN(walk->own[axis], job->reaches[axis]);
    walk->ends[axis] = MIN(walk->own[axis] + job->reaches[axis] + 1, job->shape[axis]);
}

INLINE void start_rows(row_walk *walk, const spread_job *job, u32 row) {
    for (u32 axis = job->outer_axes; axis-- > 0; row /= job->shape[axis])
        walk->own[axis] = row % job->shape[axis];
    walk->numbers[0] = 0;
    walk->distances2[0] = 0;
    enter_axis(walk, job, 0);
}

/* Steps along the current axis, or an earlier one if that has ended; false after the last block. */
INLINE bool next_block(row_walk *walk, const spread_job *job) {
    while (walk->axis && walk->at[walk->axis] == walk->ends[walk->axis])
        walk->axis--;
    u32 axis = walk->axis, index = walk->at[axis]++;
    i64 steps = (i64)index - walk->own[axis];
    walk->numbers[axis + 1] = walk->numbers[axis] * job->shape[axis] + index;
    walk->distances2[axis + 1] = walk->distances2[axis] + job->weights[axis] * (u64)(steps * steps);
    return index < walk->ends[axis];
}

/* For a processor: an item is a row, and takes the spans that fall on it. `peaks` has, for each
 * number of leading axes, the largest ball of each block of rows, and `roots` a table of
 * whole_root. */
INLINE void gather_row(u32 row, record_layout layout, spread_job job, GLOBAL const node_ball *balls,
                       GLOBAL const u64 *peaks, GLOBAL const u32 *roots,
                       GLOBAL node_total *totals) {
    (void)layout;
    totals += (size_t)row * (job.length + 1);
    row_walk walk;
    start_rows(&walk, &job, row);
    while (next_block(&walk, &job)) {
        u32 block = walk.numbers[walk.axis + 1];
        u64 across2 = walk.distances2[walk.axis + 1];
        if (across2 >= peaks[job.peak_starts[walk.axis] + block])
            continue;
        if (walk.axis + 1 < job.outer_axes) {
            enter_axis(&walk, &job, walk.axis + 1);
            continue;
        }
        GLOBAL const node_ball *sources = balls + (size_t)block * job.length;
        for (u32 index = 0, steps = 0; index < job.length; index++) {
            node_ball source = sources[index];
            if (source.radius2 <= across2)
                continue;
            u64 square = (source.radius2 - across2 - 1) >> job.weight_bits;
            steps = square < ROOT_TABLE_SIZE ? roots[square] : root_near(square, steps);
            GLOBAL node_total *first = totals + (index - MIN(index, steps)),
                              *end = totals + MIN(index + steps + 1, job.length);
            first->sum += source.value;
            first->count++;
            end->sum -= source.value;
            end->count--;
        }
    }
}
ITEM_KERNEL(gather_row, spread_job, 4)

/* Adds to 64 bits with 32-bit atomics: whoever makes the low word wrap carries. Little-endian. */
INLINE void add_wide(GLOBAL u64 *total, u64 value) {
    GLOBAL u32 *words = (GLOBAL u32 *)total;
    u32 low = (u32)value, high = (u32)(value >> 32) + (ATOMIC_ADD(words, low) + low < low);
    if (high)
        ATOMIC_ADD(words + 1, high);
}

/* For a GPU: an item is a node, and adds its spans. Neighbouring items write next to each other.
 * Only the low word of a count means anything. */
INLINE void scatter_ball(u32 node, record_layout layout, spread_job job,
                         GLOBAL const node_ball *balls, GLOBAL node_total *totals) {
    (void)layout;
    node_ball source = balls[node];
    u32 row = node / job.length, index = node - row * job.length;
    for (u32 axis = 0; axis < job.outer_axes; axis++)
        job.reaches[axis] =
            MIN(job.reaches[axis], whole_root(source.radius2 >> floor_log2(job.weights[axis])));
    row_walk walk;
    start_rows(&walk, &job, row);
    while (next_block(&walk, &job)) {
        u64 across2 = walk.distances2[walk.axis + 1];
        if (across2 >= source.radius2)
            continue;
        if (walk.axis + 1 < job.outer_axes) {
            enter_axis(&walk, &job, walk.axis + 1);
            continue;
        }
        u32 steps = whole_root((source.radius2 - across2 - 1) >> job.weight_bits);
        GLOBAL node_total *line = totals + (size_t)walk.numbers[walk.axis + 1] * (job.length + 1);
        GLOBAL node_total *first = line + (index - MIN(index, steps));
        add_wide(&first->sum, source.value);
        ATOMIC_ADD((GLOBAL u32 *)&first->count, 1U);
        if (index + steps + 1 >= job.length)
            continue;
        add_wide(&line[index + steps + 1].sum, 0 - source.value);
        ATOMIC_ADD((GLOBAL u32 *)&line[index + steps + 1].count, ~0U);
    }
}
ITEM_KERNEL(scatter_ball, spread_job, 2)
