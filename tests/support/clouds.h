/* Clouds for tests, from a generator that shares nothing with the library's. */
#ifndef BG_TESTS_CLOUDS_H
#define BG_TESTS_CLOUDS_H

#include "support/suite.h"

#include <bluegrain.h>

typedef enum cloud_kind {
    CLOUD_UNIFORM,
    CLOUD_CLUSTERED,
    CLOUD_EQUAL,
    CLOUD_HALF_DUPLICATES,
    CLOUD_LINE,
    CLOUD_LATTICE,
    CLOUD_KINDS
} cloud_kind;

/* Zeroed memory that lasts until the test ends. */
void *keep(size_t count, size_t element_size);

/* The next number in [0, 1) of the sequence that `state` stands for. */
double next_uniform(uint64_t *state);

/* Packed doubles in the unit cube. */
bg_points make_cloud(cloud_kind kind, uint64_t count, uint32_t dimensions, uint64_t seed);

/* A copy as packed floats. */
bg_points as_floats(const bg_points *cloud);

double *point_of(const bg_points *cloud, uint64_t row);
double distance2(const bg_points *cloud, uint64_t a, uint64_t b);

void assert_distinct_rows(const uint64_t *rows, uint64_t count, uint64_t limit);
void assert_same_rows(const uint64_t *actual, const uint64_t *expected, uint64_t count);

/* By brute force: the error in the mass under smooth bumps that hold about 30 samples, and the
 * geometric mean distance to the nearest sample. Both are relative to random sampling. */
double density_error(const bg_points *cloud, const uint64_t *rows, uint64_t count);
double relative_spacing(const bg_points *cloud, const uint64_t *rows, uint64_t count);

#endif
