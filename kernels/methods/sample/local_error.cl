/* The local error at each sample: the Wasserstein distance between two kernel-weighted
 * distributions of a value, among the nearby data and among the nearby weighted samples. */
#include "kernels/core/shorts.h"
#include "kernels/methods/sample/value_scale.h"
#include "kernels/spatial/block_tree.h"

/* The bins span the nearby samples' values. Data beyond them is counted exactly. */
enum { ERROR_BINS = 256, ERROR_RADIUS_SAMPLES = 24, DATA_WEIGHT = 1 << 12 };

/* A team's members tally their own data, add up, and then finish. */
enum { ERROR_WHOLE, ERROR_TALLY, ERROR_FINISH };

/* The weights in each bin; their total; and the weights times the distances to the bins' range. */
enum { TALLY_TOTAL = ERROR_BINS + 1, TALLY_BEYOND, TALLY_WORDS };

typedef struct error_job {
    block_tree data;
    site_tree samples;
    u32 first, part; /* of the listed samples; and of the work */
} error_job;

/* Bin b is the value low + b 2^shift. */
typedef struct binning {
    u32 low, high, shift;
} binning;

typedef struct error_room {
    ball around;
    binning bins;
    u32 count, values[NEAREST_SITES]; /* of the nearby samples */
    float weights[NEAREST_SITES];
    float steps[ERROR_BINS + 1]; /* their weights in each bin */
    u64 tally[TALLY_WORDS];      /* of the data */
} error_room;

INLINE u32 bin_of(binning bins, u32 value) {
    return (value - bins.low + ((1U << bins.shift) >> 1)) >> bins.shift;
}

INLINE u16 data_weight(record_layout layout, const ball *around, GLOBAL const u32 *block,
                       size_t lane) {
    i32 weight = (i32)(ball_weight(layout, around, block, lane) * (float)DATA_WEIGHT);
    return (u16)(BLOCK_CHANNEL(block, 0)[lane] == MISSING_VALUE ? 0 : weight);
}

/* `sums` are the tally's total and what is beyond. */
INLINE void count_value(binning bins, u32 value, u32 weight, SHARED u64 *tally, u64 *sums) {
    u32 inside = MIN(MAX(value, bins.low), bins.high);
    i32 excess = (i32)(value - inside);
    crew_add(tally + bin_of(bins, inside), weight);
    sums[0] += weight;
    sums[1] += (u64)weight * (u32)MAX(excess, -excess);
}

#if GPU_SHAPE
INLINE void count_block(record_layout layout, const ball *around, binning bins,
                        GLOBAL const u32 *block, SHARED u64 *tally, u64 *sums) {
    EACH_IN_CREW (lane, 0, BLOCK_POINTS) {
        u32 weight = data_weight(layout, around, block, lane);
        if (weight)
            count_value(bins, BLOCK_CHANNEL(block, 0)[lane], weight, tally, sums);
    }
}
#else
/* A bit for each of a block's weights that is positive. */
INLINE u64 mark_positive(const u16 *weights) {
    u64 marks = 0;
    UNROLL_16
    for (u32 first = 0; first < BLOCK_POINTS; first += SHORTS)
        marks |=
            (u64)bits_of_lanes(where_below(all_shorts(0), *(const loose_shorts *)(weights + first)))
            << first;
    return marks;
}

/* Most of a block lies outside the ball, so its weights come first, in vectors. */
INLINE void count_block(record_layout layout, const ball *around, binning bins,
                        GLOBAL const u32 *block, u64 *tally, u64 *sums) {
    u16 weights[BLOCK_POINTS];
    for (size_t lane = 0; lane < BLOCK_POINTS; lane++)
        weights[lane] = data_weight(layout, around, block, lane);
    for (u64 marks = mark_positive(weights); marks; marks &= marks - 1) {
        u32 lane = trailing_zeros64(marks);
        count_value(bins, BLOCK_CHANNEL(block, 0)[lane], weights[lane], tally, sums);
    }
}
#endif

/* The area between the two cumulative distributions, as a share of the value's range. */
INLINE float area_between(SHARED error_room *room) {
    binning bins = room->bins;
    float sample_total = 0.0F;
    for (u32 index = 0; index < room->count; index++) {
        room->steps[bin_of(bins, room->values[index])] += room->weights[index];
        sample_total += room->weights[index];
    }
    float data_unit = reciprocal((float)(i64)room->tally[TALLY_TOTAL]),
          sample_unit = reciprocal(sample_total);
    float area = 0.0F, samples_below = 0.0F;
    u64 data_below = 0;
    for (u32 bin = 0; bin < bin_of(bins, bins.high); bin++) {
        data_below += room->tally[bin];
        samples_below += room->steps[bin];
        float gap = (float)(i64)data_below * data_unit - samples_below * sample_unit;
        area += MAX(gap, -gap);
    }
    return (area * (float)(1U << bins.shift) + (float)room->tally[TALLY_BEYOND] * data_unit) *
           0x1p-30F;
}

