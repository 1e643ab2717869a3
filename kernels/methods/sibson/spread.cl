/* Spreading each node's value through its ball. A row is the nodes along one axis, and a ball
 * meets a row in a span. A span adds its value at its start and takes it away after its end, and a
 * prefix sum then gives each node's total.
 *
 * Everything is an integer. The squared distance between two nodes is the sum over the axes of the
 * weight times the squared number of steps; a node is inside a ball if that is below the ball's. */
#include "kernels/core/arithmetic.h"

enum { OUTER_AXES = 5, ROOT_TABLE_SIZE = 1 << 16, MOST_BAND_ROWS = 64 };

typedef struct spread_job {
    u64 weights[OUTER_AXES];
    u32 shape[OUTER_AXES];
    u32 reaches[OUTER_AXES];     /* no ball goes more steps than this */
    u32 peak_starts[OUTER_AXES]; /* see gather_band */
    u32 outer_axes;              /* at least one */
    u32 length, weight_bits;     /* of a row; its weight is a power of two */
    u32 band_rows;               /* see gather_band */
    u32 unused;
} spread_job;

typedef struct node_ball {
    u64 radius2, value;
} node_ball;

typedef struct node_total {
    u64 sum, count;
} node_total;

/* The same, added as one vector. */
#ifdef __OPENCL_VERSION__
typedef ulong2 total_pair;
#define TOTAL_PAIR(sum, count) ((total_pair)(sum, count))
#else
typedef u64 total_pair __attribute__((vector_size(sizeof(node_total)), may_alias));
#define TOTAL_PAIR(sum, count) ((total_pair){sum, count})
#endif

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

/* Walks through the rows around a band, axis by axis, and can leave out all below an axis. A band
 * is a row and the `further` ones that follow it along the last outer axis. */
typedef struct row_walk {
    u32 own[OUTER_AXES], at[OUTER_AXES], ends[OUTER_AXES];
    u32 axis, further;
    u32 numbers[OUTER_AXES + 1];    /* of the block of rows that the first so many axes pick */
    u64 distances2[OUTER_AXES + 1]; /* over the same axes */
} row_walk;

INLINE u32 last_own(const row_walk *walk, const spread_job *job, u32 axis) {
    return walk->own[axis] + (axis + 1 == job->outer_axes ? walk->further : 0);
}

INLINE void enter_axis(row_walk *walk, const spread_job *job, u32 axis) {
    walk->axis = axis;
    walk->at[axis] = walk->own[axis] - MIN(walk->own[axis], job->reaches[axis]);
    walk->ends[axis] = MIN(last_own(walk, job, axis) + job->reaches[axis] + 1, job->shape[axis]);
}

INLINE void start_rows(row_walk *walk, const spread_job *job, u32 row, u32 further) {
    for (u32 axis = job->outer_axes; axis-- > 0; row /= job->shape[axis])
        walk->own[axis] = row % job->shape[axis];
    walk->further = further;
    walk->numbers[0] = 0;
    walk->distances2[0] = 0;
    enter_axis(walk, job, 0);
}

/* Steps along the current axis, or an earlier one if that has ended; false after the last block. */
INLINE bool next_block(row_walk *walk, const spread_job *job) {
    while (walk->axis && walk->at[walk->axis] == walk->ends[walk->axis])
        walk->axis--;
    u32 axis = walk->axis, index = walk->at[axis]++;
    i64 steps = (i64)index - MIN(MAX(index, walk->own[axis]), last_own(walk, job, axis));
    walk->numbers[axis + 1] = walk->numbers[axis] * job->shape[axis] + index;
    walk->distances2[axis + 1] = walk->distances2[axis] + job->weights[axis] * (u64)(steps * steps);
    return index < walk->ends[axis];
}

/* Where the balls of one row fall on a band: on the row nearest to it, and on some before and after
 * that. Rows on either side that are equally far get the same spans. */
typedef struct band_view {
    u64 across2; /* to the nearest row */
    u64 growth;  /* of that, to the next */
    u32 before, after;
} band_view;

/* A ball on its way from row to row. */
typedef struct ball_cut {
    total_pair change;
    i64 left;   /* of the squared radius, less one */
    u64 growth; /* as in band_view */
    u32 index, first, end;
} ball_cut;

