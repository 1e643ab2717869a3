#include "library/methods/analysis/outskirts.h"

#include "kernels/core/random.h"
#include "library/core/points.h"
#include "library/core/sort.h"
#include "library/jobs/buffer.h"

/* The centre and the two radii are estimated from this many rows. The shares are then counted. */
enum { MOST_PROBES = 1 << 17 };

static double remoteness(const double *point, const double *centre, uint32_t dimensions) {
    double sum = 0;
    for (uint32_t axis = 0; axis < dimensions; axis++)
        sum += (point[axis] - centre[axis]) * (point[axis] - centre[axis]);
    return sum;
}

/* One row of each of `count` even stretches, or the next usable one in it. */
static uint64_t read_probes(const bg_points *data, uint64_t count, double *probes) {
    uint64_t found = 0;
    for (uint64_t index = 0; index < count; index++) {
        uint64_t first = index * data->count / count,
                 length = (index + 1) * data->count / count - first;
        uint64_t start = random64(0, index) % length, tried = 0;
        while (tried < length && !bg_point_read(data, first + (start + tried) % length,
                                                probes + found * data->dimensions))
            tried++;
        found += tried < length;
    }
    return found;
}

static void find_shares(const bg_points *points, const double *centre, const double *limits,
                        double *shares) {
    uint64_t usable = 0, beyond[2] = {0};
    for (uint64_t row = 0; row < points->count; row++) {
        double point[BG_MAX_DIMENSIONS];
        if (!bg_point_read(points, row, point))
            continue;
        usable++;
        for (int tail = 0; tail < 2; tail++)
            beyond[tail] += remoteness(point, centre, points->dimensions) > limits[tail];
    }
    for (int tail = 0; tail < 2; tail++)
        shares[tail] = (double)beyond[tail] / (double)usable;
}

void bg_measure_outskirts(bg_job *job, const bg_points *data, const bg_points *samples,
                          bg_coverage *coverage) {
    uint32_t dimensions = data->dimensions;
    uint64_t count = MIN(data->count, MOST_PROBES);
    double *values = bg_scratch_new(job, count, (dimensions + 1) * sizeof *values);
    if (!values)
        return;
    double *probes = values + count, centre[BG_MAX_DIMENSIONS] = {0}, of_data[2], of_samples[2];
    count = read_probes(data, count, probes);
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        for (uint64_t index = 0; index < count; index++)
            values[index] = probes[index * dimensions + axis];
        bg_sort_doubles(values, count);
        centre[axis] = values[count / 2];
    }
    for (uint64_t index = 0; index < count; index++)
        values[index] = remoteness(probes + index * dimensions, centre, dimensions);
    bg_sort_doubles(values, count);
    const double limits[] = {values[count - 1 - count / 100], values[count - 1 - count / 10]};
    find_shares(data, centre, limits, of_data);
    find_shares(samples, centre, limits, of_samples);
    coverage->outer_hundredth = of_data[0] > 0 ? of_samples[0] / of_data[0] : NAN;
    coverage->outer_tenth = of_data[1] > 0 ? of_samples[1] / of_data[1] : NAN;
    bg_scratch_free(job, values);
}