INLINE void count_ball(record_layout layout, block_tree tree, SHARED error_room *room,
                       GLOBAL const u32 *words, GLOBAL const u32 *boxes) {
    ball around = room->around;
    binning bins = room->bins;
    u64 sums[2] = {0, 0};
    EACH_CELL_IN_REACH (node, tree, boxes, &around) {
        u32 cell = node - (1U << tree.depth), end = cell_first_block(tree, cell + 1);
        for (u32 block = cell_first_block(tree, cell); block < end; block++)
            if (ball_reaches(layout, &around, BLOCK_BOX(boxes, tree, block)))
                count_block(layout, &around, bins, BLOCK(words, tree, block), room->tally, sums);
    }
    crew_add(room->tally + TALLY_TOTAL, sums[0]);
    crew_add(room->tally + TALLY_BEYOND, sums[1]);
}

/* Finds the ball around a sample, the samples in it, and the bins that span their values. */
INLINE void find_surroundings(record_layout layout, site_tree tree, SHARED error_room *room,
                              GLOBAL const u32 *sample, GLOBAL const u32 *boxes,
                              GLOBAL const u32 *leaves, GLOBAL const float *weights,
                              GLOBAL const u32 *values) {
    nearest_sites found;
    find_nearest(layout, tree, boxes, leaves, sample, NO_SITE, &found);
    ball around = {{0}, 0.0F};
    EACH_AXIS (axis)
        around.centre[axis] = sample[axis];
    if (tree.sites > ERROR_RADIUS_SAMPLES)
        around.inverse_radius2 =
            reciprocal(MAX(nearest_distance2(&found, ERROR_RADIUS_SAMPLES), 1.0F));
    binning bins = {~0U, 0, 0};
    u32 count = 0;
    for (u32 rank = 0; rank < MIN(tree.sites, (u32)NEAREST_SITES); rank++) {
        u32 site = nearest_site(&found, rank);
        u32 value = values[site];
        float nearness = kernel_weight(nearest_distance2(&found, rank), around.inverse_radius2);
        if (value == MISSING_VALUE || nearness * (float)DATA_WEIGHT < 1.0F)
            continue;
        room->values[count] = value;
        room->weights[count++] = nearness * weights[site];
        bins.low = MIN(bins.low, value);
        bins.high = MAX(bins.high, value);
    }
    bins.low = MIN(bins.low, bins.high);
    bins.shift = bit_length((bins.high - bins.low) / ERROR_BINS);
    room->around = around;
    room->bins = bins;
    room->count = count;
}

/* Raises a sample's error to that of this value. `weights` and `values` are by sample. */
INLINE void measure_error(u32 item, record_layout layout, error_job job, SHARED error_room *room,
                          GLOBAL const u32 *listed, GLOBAL const u32 *samples,
                          GLOBAL const u32 *sample_boxes, GLOBAL const u32 *sample_leaves,
                          GLOBAL const float *weights, GLOBAL const u32 *values,
                          GLOBAL const u32 *words, GLOBAL const u32 *boxes, GLOBAL u64 *tallies,
                          GLOBAL float *errors) {
    u32 sample = listed[job.first + item];
    tallies += job.part == ERROR_WHOLE ? 0 : (size_t)item * TALLY_WORDS;
    if (CREW_LEADS)
        find_surroundings(layout, job.samples, room, RECORD(samples, sample), sample_boxes,
                          sample_leaves, weights, values);
    u32 given = job.part == ERROR_FINISH ? TALLY_WORDS : 0;
    EACH_IN_CREW (word, 0, given)
        room->tally[word] = tallies[word];
    EACH_IN_CREW (word, given, TALLY_WORDS)
        room->tally[word] = 0;
    EACH_IN_CREW (bin, 0, ERROR_BINS + 1)
        room->steps[bin] = 0.0F;
    CREW_WAIT();
    if (job.part != ERROR_FINISH)
        count_ball(layout, job.data, room, words, boxes);
    CREW_WAIT();
    EACH_IN_CREW (word, 0, job.part == ERROR_TALLY ? TALLY_WORDS : 0)
        tallies[word] = room->tally[word];
    if (!CREW_LEADS || job.part == ERROR_TALLY || !room->tally[TALLY_TOTAL])
        return;
    float error = room->count ? area_between(room) : 1.0F;
    errors[sample] = MAX(errors[sample], error);
}
CREW_KERNEL(measure_error, error_job, error_room, 10)
