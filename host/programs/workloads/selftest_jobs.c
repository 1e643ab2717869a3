#include "programs/workloads/selftest_jobs.h"

#include "kernels/core/random.h"
#include "library/core/points.h"
#include "programs/workloads/digest.h"

static const uint32_t TETRAHEDRON[] = {0, 1, 2, 0, 2, 3, 0, 3, 1, 1, 3, 2};
static const bg_box CUBE = {3, 1, {0, 0, 0}, {1, 1, 1}};

static void digest(workbench *bench, const void *words, uint64_t count) {
    bench->digest = digest_words(bench->digest, words, count);
}

static uint64_t sample_count(const workbench *bench) {
    return bench->cloud.count / 20;
}

/* With about as many nodes as there are points. */
static bg_grid grid_for(const workbench *bench, uint64_t *nodes) {
    uint64_t side = (uint64_t)cbrt((double)bench->cloud.count);
    *nodes = side * side * (side - 1);
    return (bg_grid){3, {side, side - 1, side}, {0, 0, 0}, {1, 1, 1}};
}

static bg_status sample_by(workbench *bench, bg_sample_options options, bg_error *error) {
    options.size = sizeof options;
    options.count = sample_count(bench);
    TRY(bg_sample(bench->context, &bench->cloud, &options, bench->rows, bench->numbers, error));
    digest(bench, bench->rows, options.count);
    digest(bench, bench->numbers, options.count);
    return BG_OK;
}

static bg_status sample_plainly(workbench *bench, bg_error *error) {
    return sample_by(bench, (bg_sample_options){0}, error);
}

static bg_status sample_by_importance(workbench *bench, bg_error *error) {
    uint64_t *kept = bench->rows + WORKLOAD_POINTS / 2, count = sample_count(bench) / 3;
    for (uint64_t index = 0; index < count; index++)
        kept[index] = 7 * index;
    return sample_by(
        bench,
        (bg_sample_options){.importance = bench->attributes, .keep = kept, .keep_count = count},
        error);
}

static bg_status sample_periodically(workbench *bench, bg_error *error) {
    return sample_by(bench, (bg_sample_options){.periodic_box = &CUBE}, error);
}

static int read_places(void *user, uint64_t first, uint64_t count, void *points,
                       double *importance) {
    const workbench *bench = user;
    (void)importance;
    memcpy(points, bench->places[first], count * sizeof *bench->places);
    return 0;
}

static bg_status sample_a_stream(workbench *bench, bg_error *error) {
    bg_stream stream = {sizeof stream, bench->cloud.count,  3,
                        BG_F64,        .read = read_places, .user = bench};
    bg_sample_options options = {.size = sizeof options, .count = sample_count(bench)};
    TRY(bg_sample_stream(bench->context, &stream, &options, bench->rows, NULL, error));
    digest(bench, bench->rows, options.count);
    return BG_OK;
}

/* Two groups, and rows in neither. */
static bg_groups make_groups(const workbench *bench, int32_t *labels) {
    for (uint64_t row = 0; row < bench->cloud.count; row++)
        labels[row] = (int32_t)(row % 3) - 1;
    return (bg_groups){sizeof(bg_groups), labels, .group_count = 2};
}

static bg_status sample_in_groups(workbench *bench, bg_error *error) {
    int32_t labels[WORKLOAD_POINTS], parts[WORKLOAD_POINTS] = {0};
    uint64_t count = 0;
    bg_groups groups = make_groups(bench, labels);
    bg_sample_options options = {.size = sizeof options, .count = sample_count(bench)};
    TRY(bg_sample_groups(bench->context, &bench->cloud, &groups, &options, bench->rows, NULL,
                         &count, error));
    digest(bench, bench->rows, count);
    TRY(bg_split_groups(bench->context, &bench->cloud, &groups,
                        &(bg_split_options){.size = sizeof(bg_split_options), .parts = 3}, parts,
                        error));
    digest(bench, parts, bench->cloud.count / 2);
    return BG_OK;
}

static bg_status split_in_parts(workbench *bench, bg_error *error) {
    int32_t parts[WORKLOAD_POINTS] = {0};
    bg_split_options options = {.size = sizeof options, .parts = 5, .effort = BG_EFFORT_LOW};
    TRY(bg_split(bench->context, &bench->cloud, &options, parts, error));
    digest(bench, parts, bench->cloud.count / 2);
    return BG_OK;
}

static bg_status sample_classically(workbench *bench, bg_error *error) {
    return sample_by(bench, (bg_sample_options){.method = BG_METHOD_CLASSIC}, error);
}

static void reduce_alone(void *user, uint64_t *values, size_t count, bg_reduction how) {
    (void)user, (void)values, (void)count, (void)how;
}

static void exchange_alone(void *user, const bg_message *outgoing, const bg_message *incoming) {
    (void)user, (void)outgoing, (void)incoming;
}

