/* Each allocation of each method fails in turn. */
#include "support/contexts.h"

#include "library/core/points.h"
#include "programs/workloads/selftest_jobs.h"

#include <errno.h>
#include <stdatomic.h>

static atomic_long countdown, live;

static bool is_refused(void) {
    return atomic_fetch_sub(&countdown, 1) == 1;
}

static void *counted(void *block) {
    live += block != NULL;
    return block;
}

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
int __real_posix_memalign(void **block, size_t alignment, size_t size);
void __real_free(void *block);

void *__wrap_malloc(size_t size) {
    return is_refused() ? NULL : counted(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size) {
    return is_refused() ? NULL : counted(__real_calloc(count, size));
}

void *__wrap_realloc(void *block, size_t size) {
    return !block ? __wrap_malloc(size) : is_refused() ? NULL : __real_realloc(block, size);
}

int __wrap_posix_memalign(void **block, size_t alignment, size_t size) {
    int code = is_refused() ? ENOMEM : __real_posix_memalign(block, alignment, size);
    live += !code;
    return code;
}

void __wrap_free(void *block) {
    live -= block != NULL;
    __real_free(block);
}

/* The methods that have no kernel of their own, and so no workload. */

static const bg_grid GRID = {3, {3, 4, 5}, {0}, {1, 1, 1}};
static const bg_farthest_options MARCH = {sizeof MARCH, .count = 3, .with_cells = 1};

static bg_status take(workbench *bench, bg_status status, bg_farthest_result *const *made) {
    TRY(status);
    memcpy(bench->rounded, (*made)->distances + 1, 2 * sizeof(double));
    bench->digest = (*made)->indices[2] + (*made)->triangle_count;
    bg_farthest_free(*made);
    return BG_OK;
}

static bg_status march_grid(workbench *bench, bg_error *error) {
    bg_farthest_result *made = NULL;
    bg_farthest_options options = MARCH;
    options.costs = bench->numbers;
    TRY(bg_gradient_cost(bench->context, &GRID, &bench->values, 1, bench->numbers, error));
    return take(bench, bg_farthest_grid(bench->context, &GRID, &options, &made, error), &made);
}

static bg_status march_mesh(workbench *bench, bg_error *error) {
    bg_farthest_result *made = NULL;
    bg_farthest_options options = MARCH;
    options.with_triangles = 1;
    bg_mesh mesh = {bench->cloud, (const uint32_t[]){0, 1, 2, 2, 1, 3, 3, 1, 4}, 3};
    return take(bench, bg_farthest_mesh(bench->context, &mesh, &options, &made, error), &made);
}

static bg_status march_surface(workbench *bench, bg_error *error) {
    bg_farthest_result *made = NULL;
    return take(bench, bg_farthest_surface(bench->context, &bench->cloud, &MARCH, &made, error),
                &made);
}

static bg_status march_level_set(workbench *bench, bg_error *error) {
    bg_farthest_result *made = NULL;
    bg_farthest_options options = MARCH;
    options.with_triangles = 1;
    return take(
        bench,
        bg_farthest_level_set(bench->context, &GRID, &bench->values, 3, &options, &made, error),
        &made);
}

static bg_status count_for_error(workbench *bench, bg_error *error) {
    return bg_count_for_error(bench->context, &bench->cloud, &bench->values,
                              &(bg_sample_options){.size = sizeof(bg_sample_options)}, 0.2,
                              &bench->digest, error);
}

static bg_status classify(workbench *bench, bg_error *error) {
    TRY(bg_density_field(bench->context, &bench->cloud, &GRID, 0.2, bench->numbers, error));
    return bg_field_distances(bench->context, &(bg_fields){bench->numbers, 2, 30},
                              &(bg_fields){bench->attributes, 2, 30}, bench->rounded, error);
}

static bg_status analyse(workbench *bench, bg_error *error) {
    bg_spacing spacing = {.size = sizeof spacing};
    bg_coverage coverage = {.size = sizeof coverage};
    bg_points data = bg_packed_points(bench->places, 200, 3),
              samples = bg_packed_points(bench->places, 100, 3);
    TRY(bg_measure_spacing(bench->context, &bench->cloud, &(bg_box){3, 1, {0}, {1, 1, 1}}, &spacing,
                           error));
    TRY(bg_measure_coverage(bench->context, &data, &samples, &coverage, error));
    bench->rounded[0] = spacing.mean_nearest + coverage.radius;
    return bg_nearest(bench->context, &samples, &data, 2, NULL, bench->rounded + 1, error);
}

static bg_status throw_over_image(workbench *bench, bg_error *error) {
    bg_poisson_result *made = NULL;
    bg_poisson_options options = {.size = sizeof options,
                                  .counts = &(uint64_t){9},
                                  .density = &(bg_density){(const float[]){1, 0.2F}, 2, 1, 1}};
    TRY(bg_poisson_box(bench->context, &(bg_box){2, 0, {0}, {1, 1}}, &options, &made, error));
    memcpy(bench->rounded, made->points, 18 * sizeof(double));
    bg_poisson_free(made);
    return BG_OK;
}

static const workload OTHERS[] = {{"grid", march_grid},       {"mesh", march_mesh},
                                  {"surface", march_surface}, {"level set", march_level_set},
                                  {"count", count_for_error}, {"classify", classify},
                                  {"analyse", analyse},       {"image", throw_over_image}};

static workbench expected, actual;

/* Without a `shared` context, making one is part of the job. */
static void fail_each_allocation(const workload *chosen, bg_context *shared) {
    ASSERT_SUCCEEDS(
        workload_run(chosen, context_for(IN_C), WORKLOAD_LEAST_POINTS, &expected, &error));
    if (shared)
        ASSERT_SUCCEEDS(workload_run(chosen, shared, WORKLOAD_LEAST_POINTS, &actual, &error));
    for (long doomed = 1;; doomed++) {
        bg_error error = {0};
        bg_context *own = NULL;
        long before = live;
        countdown = doomed;
        bg_status status = shared ? BG_OK : bg_context_create(NULL, &own, &error);
        if (status == BG_OK)
            status =
                workload_run(chosen, shared ? shared : own, WORKLOAD_LEAST_POINTS, &actual, &error);
        bg_context_destroy(own);
        bool was_reached = atomic_exchange(&countdown, 0) <= 0;
        long leaked = live - before;
        ck_assert_msg(status == BG_OK ? workbenches_agree(&actual, &expected)
                                      : status == BG_ERROR_MEMORY && was_reached,
                      "%s, allocation %ld: status %d, %s", chosen->name, doomed, status,
                      error.message);
        ck_assert_msg(!leaked, "%s, allocation %ld: %ld blocks leak", chosen->name, doomed, leaked);
        if (!was_reached) {
            ck_assert_int_gt(doomed, 2);
            return;
        }
    }
}

START_TEST(in_c) {
    fail_each_allocation(workloads + _i, NULL);
}
END_TEST

START_TEST(on_the_host) {
    fail_each_allocation(OTHERS + _i, NULL);
}
END_TEST

START_TEST(on_a_device) {
    for (const workload *next = workloads; next->name; next++)
        fail_each_allocation(next, context_for(GPU_SHAPED));
}
END_TEST

void add_tests(TCase *tests) {
    int count = 0;
    while (workloads[count].name)
        count++;
    tcase_add_loop_test(tests, in_c, 0, count);
    tcase_add_loop_test(tests, on_the_host, 0, LENGTH(OTHERS));
    tcase_add_test(tests, on_a_device);
}
