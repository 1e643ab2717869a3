/* Every method's invariants, on clouds whose dimensions, size, kind, scale and offset a seed draws.
 * A failure names the seed as the test's iteration. */
#include "support/contexts.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

enum { DRAWS = 60, DRAWS_ON_DEVICE = 12 };

typedef struct draw {
    bg_points cloud;
    bg_values values;
    uint64_t count, seed;
    double scale, offset;
    back_end other; /* IN_C if the back ends are not compared */
} draw;

static uint64_t below(uint64_t *state, uint64_t limit) {
    return (uint64_t)(next_uniform(state) * (double)limit);
}

/* Each number of dimensions costs a device a build of the kernels, so it gets only 3, which other
 * tests need too; with BLUEGRAIN_TEST_THOROUGH also 2 and 6. */
static draw draw_case(int seed) {
    uint64_t state = 77 * (uint64_t)seed + 1,
             rows = 1 + below(&state, (uint64_t)1 << (1 + below(&state, 11)));
    bool is_compared = seed < DRAWS_ON_DEVICE;
    uint32_t on_device = getenv("BLUEGRAIN_TEST_THOROUGH") ? (uint32_t[]){2, 3, 3, 6}[seed % 4] : 3;
    uint32_t dimensions = is_compared ? on_device : 1 + (uint32_t)below(&state, 8);
    draw self = {make_cloud((cloud_kind)below(&state, CLOUD_KINDS), rows, dimensions, state),
                 make_cloud(CLOUD_UNIFORM, rows, 1, state + 1),
                 1 + below(&state, rows),
                 state,
                 pow(10, (double)below(&state, 61) - 30),
                 0,
                 !is_compared ? IN_C
                 : seed % 2   ? GPU_SHAPED
                              : CPU_SHAPE};
    self.offset = self.scale * (double[]){0, -0.5, 1e3, -5e6}[below(&state, 4)];
    for (uint64_t index = 0; index < rows * dimensions; index++)
        point_of(&self.cloud, 0)[index] =
            point_of(&self.cloud, 0)[index] * self.scale + self.offset;
    return self;
}

static double distance_to_rows(const bg_points *cloud, uint64_t row, const uint64_t *rows,
                               uint64_t count) {
    double least = INFINITY;
    for (uint64_t index = 0; index < count; index++)
        least = fmin(least, distance2(cloud, row, rows[index]));
    return sqrt(least);
}

START_TEST(samples_are_distinct_and_their_weights_add_up) {
    draw self = draw_case(_i);
    double *weights = keep(self.count, sizeof *weights), *errors = keep(self.count, sizeof *errors);
    for (int variant = 0; variant < 3; variant++) {
        bg_sample_options options = {.size = sizeof options,
                                     .count = self.count,
                                     .seed = self.seed,
                                     .method =
                                         variant == 2 ? BG_METHOD_CLASSIC : BG_METHOD_STRATIFIED};
        double *importance = keep(self.cloud.count, sizeof *importance), total = 0;
        if (variant == 1) {
            ASSERT_SUCCEEDS(bg_entropy(context_for(self.other), &self.cloud, &self.values, NULL,
                                       importance, &error));
            options.importance = importance;
        }
        const uint64_t *rows = sample_with(IN_C, &self.cloud, &options, weights);
        assert_same_rows(sample_with(self.other, &self.cloud, &options, NULL), rows, self.count);
        ASSERT_SUCCEEDS(bg_local_error(context_for(IN_C), &self.cloud, &self.values,
                                       &(bg_subset){rows, weights, self.count}, errors, &error));
        for (uint64_t index = 0; index < self.count; index++) {
            if (!(weights[index] >= 1 && errors[index] >= 0 && errors[index] <= 1))
                ck_abort_msg("weight %g, error %g", weights[index], errors[index]);
            total += weights[index];
        }
        ck_assert_double_eq_tol(total, (double)self.cloud.count, 1e-6);
    }
}
END_TEST

START_TEST(each_farthest_point_is_the_farthest) {
    draw self = draw_case(_i);
    bg_farthest_options options = {.count = self.count < 40 ? self.count : 40, .seed = self.seed};
    const bg_farthest_result *found = farthest_with(IN_C, &self.cloud, options);
    assert_same_rows(farthest_with(self.other, &self.cloud, options)->indices, found->indices,
                     options.count);
    for (uint64_t taken = 1; taken < options.count; taken++) {
        double farthest = 0;
        for (uint64_t row = 0; row < self.cloud.count; row++)
            farthest = fmax(farthest, distance_to_rows(&self.cloud, row, found->indices, taken));
        ck_assert_double_ge(
            distance_to_rows(&self.cloud, found->indices[taken], found->indices, taken),
            farthest * (1 - 1e-5));
    }
}
END_TEST

START_TEST(disks_keep_their_distance_and_cover_the_cloud) {
    draw self = draw_case(_i);
    double radius = self.scale * pow(0.5, _i % 9);
    bg_poisson_options options = {.size = sizeof options, .seed = self.seed, .radii = &radius};
    bg_mesh domain = {.vertices = self.cloud};
    const bg_poisson_result *disks = disks_with(IN_C, NULL, &domain, &options),
                            *others = disks_with(self.other, NULL, &domain, &options);
    ck_assert_uint_eq(others->count, disks->count);
    assert_same_rows(others->sources, disks->sources, disks->count);
    double closest = INFINITY, farthest = 0;
    for (uint64_t index = 0; index < disks->count; index++)
        closest = fmin(closest,
                       distance_to_rows(&self.cloud, disks->sources[index], disks->sources, index));
    for (uint64_t row = 0; row < self.cloud.count; row++)
        farthest = fmax(farthest, distance_to_rows(&self.cloud, row, disks->sources, disks->count));
    ck_assert_double_ge(closest, radius);
    ck_assert_double_le(farthest, radius * (1 + 1e-5));
}
END_TEST

