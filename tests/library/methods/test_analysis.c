/* Spectra, spacing and coverage against direct sums and known answers. */
#include "support/contexts.h"

#include <complex.h>
#include <math.h>

static const bg_box SQUARE = {2, 1, {0, 0}, {1, 1}};

static double *spectrum_of(back_end which, const bg_points *points, const bg_box *box,
                           uint32_t side) {
    double *power = keep(side * side, sizeof *power);
    ASSERT_SUCCEEDS(bg_power_spectrum(context_for(which), points, box, side, power, &error));
    return power;
}

START_TEST(the_spectrum_is_the_direct_sum) {
    enum { SIDE = 22, COUNT = 4999 };
    const bg_box box = {2, 0, {4e6, -3}, {4e6 + 2, 0.5}};
    bg_points points = make_cloud(CLOUD_CLUSTERED, COUNT, 2, 1),
              moved = make_cloud(CLOUD_EQUAL, COUNT + 1, 2, 1);
    for (uint64_t row = 0; row < COUNT; row++)
        for (int axis = 0; axis < 2; axis++) {
            double *share = point_of(&points, row) + axis;
            *share = fmin(fmax(*share, 0), 1);
            point_of(&moved, row)[axis] = box.low[axis] + *share * (box.high[axis] - box.low[axis]);
        }
    const double *power = spectrum_of(_i, &moved, &box, SIDE); /* its last point lies outside */
    for (int x = -SIDE / 2; x < SIDE / 2; x++) {
        for (int y = -SIDE / 2; y < SIDE / 2; y++, power++) {
            double complex sum = 0;
            for (uint64_t row = 0; row < COUNT; row++)
                sum += cexp(-2 * M_PI * I *
                            (x * point_of(&points, row)[0] + y * point_of(&points, row)[1]));
            double expected = pow(cabs(sum), 2) / COUNT;
            ck_assert_double_eq_tol(*power, expected, 1e-4 * (1 + expected));
        }
    }
}
END_TEST

enum { RUNS = 10, WIDE = 256 };

/* Of the mean spectrum of ten sets: white noise if the radius is zero, else Poisson disks. */
static const bg_ring *mean_rings(double radius) {
    double *mean = keep(WIDE * WIDE, sizeof *mean);
    for (uint64_t seed = 0; seed < RUNS; seed++) {
        bg_points points = make_cloud(CLOUD_UNIFORM, 1600, 2, seed);
        if (radius > 0) {
            const bg_poisson_result *disks =
                disks_with(IN_C, &SQUARE, NULL,
                           &(bg_poisson_options){
                               .size = sizeof(bg_poisson_options), .seed = seed, .radii = &radius});
            points = (bg_points){disks->points, BG_F64, disks->count, 2, 0, 0};
        }
        const double *power = spectrum_of(IN_C, &points, &SQUARE, WIDE);
        for (int index = 0; index < WIDE * WIDE; index++)
            mean[index] += power[index] / RUNS;
    }
    bg_ring *rings = keep(WIDE / 2, sizeof *rings);
    uint32_t count = 0;
    ASSERT_SUCCEEDS(bg_spectrum_rings(mean, &SQUARE, WIDE, rings, &count, &error));
    ck_assert_uint_eq(count, WIDE / 2 - 1);
    return rings;
}

START_TEST(white_noise_is_flat_and_isotropic) {
    const bg_ring *rings = mean_rings(0);
    for (int ring = 20; ring < WIDE / 2 - 1; ring++) {
        ck_assert_double_eq(rings[ring].frequency, ring + 1);
        ck_assert_double_eq_tol(rings[ring].mean, 1, 0.15);
        ck_assert_double_eq_tol(rings[ring].anisotropy, -10, 3);
    }
}
END_TEST

START_TEST(poisson_disks_have_a_dark_centre_and_a_ring) {
    const bg_ring *rings = mean_rings(0.02), *peak = rings;
    for (int ring = 0; ring < WIDE / 2 - 1; ring++) {
        peak = rings[ring].mean > peak->mean ? rings + ring : peak;
        ck_assert(rings[ring].frequency > 20 || rings[ring].mean < 0.15);
    }
    ck_assert_double_eq_tol(peak->frequency * 0.02, 1, 0.1);
    ck_assert_double_gt(peak->mean, 1.7);
}
END_TEST