static bg_status find_entropy(workbench *bench, bg_error *error) {
    TRY(bg_entropy(bench->context, &bench->cloud, &bench->values, NULL, bench->numbers, error));
    digest(bench, bench->numbers, bench->cloud.count);
    return BG_OK;
}

static bg_status find_local_error(workbench *bench, bg_error *error) {
    bg_subset subset = {bench->rows, NULL, bench->cloud.count / 4};
    for (uint64_t index = 0; index < subset.count; index++)
        bench->rows[index] = 3 * index;
    TRY(bg_local_error(bench->context, &bench->cloud, &bench->values, &subset, bench->numbers,
                       error));
    digest(bench, bench->numbers, subset.count);
    return BG_OK;
}

/* A team of one takes the steps that are divided among the members. */
static bg_status in_team(bg_status (*work)(workbench *, bg_error *), workbench *bench,
                         bg_error *error) {
    bg_team alone = {sizeof alone, 0, 1, NULL, reduce_alone, exchange_alone};
    TRY(bg_context_set_team(bench->context, &alone, error));
    bg_status status = work(bench, error);
    bg_context_set_team(bench->context, NULL, NULL);
    return status;
}

static bg_status sample_in_team(workbench *bench, bg_error *error) {
    return in_team(sample_by_importance, bench, error);
}

static bg_status find_local_error_in_team(workbench *bench, bg_error *error) {
    return in_team(find_local_error, bench, error);
}

static bg_status sample_tracks(workbench *bench, bg_error *error) {
    int64_t segments[WORKLOAD_POINTS];
    for (uint64_t row = 0; row < bench->cloud.count; row++) {
        bench->rows[row] = (row + row / 7) / 3;
        bench->numbers[row] = (double)((row + row / 7) % 3);
    }
    bg_tracks_options options = {
        .size = sizeof options, .count = sample_count(bench) / 2 + 1, .swaps = 2};
    TRY(bg_sample_tracks(bench->context, &(bg_tracks){bench->cloud, bench->rows, bench->numbers},
                         &options, segments, error));
    digest(bench, segments, bench->cloud.count);
    return BG_OK;
}

static bg_status take_disks(workbench *bench, bg_status status, bg_poisson_result *const *made) {
    TRY(status);
    digest(bench, (*made)->points, (*made)->count * (*made)->dimensions);
    bg_poisson_free(*made);
    return BG_OK;
}

/* At this rho, the larger class has to remove samples of the smaller. A periodic box would take
 * llvmpipe past its limit on loops. */
static bg_status throw_in_box(workbench *bench, bg_error *error) {
    bg_poisson_result *made = NULL;
    const uint64_t counts[] = {sample_count(bench), 3 * sample_count(bench)};
    bg_poisson_options options = {
        .size = sizeof options, .class_count = 2, .counts = counts, .rho = 0.78};
    const bg_box box = {.dimensions = 3, .high = {1, 1, 1}};
    return take_disks(bench, bg_poisson_box(bench->context, &box, &options, &made, error), &made);
}

static bg_status throw_on_mesh(workbench *bench, bg_error *error) {
    bg_poisson_result *made = NULL;
    bg_poisson_options options = {.size = sizeof options,
                                  .counts = &(uint64_t){sample_count(bench)},
                                  .radius_scales = bench->attributes};
    return take_disks(bench,
                      bg_poisson_mesh(bench->context, &(bg_mesh){bench->cloud, TETRAHEDRON, 4},
                                      &options, &made, error),
                      &made);
}

static bg_status throw_in_cloud(workbench *bench, bg_error *error) {
    bg_poisson_result *made = NULL;
    bg_poisson_options options = {.size = sizeof options, .radii = &(double){0.3}};
    return take_disks(
        bench, bg_poisson_cloud(bench->context, &bench->cloud, &options, &made, error), &made);
}

static bg_status take_farthest(workbench *bench, bg_error *error) {
    bg_farthest_result *made = NULL;
    bg_farthest_options options = {
        .size = sizeof options, .count = sample_count(bench), .with_cells = 1};
    TRY(bg_farthest_cloud(bench->context, &bench->cloud, &options, &made, error));
    digest(bench, made->indices, made->count);
    digest(bench, made->labels, made->element_count);
    bg_farthest_free(made);
    return BG_OK;
}

/* Some rows are not usable. */
static bg_points make_floats(workbench *bench, uint64_t count) {
    for (u32 value = 0; value < 3 * count; value++)
        bench->floats[value] = value % 101 ? (float)random32(0, value) : NAN;
    return (bg_points){bench->floats, BG_F32, count, 3, 0, 0};
}

/* So many that work-groups share the top of the partition. */
static bg_status take_farthest_of_floats(workbench *bench, bg_error *error) {
    bg_points cloud = make_floats(bench, FLOAT_ROWS_PER_POINT * bench->cloud.count);
    bg_farthest_result *made = NULL;
    bg_farthest_options options = {.size = sizeof options, .count = 3};
    TRY(bg_farthest_cloud(bench->context, &cloud, &options, &made, error));
    digest(bench, made->indices, made->count);
    bg_farthest_free(made);
    return BG_OK;
}

