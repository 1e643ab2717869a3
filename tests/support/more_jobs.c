#include "support/more_jobs.h"

#include "library/core/points.h"
#include "programs/workloads/digest.h"
#include "support/suite.h"

static void digest(workbench *bench, const void *words, uint64_t count) {
    bench->digest = digest_words(bench->digest, words, count);
}

static uint64_t few(const workbench *bench) {
    return bench->cloud.count / 20;
}

static const bg_box SQUARE = {2, 1, {0}, {1, 1}};
static const bg_grid GRID = {3, {3, 4, 5}, {0}, {1, 1, 1}};
static const bg_farthest_options MARCH = {sizeof MARCH, .count = 3, .with_cells = 1};

static bg_status take(workbench *bench, bg_status status, bg_farthest_result *const *made) {
    TRY(status);
    digest(bench, (*made)->indices, (*made)->count);
    digest(bench, (*made)->labels, (*made)->element_count);
    digest(bench, (*made)->field, (*made)->element_count);
    digest(bench, &(*made)->triangle_count, 1);
    bg_farthest_free(*made);
    return BG_OK;
}

static bg_values values_on_the_grid(const workbench *bench) {
    bg_values values = bench->values;
    values.count = GRID.shape[0] * GRID.shape[1] * GRID.shape[2];
    return values;
}