/* Sets the span in the next row. Only a row with wide balls has roots beyond the table. */
INLINE void cut_ball(ball_cut *cut, const spread_job *job, u64 bend, GLOBAL const u32 *roots,
                     bool is_wide, u32 *guess) {
    u64 square = (u64)cut->left >> job->weight_bits;
    u32 steps =
        is_wide && square >= ROOT_TABLE_SIZE ? (*guess = root_near(square, *guess)) : roots[square];
    cut->first = cut->index - MIN(cut->index, steps);
    cut->end = MIN(cut->index + steps + 1, job->length);
    cut->left -= (i64)cut->growth;
    cut->growth += bend;
}

INLINE void add_span(GLOBAL node_total *line, const ball_cut *cut) {
    *(GLOBAL total_pair *)(line + cut->first) += cut->change;
    *(GLOBAL total_pair *)(line + cut->end) -= cut->change;
}

/* A ball's spans go to different rows, so none waits for the store of the one before. */
INLINE void add_balls(const spread_job *job, band_view view, GLOBAL const node_ball *balls,
                      GLOBAL const u32 *roots, bool is_wide, u32 *guesses,
                      GLOBAL node_total *nearest) {
    u64 bend = 2 * job->weights[job->outer_axes - 1];
    u32 pairs = MIN(view.before, view.after), farthest = MAX(view.before, view.after);
    i64 onwards = view.after < view.before ? -(i64)job->length - 1 : (i64)job->length + 1;
    for (u32 index = 0; index < job->length; index++) {
        i64 left = (i64)(balls[index].radius2 - view.across2 - 1);
        if (left < 0)
            continue;
        ball_cut cut = {TOTAL_PAIR(balls[index].value, 1), left, view.growth, index, 0, 0};
        GLOBAL node_total *line = nearest, *mirrored = nearest;
        cut_ball(&cut, job, bend, roots, is_wide, guesses);
        add_span(line, &cut);
        u32 away = 1;
        for (; away <= pairs && cut.left >= 0; away++) {
            cut_ball(&cut, job, bend, roots, is_wide, guesses + away);
            add_span(line += onwards, &cut);
            add_span(mirrored -= onwards, &cut);
        }
        for (; away <= farthest && cut.left >= 0; away++) {
            cut_ball(&cut, job, bend, roots, is_wide, guesses + away);
            add_span(line += onwards, &cut);
        }
    }
}

/* For a processor: an item is a band of `band_rows`, and takes the spans that fall on it. `peaks`
 * has, for each number of leading axes, the largest ball of each block of rows, and `roots` a table
 * of whole_root. */
INLINE void gather_band(u32 band, record_layout layout, spread_job job,
                        GLOBAL const node_ball *balls, GLOBAL const u64 *peaks,
                        GLOBAL const u32 *roots, GLOBAL node_total *totals) {
    (void)layout;
    u32 last = job.outer_axes - 1, side = job.shape[last], bands = (side - 1) / job.band_rows + 1;
    u32 origin = band / bands * side, low = band % bands * job.band_rows;
    u32 high = MIN(low + job.band_rows, side) - 1, guesses[MOST_BAND_ROWS] = {0};
    row_walk walk = {0};
    start_rows(&walk, &job, origin + low, high - low);
    while (next_block(&walk, &job)) {
        u32 block = walk.numbers[walk.axis + 1];
        u64 across2 = walk.distances2[walk.axis + 1];
        if (across2 >= peaks[job.peak_starts[walk.axis] + block])
            continue;
        if (walk.axis < last) {
            enter_axis(&walk, &job, walk.axis + 1);
            continue;
        }
        u32 from = walk.at[last] - 1, to = MIN(MAX(from, low), high);
        u64 gap = MAX(from, to) - MIN(from, to);
        band_view view = {across2, job.weights[last] * (2 * gap + 1), to - low, high - to};
        GLOBAL const node_ball *sources = balls + (size_t)block * job.length;
        GLOBAL node_total *nearest = totals + (size_t)(origin + to) * (job.length + 1);
        if (peaks[block] >> job.weight_bits < ROOT_TABLE_SIZE)
            add_balls(&job, view, sources, roots, false, guesses, nearest);
        else
            add_balls(&job, view, sources, roots, true, guesses, nearest);
    }
}
ITEM_KERNEL(gather_band, spread_job, 4)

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
    start_rows(&walk, &job, row, 0);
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
