#include "support/clouds.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_KEPT = 1 << 20, PROBES = 150, PROBE_SAMPLES = 30 };

void *keep(size_t count, size_t element_size) {
    static void *volatile kept[MAX_KEPT]; /* reachable, so no leak */
    static size_t used;
    void *memory = calloc(count + 1, element_size);
    if (!memory || used == MAX_KEPT)
        abort();
    kept[used++] = memory;
    return kept[used - 1];
}

double next_uniform(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    uint64_t bits = (*state ^ (*state >> 29)) * 0x2545f4914f6cdd1dU;
    return (double)(bits >> 11) * 0x1p-53;
}

static double coordinate(cloud_kind kind, const bg_points *cloud, uint64_t row, uint32_t axis,
                         uint64_t *state) {
    double side = ceil(pow((double)cloud->count, 1.0 / cloud->dimensions)),
           draw = next_uniform(state);
    uint64_t cluster = (row % 5) * 16 + axis;
    switch (kind) {
    case CLOUD_CLUSTERED:
        if (row % 5 == 0)
            return draw;
        draw += next_uniform(state) + next_uniform(state) - 1.5;
        return 0.2 + 0.6 * next_uniform(&cluster) + 0.02 * (double)(row % 5) * draw;
    case CLOUD_EQUAL:
        return 0.25;
    case CLOUD_HALF_DUPLICATES:
        return row % 2 ? point_of(cloud, row % 4 == 1 ? 0 : row - 1)[axis] : draw;
    case CLOUD_LINE:
        return axis ? point_of(cloud, row)[0] / (axis + 1) : draw;
    case CLOUD_LATTICE:
        return fmod(floor((double)row / pow(side, axis)), side) / side;
    default:
        return draw;
    }
}

bg_points make_cloud(cloud_kind kind, uint64_t count, uint32_t dimensions, uint64_t seed) {
    bg_points cloud = {.data = keep(count * dimensions, sizeof(double)),
                       .type = BG_F64,
                       .count = count,
                       .dimensions = dimensions};
    for (uint64_t row = 0; row < count; row++)
        for (uint32_t axis = 0; axis < dimensions; axis++)
            point_of(&cloud, row)[axis] = coordinate(kind, &cloud, row, axis, &seed);
    return cloud;
}

double *point_of(const bg_points *cloud, uint64_t row) {
    return (double *)cloud->data + row * cloud->dimensions;
}

double distance2(const bg_points *cloud, uint64_t a, uint64_t b) {
    double sum = 0;
    for (uint32_t axis = 0; axis < cloud->dimensions; axis++) {
        double gap = point_of(cloud, a)[axis] - point_of(cloud, b)[axis];
        sum += gap * gap;
    }
    return sum;
}

void assert_distinct_rows(const uint64_t *rows, uint64_t count, uint64_t limit) {
    bool *seen = keep(limit, sizeof *seen);
    uint64_t index = 0;
    for (; index < count && rows[index] < limit && !seen[rows[index]]; index++)
        seen[rows[index]] = true;
    ck_assert_msg(index == count, "sample %lu is repeated or out of range", (unsigned long)index);
}

void assert_same_rows(const uint64_t *actual, const uint64_t *expected, uint64_t count) {
    uint64_t index = 0;
    while (index < count && actual[index] == expected[index])
        index++;
    ck_assert_msg(index == count, "the rows differ at sample %lu", (unsigned long)index);
}

/* The squared radius that holds `reach` of the distances, by bisection on its logarithm. */
static double reach2(const double *distances, uint64_t count, double reach) {
    double low = -60, high = 60;
    for (int step = 0; step < 16; step++) {
        double middle = (low + high) / 2, limit = exp(middle), inside = 0;
        for (uint64_t row = 0; row < count; row++)
            inside += distances[row] < limit;
        *(inside < reach ? &low : &high) = middle;
    }
    return exp(high);
}

double density_error(const bg_points *cloud, const uint64_t *rows, uint64_t count) {
    double share = (double)cloud->count / (double)count, squared_error = 0, variance = 0;
    double *bump = keep(cloud->count, sizeof *bump);
    uint64_t state = 99;
    for (int probe = 0; probe < PROBES; probe++) {
        uint64_t centre = (uint64_t)(next_uniform(&state) * (double)cloud->count);
        for (uint64_t row = 0; row < cloud->count; row++)
            bump[row] = distance2(cloud, centre, row);
        double radius2 = reach2(bump, cloud->count, PROBE_SAMPLES * share), error = 0;
        for (uint64_t row = 0; row < cloud->count; row++) {
            double rest = fmax(0, 1 - bump[row] / radius2);
            bump[row] = rest * rest;
            error -= bump[row];
            variance += bump[row] * bump[row] * (share - 1);
        }
        for (uint64_t index = 0; index < count; index++)
            error += share * bump[rows[index]];
        squared_error += error * error;
    }
    return sqrt(squared_error / variance);
}

static double mean_log_spacing(const bg_points *cloud, const uint64_t *rows, uint64_t count) {
    double sum = 0;
    for (uint64_t index = 0; index < count; index++) {
        double nearest = INFINITY;
        for (uint64_t other = 0; other < count; other++)
            if (other != index)
                nearest = fmin(nearest, distance2(cloud, rows[index], rows[other]));
        sum += 0.5 * log(nearest);
    }
    return sum / (double)count;
}

/* The rows of a generated cloud are independent, so its first rows are a random sample. */
double relative_spacing(const bg_points *cloud, const uint64_t *rows, uint64_t count) {
    uint64_t *first = keep(count, sizeof *first);
    for (uint64_t index = 0; index < count; index++)
        first[index] = index;
    return exp(mean_log_spacing(cloud, rows, count) - mean_log_spacing(cloud, first, count));
}

bg_points as_floats(const bg_points *cloud) {
    float *values = keep(cloud->count * cloud->dimensions, sizeof *values);
    for (uint64_t index = 0; index < cloud->count * cloud->dimensions; index++)
        values[index] = (float)point_of(cloud, 0)[index];
    return (bg_points){
        .data = values, .type = BG_F32, .count = cloud->count, .dimensions = cloud->dimensions};
}