static bg_status march_grid(workbench *bench, bg_error *error) {
    bg_farthest_result *made = NULL;
    bg_farthest_options options = MARCH;
    options.costs = bench->numbers;
    bg_values values = values_on_the_grid(bench);
    TRY(bg_gradient_cost(bench->context, &GRID, &values, 1, bench->numbers, error));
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
    bg_values values = values_on_the_grid(bench);
    return take(bench,
                bg_farthest_level_set(bench->context, &GRID, &values, 3, &options, &made, error),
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

static bg_status take_disks(workbench *bench, bg_status status, bg_poisson_result *const *made) {
    TRY(status);
    digest(bench, (*made)->points, (*made)->count * (*made)->dimensions);
    digest(bench, (*made)->radii, (*made)->class_count * (*made)->class_count);
    bg_poisson_free(*made);
    return BG_OK;
}

static bg_status throw_in_square(workbench *bench, bg_poisson_options options, bg_error *error) {
    bg_poisson_result *made = NULL;
    options.size = sizeof options;
    options.class_count = 2;
    return take_disks(bench, bg_poisson_box(bench->context, &SQUARE, &options, &made, error),
                      &made);
}

static bg_status throw_by_densities(workbench *bench, bg_error *error) {
    bg_density density = {(const float[]){1, 0.5F, 0.2F, 0.9F}, 2, 1, 2};
    const uint64_t counts[] = {2 * few(bench), 3 * few(bench)};
    return throw_in_square(bench, (bg_poisson_options){.counts = counts, .density = &density},
                           error);
}

static bg_status throw_by_r_matrix(workbench *bench, bg_error *error) {
    const double distances[] = {0.2, 0.05, 0.05, 0.15};
    return throw_in_square(bench, (bg_poisson_options){.r_matrix = distances}, error);
}

static bg_status throw_by_preference(workbench *bench, bg_error *error) {
    bg_poisson_result *made = NULL;
    bg_poisson_options options = {.size = sizeof options,
                                  .radii = &(double){0.2},
                                  .keep = (const uint64_t[]){5, 8},
                                  .keep_count = 2,
                                  .preferences = bench->attributes};
    return take_disks(
        bench, bg_poisson_cloud(bench->context, &bench->cloud, &options, &made, error), &made);
}

/* The lists of a vector are as wide as the effort asks, and each dimension has loops of its own. */
static bg_status sample_in_every_way(workbench *bench, bg_error *error) {
    for (uint32_t dimensions = 1; dimensions <= BG_MAX_DIMENSIONS; dimensions++) {
        bg_points cloud = bg_packed_points(bench->places, bench->cloud.count / 3, dimensions);
        for (int effort = BG_EFFORT_NORMAL; effort <= BG_EFFORT_HIGH; effort++) {
            bg_sample_options options = {.size = sizeof options,
                                         .count = 1 + cloud.count / (effort ? 40 : 5),
                                         .effort = (bg_effort)effort};
            TRY(bg_sample(bench->context, &cloud, &options, bench->rows, NULL, error));
            digest(bench, bench->rows, options.count);
        }
    }
    return BG_OK;
}

static int make_rows(void *user, uint64_t first, uint64_t count, void *points, double *importance) {
    (void)user;
    for (uint64_t value = 0; value < 3 * count; value++)
        ((double *)points)[value] = random32(1, (u32)(3 * first + value));
    for (uint64_t row = 0; row < count; row++)
        importance[row] = 1 + (double)((first + row) % 3);
    return 0;
}

static bg_status sample_through_the_disk(workbench *bench, bg_error *error) {
    bg_stream stream = {sizeof stream, 200000, 3, BG_F64, make_rows, NULL, 1, 12 << 20, "."};
    bg_sample_options options = {.size = sizeof options, .count = 2000};
    TRY(bg_sample_stream(bench->context, &stream, &options, bench->rows, bench->numbers, error));
    digest(bench, bench->rows, options.count);
    digest(bench, bench->numbers, options.count);
    return BG_OK;
}

static int make_block(void *user, const bg_block *block) {
    for (uint64_t row = 0; row < block->count; row++)
        block->labels[row] = (int32_t)((block->first + row) % 2);
    return make_rows(user, block->first, block->count, block->points, block->values);
}

static bg_status choose_from_a_source(workbench *bench, bg_error *error) {
    bg_values values = bg_packed_points(NULL, bench->cloud.count, 1);
    bg_groups groups = {sizeof groups, .group_count = 2};
    bg_request request = {
        sizeof request,     &(bg_sample_options){.size = sizeof(bg_sample_options)},
        .fraction = 0.1,    .groups = &groups,
        .entropy = &values, .values = &values};
    bg_source_options options = {sizeof options,     bg_packed_points(NULL, values.count, 3),
                                 make_block,         .value_count = 1,
                                 .has_labels = 1,    .normalize = 1,
                                 .request = &request};
    bg_source *source = NULL;
    bg_picks *picks = NULL;
    TRY(bg_source_open(bench->context, &options, &source, error));
    values.data = source->values;
    groups.labels = source->labels;
    bg_status status = bg_choose(bench->context, source, &request, &picks, error);
    if (picks) {
        digest(bench, picks->rows, picks->count);
        digest(bench, picks->errors, picks->count);
    }
    bg_picks_free(picks);
    bg_source_close(source);
    return status;
}

static bg_status train_and_rank(workbench *bench, bg_error *error) {
    static const char *const CELLS[] = {"2", "10", "2.0"};
    int32_t labels[WORKLOAD_POINTS], numbers[3];
    bg_groups classes = {sizeof classes, .labels = labels};
    bg_models *models = NULL;
    TRY(bg_number_labels(CELLS, 3, 1, numbers, &classes.group_count, error));
    for (uint64_t row = 0; row < bench->cloud.count; row++)
        labels[row] = numbers[row % 3];
    TRY(bg_train_models(bench->context, &bench->cloud, &classes,
                        &(bg_train_options){sizeof(bg_train_options), .shape = {4, 4, 4}}, &models,
                        error));
    bg_status status = bg_classify(bench->context, models,
                                   &(bg_objects){sizeof(bg_objects), 1, .points = &bench->cloud},
                                   (uint32_t[2]){0}, bench->rounded, NULL, error);
    bg_models_free(models);
    return status;
}

static bg_status sample_whole_tracks(workbench *bench, bg_error *error) {
    int64_t segments[WORKLOAD_POINTS];
    for (uint64_t row = 0; row < bench->cloud.count; row++) {
        bench->rows[row] = row / 3;
        bench->numbers[row] = (double)(row % 3);
    }
    bg_tracks_options options = {.size = sizeof options, .total = few(bench)};
    TRY(bg_sample_tracks(bench->context, &(bg_tracks){bench->cloud, bench->rows, bench->numbers},
                         &options, segments, error));
    digest(bench, segments, bench->cloud.count);
    return BG_OK;
}

/* In the plane, from a few of the points. */
static bg_points first_sites(const workbench *bench, bg_values *values) {
    *values = bench->values;
    values->count = 2 * few(bench);
    return (bg_points){bench->places, BG_F64, values->count, 2, sizeof *bench->places, 0};
}

static bg_status reconstruct_on(workbench *bench, bg_grid grid, uint32_t sphere, bg_error *error) {
    bg_values values;
    bg_points sites = first_sites(bench, &values);
    bg_reconstruct_options options = {.size = sizeof options, .sphere = sphere};
    TRY(bg_reconstruct(bench->context, &sites, &values, &grid, &options, bench->numbers, error));
    digest(bench, bench->numbers, grid.shape[0] * grid.shape[1]);
    return BG_OK;
}

static bg_status reconstruct_a_window(workbench *bench, bg_error *error) {
    return reconstruct_on(bench, (bg_grid){2, {9, 8}, {0.3, 0.3}, {0.5, 0.6}}, 0, error);
}

static bg_status reconstruct_on_the_globe(workbench *bench, bg_error *error) {
    for (uint64_t row = 0; row < bench->cloud.count; row++) {
        bench->places[row][0] = 360 * bench->places[row][0] - 180;
        bench->places[row][1] = 160 * bench->places[row][1] - 80;
    }
    return reconstruct_on(bench, (bg_grid){2, {2, 2}, {-80, -20}, {80, 30}}, 1, error);
}

static bg_status reconstruct_at_places(workbench *bench, bg_error *error) {
    bg_values values;
    bg_points sites = first_sites(bench, &values), places = sites;
    places.data = bench->places + sites.count;
    TRY(bg_reconstruct_at(bench->context, &sites, &values, &places, NULL, bench->numbers, error));
    digest(bench, bench->numbers, places.count);
    return BG_OK;
}

static const workload ON_A_DEVICE[] = {{"count for an error", count_for_error},
                                       {"tracks, total", sample_whole_tracks},
                                       {"poisson, densities", throw_by_densities},
                                       {"poisson, r-matrix", throw_by_r_matrix},
                                       {"reconstruct, window", reconstruct_a_window},
                                       {"reconstruct, places", reconstruct_at_places},
                                       {"classify", classify},
                                       {"analyse", analyse}};

/* The first would make a device compile a program for each dimension. The next four ask no more of
 * a device than their kin above. */
static const workload ON_THE_HOST[] = {{"sample, every way", sample_in_every_way},
                                       {"sample, disk", sample_through_the_disk},
                                       {"source", choose_from_a_source},
                                       {"models", train_and_rank},
                                       {"reconstruct, globe", reconstruct_on_the_globe},
                                       {"poisson, preferences", throw_by_preference},
                                       {"marching, grid", march_grid},
                                       {"marching, mesh", march_mesh},
                                       {"marching, surface", march_surface},
                                       {"marching, level set", march_level_set}};

static int selftest_job_count(void) {
    int count = 0;
    while (workloads[count].name)
        count++;
    return count;
}

int device_job_count(void) {
    return selftest_job_count() + LENGTH(ON_A_DEVICE);
}

int job_count(void) {
    return device_job_count() + LENGTH(ON_THE_HOST);
}

const workload *job_at(int index) {
    if (index < selftest_job_count())
        return workloads + index;
    if (index < device_job_count())
        return ON_A_DEVICE + (index - selftest_job_count());
    return ON_THE_HOST + (index - device_job_count());
}