START_TEST(a_field_stays_within_its_values) {
    draw self = draw_case(_i);
    bg_grid grid = {.dimensions = self.cloud.dimensions < 6 ? self.cloud.dimensions : 6};
    bg_points sites = {self.cloud.data,
                       BG_F64,
                       self.cloud.count,
                       grid.dimensions,
                       (ptrdiff_t)(self.cloud.dimensions * sizeof(double)),
                       0};
    /* A raster of its own takes longer, so only some draws have one. */
    bg_reconstruct_options options = {.size = sizeof options, .refine = _i % 8 != 0};
    uint64_t nodes = 1;
    for (uint32_t axis = 0; axis < grid.dimensions; axis++) {
        nodes *= grid.shape[axis] =
            2 + below(&self.seed, 24 / grid.dimensions / grid.dimensions + 2);
        grid.low[axis] = self.offset;
        grid.high[axis] = self.offset + self.scale * (0.3 + next_uniform(&self.seed));
    }
    double *field = keep(nodes, sizeof *field), *others = keep(nodes, sizeof *others), low = 1,
           high = 0;
    ASSERT_SUCCEEDS(
        bg_reconstruct(context_for(IN_C), &sites, &self.values, &grid, &options, field, &error));
    ASSERT_SUCCEEDS(bg_reconstruct(context_for(self.other), &sites, &self.values, &grid, &options,
                                   others, &error));
    ck_assert_mem_eq(field, others, nodes * sizeof *field);
    for (uint64_t row = 0; row < sites.count; row++) {
        low = fmin(low, *point_of(&self.values, row));
        high = fmax(high, *point_of(&self.values, row));
    }
    for (uint64_t node = 0; node < nodes; node++)
        if (!(field[node] >= low && field[node] <= high))
            ck_abort_msg("%.17g is outside %.17g to %.17g", field[node], low, high);
}
END_TEST

START_TEST(each_step_shows_its_count_of_tracks) {
    draw self = draw_case(_i);
    uint64_t *ids = keep(self.cloud.count, sizeof *ids), alive[3] = {0}, shown[3] = {0};
    double *times = keep(self.cloud.count, sizeof *times);
    for (uint64_t row = 0; row < self.cloud.count; row++) {
        ids[row] = row / 3;
        times[row] = (double)(row % 3);
    }
    bg_tracks tracks = {self.cloud, ids, times};
    bg_tracks_options options = {
        .size = sizeof options, .count = self.count / 3 + 1, .swaps = (uint64_t)_i % 3};
    const int64_t *segments = tracks_with(IN_C, &tracks, &options);
    ck_assert_mem_eq(tracks_with(self.other, &tracks, &options), segments,
                     self.cloud.count * sizeof *segments);
    for (uint64_t row = 0; row < self.cloud.count; row++) {
        alive[row % 3]++;
        shown[row % 3] += segments[row] >= 0;
    }
    for (int step = 0; step < 3; step++)
        ck_assert_uint_eq(shown[step], alive[step] < options.count ? alive[step] : options.count);
}
END_TEST

typedef struct worker {
    pthread_t thread;
    bg_context *context;
    bg_points cloud;
    uint64_t rows[500];
    bg_status status;
} worker;

static void *work(void *argument) {
    worker *self = argument;
    bg_sample_options options = {.size = sizeof options, .count = LENGTH(self->rows)};
    for (int repeat = 0; repeat < 4 && self->status == BG_OK; repeat++)
        self->status = bg_sample(self->context, &self->cloud, &options, self->rows, NULL, NULL);
    bg_context_destroy(self->context);
    return NULL;
}

START_TEST(contexts_in_threads_are_independent) {
    static worker workers[6];
    for (int index = 0; index < LENGTH(workers); index++)
        workers[index] = (worker){.context = open_context((back_end)(index % 3), 0),
                                  .cloud = make_cloud(CLOUD_CLUSTERED, 20000, 3, index)};
    for (int index = 0; index < LENGTH(workers); index++)
        ck_assert_int_eq(pthread_create(&workers[index].thread, NULL, work, workers + index), 0);
    for (worker *next = workers; next < workers + LENGTH(workers); next++) {
        pthread_join(next->thread, NULL);
        ck_assert_int_eq(next->status, BG_OK);
        assert_same_rows(next->rows, sample_rows(IN_C, &next->cloud, LENGTH(next->rows), 0),
                         LENGTH(next->rows));
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, samples_are_distinct_and_their_weights_add_up, 0, DRAWS);
    tcase_add_loop_test(tests, each_farthest_point_is_the_farthest, 0, DRAWS);
    tcase_add_loop_test(tests, disks_keep_their_distance_and_cover_the_cloud, 0, DRAWS);
    tcase_add_loop_test(tests, a_field_stays_within_its_values, 0, DRAWS);
    tcase_add_loop_test(tests, each_step_shows_its_count_of_tracks, 0, DRAWS);
    tcase_add_test(tests, contexts_in_threads_are_independent);
}
