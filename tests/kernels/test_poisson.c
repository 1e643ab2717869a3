/* Poisson-disk samples are the same on every back end. */
#include "support/contexts.h"

static void assert_same_disks(back_end which, const bg_box *box, const bg_mesh *mesh,
                              bg_poisson_options options) {
    options.size = sizeof options;
    const bg_poisson_result *expected = disks_with(IN_C, box, mesh, &options),
                            *actual = disks_with(which, box, mesh, &options);
    ck_assert_uint_eq(actual->count, expected->count);
    assert_same_rows((const uint64_t *)actual->points, (const uint64_t *)expected->points,
                     actual->count * actual->dimensions);
    ck_assert_mem_eq(actual->classes, expected->classes, actual->count);
    if (expected->sources)
        assert_same_rows(actual->sources, expected->sources, actual->count);
    if (expected->barycentric)
        ck_assert_mem_eq(actual->barycentric, expected->barycentric,
                         actual->count * 3 * sizeof(double));
}

START_TEST(every_domain_gives_the_same_samples) {
    const double radii[] = {0.06, 0.022}, scales[] = {1, 2, 9, 4};
    const uint64_t counts[] = {small_jobs() ? 4 : 300, small_jobs() ? 14 : 900};
    bg_mesh cloud = {.vertices = make_cloud(CLOUD_CLUSTERED, small_jobs() ? 40 : 20000, 2, 1)};
    assert_same_disks(_i, NULL, &cloud, (bg_poisson_options){.radii = radii + 1});

    /* With many rows a sample, hints rule most of them out. */
    bg_mesh dense = {.vertices = make_cloud(CLOUD_UNIFORM, small_jobs() ? 300 : 50000, 2, 1)};
    assert_same_disks(_i, NULL, &dense,
                      (bg_poisson_options){.radii = &(double){small_jobs() ? 0.5 : 0.05}});

    /* Large darts descend to the cells of small samples. */
    bg_mesh mixed = {.vertices =
                         make_cloud(CLOUD_UNIFORM, small_jobs() || on_rusticl() ? 12 : 2000, 3, 1)};
    double *wide = keep(mixed.vertices.count, sizeof *wide);
    for (uint64_t row = 0; row < mixed.vertices.count; row++)
        wide[row] = row % 3 ? 1 : 0.001;
    assert_same_disks(
        _i, NULL, &mixed,
        (bg_poisson_options){.radii = &(double){mixed.vertices.count < 100 ? 0.9 : 0.1},
                             .radius_scales = wide});

    /* A high rho makes the larger class remove samples, and then the radii shrink. */
    bg_box box = {.dimensions = 2, .periodic = 1, .low = {-1, 0}, .high = {0, 1}};
    assert_same_disks(_i, &box, NULL,
                      (bg_poisson_options){.class_count = 2, .counts = counts, .rho = 0.76});
    const uint32_t triangles[] = {0, 1, 2, 2, 1, 3};
    bg_mesh mesh = {make_cloud(CLOUD_UNIFORM, 4, 3, 2), triangles, 2};
    /* At so low a rho, the last round finds room for more than are wanted. */
    assert_same_disks(_i, NULL, &mesh, (bg_poisson_options){.counts = counts + 1, .rho = 0.1});
    if (small_jobs())
        return;
    assert_same_disks(_i, &box, NULL, (bg_poisson_options){.radii = radii});
    assert_same_disks(_i, NULL, &cloud, (bg_poisson_options){.class_count = 2, .counts = counts});

    const float values[] = {1, 0.1F, 0.5F, 0, 0.01F, 1, 0.3F, 0.3F};
    assert_same_disks(_i, &box, NULL,
                      (bg_poisson_options){.class_count = 2,
                                           .counts = counts,
                                           .density = &(bg_density){values, 2, 2, 2}});

    assert_same_disks(_i, NULL, &mesh, (bg_poisson_options){.class_count = 2, .counts = counts});
    assert_same_disks(
        _i, &box, NULL,
        (bg_poisson_options){.class_count = 2, .r_matrix = (double[]){0.09, 0.05, 0.05, 0.04}});
    mesh.vertices = as_floats(&mesh.vertices);
    assert_same_disks(_i, NULL, &mesh,
                      (bg_poisson_options){.counts = counts + 1, .radius_scales = scales});
}
END_TEST

void add_tests(TCase *tests) {
    add_device_test(tests, every_domain_gives_the_same_samples);
}
