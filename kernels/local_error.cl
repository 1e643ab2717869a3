/* The local error at each sample: the Wasserstein distance between two kernel-weighted
 * distributions of a value, among the nearby data and among the nearby weighted samples. */
#include "block_tree.h"
#include "shorts.h"
#include "value_scale.h"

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

typedef struct distribution {
    u32 low, high, shift; /* bin b is the value low + b 2^shift */
    u64 tally[TALLY_WORDS];
} distribution;

INLINE u32 bin_of(const distribution *data, u32 value) {
    return (value - data->low + ((1U << data->shift) >> 1)) >> data->shift;
}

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
INLINE void count_block(record_layout layout, const ball *around, GLOBAL const u32 *block,
                        distribution *data) {
    u16 weights[BLOCK_POINTS];
    for (size_t lane = 0; lane < BLOCK_POINTS; lane++) {
        i32 weight = (i32)(ball_weight(layout, around, block, lane) * (float)DATA_WEIGHT);
        weights[lane] = (u16)(BLOCK_CHANNEL(block, 0)[lane] == MISSING_VALUE ? 0 : weight);
    }
    u64 total = 0, beyond = 0;
    for (u64 marks = mark_positive(weights); marks; marks &= marks - 1) {
        u32 lane = trailing_zeros64(marks), value = BLOCK_CHANNEL(block, 0)[lane];
        u32 inside = MIN(MAX(value, data->low), data->high);
        i32 excess = (i32)(value - inside);
        data->tally[bin_of(data, inside)] += weights[lane];
        total += weights[lane];
        beyond += (u64)weights[lane] * (u32)MAX(excess, -excess);
    }
    data->tally[TALLY_TOTAL] += total;
    data->tally[TALLY_BEYOND] += beyond;
}

/* The area between the two cumulative distributions, as a share of the value's range. */
INLINE float area_between(const distribution *data, const u32 *values, const float *weights,
                          u32 count) {
    float steps[ERROR_BINS + 1], sample_total = 0.0F;
    for (u32 bin = 0; bin <= ERROR_BINS; bin++)
        steps[bin] = 0.0F;
    for (u32 index = 0; index < count; index++) {
        steps[bin_of(data, values[index])] += weights[index];
        sample_total += weights[index];
    }
    float data_unit = reciprocal((float)(i64)data->tally[TALLY_TOTAL]),
          sample_unit = reciprocal(sample_total);
    float area = 0.0F, samples_below = 0.0F;
    u64 data_below = 0;
    for (u32 bin = 0; bin < bin_of(data, data->high); bin++) {
        data_below += data->tally[bin];
        samples_below += steps[bin];
        float gap = (float)(i64)data_below * data_unit - samples_below * sample_unit;
        area += MAX(gap, -gap);
    }
    return (area * (float)(1U << data->shift) + (float)data->tally[TALLY_BEYOND] * data_unit) *
           0x1p-30F;
}

INLINE void count_ball(record_layout layout, block_tree tree, const ball *around,
                       GLOBAL const u32 *words, GLOBAL const u32 *boxes, distribution *data) {
    EACH_CELL_IN_REACH (node, tree, boxes, around) {
        u32 cell = node - (1U << tree.depth), end = cell_first_block(tree, cell + 1);
        for (u32 block = cell_first_block(tree, cell); block < end; block++)
            if (ball_reaches(layout, around, BLOCK_BOX(boxes, tree, block)))
                count_block(layout, around, BLOCK(words, tree, block), data);
    }
}

/* Raises a sample's error to that of this value. `weights` and `values` are by sample. */
INLINE void measure_error(u32 item, record_layout layout, error_job job, GLOBAL const u32 *listed,
                          GLOBAL const u32 *samples, GLOBAL const u32 *sample_boxes,
                          GLOBAL const u32 *sample_leaves, GLOBAL const float *weights,
                          GLOBAL const u32 *values, GLOBAL const u32 *words,
                          GLOBAL const u32 *boxes, GLOBAL u64 *tallies, GLOBAL float *errors) {
    u32 sample = listed[job.first + item];
    nearest_sites found;
    find_nearest(layout, job.samples, sample_boxes, sample_leaves, RECORD(samples, sample), NO_SITE,
                 &found);
    ball around = {{0}, 0.0F};
    EACH_AXIS (axis)
        around.centre[axis] = RECORD(samples, sample)[axis];
    if (job.samples.sites > ERROR_RADIUS_SAMPLES)
        around.inverse_radius2 =
            reciprocal(MAX(nearest_distance2(&found, ERROR_RADIUS_SAMPLES), 1.0F));

    u32 near_values[NEAREST_SITES], count = 0;
    float near_weights[NEAREST_SITES];
    distribution data = {~0U, 0, 0, {0}};
    for (u32 rank = 0; rank < MIN(job.samples.sites, (u32)NEAREST_SITES); rank++) {
        u32 site = nearest_site(&found, rank);
        u32 value = values[site];
        float nearness = kernel_weight(nearest_distance2(&found, rank), around.inverse_radius2);
        if (value == MISSING_VALUE || nearness * (float)DATA_WEIGHT < 1.0F)
            continue;
        near_values[count] = value;
        near_weights[count++] = nearness * weights[site];
        data.low = MIN(data.low, value);
        data.high = MAX(data.high, value);
    }
    data.low = MIN(data.low, data.high);
    data.shift = bit_length((data.high - data.low) / ERROR_BINS);
    if (job.part == ERROR_FINISH)
        for (size_t word = 0; word < TALLY_WORDS; word++)
            data.tally[word] = tallies[(size_t)item * TALLY_WORDS + word];
    else
        count_ball(layout, job.data, &around, words, boxes, &data);
    if (job.part == ERROR_TALLY) {
        for (size_t word = 0; word < TALLY_WORDS; word++)
            tallies[(size_t)item * TALLY_WORDS + word] = data.tally[word];
        return;
    }
    float error = !data.tally[TALLY_TOTAL] ? 0.0F
                  : count                  ? area_between(&data, near_values, near_weights, count)
                                           : 1.0F;
    errors[sample] = MAX(errors[sample], error);
}
ITEM_KERNEL(measure_error, error_job, 10)