static bg_status take_batch(workbench *bench, const bg_points *clouds, bg_error *error) {
    bg_farthest_options options = {.size = sizeof options, .count = 6};
    TRY(bg_farthest_batch(bench->context, &(bg_batch){clouds, 2, NULL, NULL}, &options, bench->rows,
                          NULL, error));
    digest(bench, bench->rows, 2 * options.count);
    return BG_OK;
}

static bg_status take_batch_of_doubles(workbench *bench, bg_error *error) {
    const bg_points clouds[] = {bg_packed_points(bench->places, bench->cloud.count / 9, 3),
                                bg_packed_points(bench->places + 1, 21, 3)};
    return take_batch(bench, clouds, error);
}

static bg_status take_batch_of_floats(workbench *bench, bg_error *error) {
    const bg_points clouds[] = {make_floats(bench, 30), make_floats(bench, 21)};
    return take_batch(bench, clouds, error);
}

static bg_status reconstruct(workbench *bench, bg_error *error) {
    uint64_t nodes = 0;
    bg_grid grid = grid_for(bench, &nodes);
    bg_points sites = bench->cloud;
    bg_values values = bench->values;
    sites.count = values.count = sample_count(bench);
    bg_reconstruct_options as_given = {.size = sizeof as_given, .refine = 1};
    TRY(bg_reconstruct(bench->context, &sites, &values, &grid, &as_given, bench->numbers, error));
    digest(bench, bench->numbers, nodes);
    return BG_OK;
}

static bg_status find_spectrum(workbench *bench, bg_error *error) {
    return bg_power_spectrum(bench->context, &bench->cloud, &CUBE, 22, bench->rounded, error);
}

static bg_status spread_in_groups(workbench *bench, bg_error *error) {
    int32_t labels[WORKLOAD_POINTS];
    bg_groups groups = make_groups(bench, labels);
    bg_poisson_result *disks = NULL;
    bg_farthest_result *made = NULL;
    for (uint32_t classes = 1; classes <= 2; classes++) {
        bg_poisson_options options = {.size = sizeof options,
                                      .class_count = classes,
                                      .radii = (const double[]){0.2, 0.3},
                                      .periodic_box = &CUBE};
        TRY(take_disks(
            bench,
            bg_poisson_groups(bench->context, &bench->cloud, &groups, &options, &disks, error),
            &disks));
    }
    bg_farthest_options options = {.size = sizeof options, .count = sample_count(bench)};
    TRY(bg_farthest_groups(bench->context, &bench->cloud, &groups, &options, &made, error));
    digest(bench, made->indices, made->count);
    bg_farthest_free(made);
    return BG_OK;
}

const workload workloads[] = {{"sample", sample_plainly},
                              {"sample, importance", sample_by_importance},
                              {"sample, team", sample_in_team},
                              {"sample, classic", sample_classically},
                              {"sample, groups", sample_in_groups},
                              {"sample, periodic", sample_periodically},
                              {"sample, stream", sample_a_stream},
                              {"parts", split_in_parts},
                              {"entropy", find_entropy},
                              {"local error", find_local_error},
                              {"local error, team", find_local_error_in_team},
                              {"tracks", sample_tracks},
                              {"poisson, box", throw_in_box},
                              {"poisson, mesh", throw_on_mesh},
                              {"poisson, cloud", throw_in_cloud},
                              {"farthest", take_farthest},
                              {"farthest, floats", take_farthest_of_floats},
                              {"farthest, batch", take_batch_of_doubles},
                              {"batch, floats", take_batch_of_floats},
                              {"spacing by groups", spread_in_groups},
                              {"reconstruct", reconstruct},
                              {"spectrum", find_spectrum},
                              {NULL, NULL}};

bg_status workload_run(const workload *chosen, bg_context *context, uint64_t count,
                       workbench *bench, bg_error *error) {
    memset(bench, 0, sizeof *bench);
    bench->context = context;
    bench->cloud = bg_packed_points(bench->places, count, 3);
    bench->values = bg_packed_points(bench->attributes, count, 1);
    for (u32 row = 0; row < count; row++) {
        for (u32 axis = 0; axis < 3; axis++) {
            double share = random32(axis, row % 50 == 49 ? row - 1 : row) * 0x1p-32;
            bench->places[row][axis] = row % 3 == 2 ? 0.3 + share / 8 : share;
        }
        bench->attributes[row] = bench->places[row][0] < 0.5 ? 1 + bench->places[row][1] : 6;
    }
    return chosen->run(bench, error);
}

bool workbenches_agree(const workbench *a, const workbench *b) {
    for (size_t index = 0; index < WORKLOAD_POINTS; index++)
        if (!(fabs(a->rounded[index] - b->rounded[index]) <= 1e-3 * (1 + fabs(b->rounded[index]))))
            return false;
    return a->digest == b->digest;
}