START_TEST(spacing_is_that_of_all_pairs) {
    enum { COUNT = 700 };
    bg_box box = {3, (uint32_t)_i, {0}, {1, 1, 1}};
    bg_points points = make_cloud(CLOUD_UNIFORM, COUNT, 3, 3);
    bg_spacing spacing = {.size = sizeof spacing, .reach = 0.3};
    ASSERT_SUCCEEDS(bg_measure_spacing(context_for(IN_C), &points, &box, &spacing, &error));
    double least = INFINITY, mean = 0, pairs[BG_PAIR_BINS] = {0};
    for (uint64_t a = 0; a < COUNT; a++) {
        double nearest = INFINITY;
        for (uint64_t b = 0; b < COUNT; b++) {
            double apart = 0;
            for (int axis = 0; axis < 3; axis++) {
                double gap = fabs(point_of(&points, a)[axis] - point_of(&points, b)[axis]);
                apart = hypot(apart, box.periodic ? fmin(gap, 1 - gap) : gap);
            }
            nearest = a == b ? nearest : fmin(nearest, apart);
            if (a < b && apart < 0.3)
                pairs[(int)(apart / 0.3 * BG_PAIR_BINS)]++;
        }
        least = fmin(least, nearest);
        mean += nearest / COUNT;
    }
    ck_assert_double_eq_tol(spacing.least, least, 1e-8);
    ck_assert_double_eq_tol(spacing.mean_nearest, mean, 1e-7);
    ck_assert_double_eq_tol(spacing.rho, least / cbrt(M_SQRT2 / COUNT), 1e-6);
    for (int bin = 0; bin < BG_PAIR_BINS; bin++)
        ck_assert_double_eq_tol(spacing.pairs[bin], pairs[bin], 1.5);
    if (box.periodic)
        ck_assert_double_eq_tol(spacing.correlation[BG_PAIR_BINS - 1], 1, 0.1);
}
END_TEST

static bg_coverage coverage_of(const bg_points *data, const uint64_t *rows, uint64_t count) {
    bg_points samples = make_cloud(CLOUD_EQUAL, count, data->dimensions, 0);
    for (uint64_t index = 0; index < count; index++)
        memcpy(point_of(&samples, index), point_of(data, rows ? rows[index] : index),
               data->dimensions * sizeof(double));
    bg_coverage coverage = {.size = sizeof coverage};
    ASSERT_SUCCEEDS(bg_measure_coverage(context_for(IN_C), data, &samples, &coverage, &error));
    return coverage;
}

START_TEST(coverage_tells_our_sample_from_a_random_one) {
    enum { COUNT = 1500 };
    bg_points data = make_cloud(CLOUD_UNIFORM, 30000, 2, 4);
    const uint64_t *rows = sample_rows(IN_C, &data, COUNT, 0);
    double radius2 = 0;
    for (uint64_t row = 0; row < data.count; row++) {
        double nearest2 = INFINITY;
        for (int index = 0; index < COUNT; index++)
            nearest2 = fmin(nearest2, distance2(&data, row, rows[index]));
        radius2 = fmax(radius2, nearest2);
    }
    bg_coverage ours = coverage_of(&data, rows, COUNT);
    ck_assert_double_eq_tol(ours.radius, sqrt(radius2), 1e-7);
    ck_assert_double_lt(ours.density_error, 0.15);
    ck_assert_double_eq_tol(coverage_of(&data, NULL, COUNT).density_error, 1, 0.25);
    ck_assert_double_nan(coverage_of(&data, NULL, 50).density_error);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_spectrum_is_the_direct_sum, IN_C, CPU_SHAPE + 1);
    tcase_add_test(tests, white_noise_is_flat_and_isotropic);
    tcase_add_test(tests, poisson_disks_have_a_dark_centre_and_a_ring);
    tcase_add_loop_test(tests, spacing_is_that_of_all_pairs, 0, 2);
    tcase_add_test(tests, coverage_tells_our_sample_from_a_random_one);
}
