/* A team of threads chooses what one caller does, however the points are shared. */
#include "support/contexts.h"

#include "library/jobs/run.h"
#include "library/methods/sample/sample.h"

#include <pthread.h>

enum { MOST_MEMBERS = 7 };

typedef struct member {
    bg_team team;
    bg_points points;
    bg_sample_options options;
    uint32_t tag_bits; /* 0 for the public call */
    uint64_t *rows, *values;
    double *weights;
    const bg_message *outgoing;
    bg_error error;

    void (*task)(struct member *self, bg_context *context); /* in place of sampling */
    uint64_t first_row, count;
    bg_values measured;
} member;

static member members[MOST_MEMBERS];
static pthread_barrier_t barrier;

static void reduce(void *user, uint64_t *values, size_t count, bg_reduction how) {
    member *self = user;
    self->values = values;
    if (pthread_barrier_wait(&barrier) != 0) { /* in one thread */
        for (size_t index = 0; index < count; index++) {
            uint64_t total = 0;
            for (uint32_t rank = 0; rank < self->team.member_count; rank++)
                total = how == BG_REDUCE_SUM ? total + members[rank].values[index]
                                             : MAX(total, members[rank].values[index]);
            for (uint32_t rank = 0; rank < self->team.member_count; rank++)
                members[rank].values[index] = total;
        }
    }
    pthread_barrier_wait(&barrier);
}

static void exchange(void *user, const bg_message *outgoing, const bg_message *incoming) {
    member *self = user;
    self->outgoing = outgoing;
    pthread_barrier_wait(&barrier);
    for (uint32_t rank = 0; rank < self->team.member_count; rank++) {
        bg_message sent = members[rank].outgoing[self->team.rank];
        if (sent.size != incoming[rank].size)
            ck_abort_msg("a message has another size than its receiver expects");
        if (sent.size)
            memcpy(incoming[rank].data, sent.data, sent.size);
    }
    pthread_barrier_wait(&barrier);
}

static void sample_numbered(bg_job *job, void *argument) {
    member *self = argument;
    bg_framed source;
    bg_framed_open_together(job, &self->points, self->options.seed, 0, &source);
    source.tag_bits = self->tag_bits;
    bg_sample_rows(job, &source, &self->options, self->rows, self->weights);
}

static void *take_part(void *argument) {
    member *self = argument;
    bg_context *context = NULL;
    bg_context_create(&(bg_context_options){.size = sizeof(bg_context_options), .device = "cpu"},
                      &context, NULL);
    bg_context_set_team(context, &self->team, NULL);
    if (self->task)
        self->task(self, context);
    else if (self->tag_bits)
        bg_job_run_together(context, &(bg_error){0}, 1, sample_numbered, self, &self->error);
    else
        bg_sample(context, &self->points, &self->options, self->rows, self->weights, &self->error);
    bg_context_destroy(context);
    return NULL;
}

/* The shares grow with the rank, and from three members on the first has nothing. */
static void form_team(uint32_t size, const bg_points *cloud, bg_sample_options options,
                      uint32_t tag_bits) {
    for (uint32_t rank = 0; rank < size; rank++) {
        uint64_t first = size > 2 && rank == 1 ? 0 : cloud->count * rank * rank / size / size,
                 end = size > 2 && rank == 0 ? 0
                                             : cloud->count * (rank + 1) * (rank + 1) / size / size;
        member *self = members + rank;
        *self = (member){{sizeof(bg_team), rank, size, self, reduce, exchange},
                         bg_packed_points(point_of(cloud, first), end - first, cloud->dimensions),
                         options,
                         tag_bits,
                         .first_row = first};
        self->options.importance =
            options.importance && end > first ? options.importance + first : NULL;
    }
    members->rows = keep(options.count, sizeof(uint64_t));
    members->weights = keep(options.count, sizeof(double));
}

static void run_team(void) {
    pthread_t threads[MOST_MEMBERS];
    uint32_t size = members->team.member_count;
    pthread_barrier_init(&barrier, NULL, size);
    for (uint32_t rank = 0; rank < size; rank++)
        ck_assert_int_eq(pthread_create(threads + rank, NULL, take_part, members + rank), 0);
    for (uint32_t rank = 0; rank < size; rank++)
        pthread_join(threads[rank], NULL);
    pthread_barrier_destroy(&barrier);
}

static void assert_team_gives(const uint64_t *rows, const double *weights) {
    run_team();
    ck_assert_msg(members->error.status == BG_OK, "%s", members->error.message);
    assert_same_rows(members->rows, rows, members->options.count);
    ck_assert_mem_eq(members->weights, weights, members->options.count * sizeof *weights);
}

/* Some are zero, and some make their rows certain. */
static const double *uneven_importance(uint64_t count) {
    double *importance = keep(count, sizeof *importance);
    uint64_t state = 3;
    for (uint64_t row = 0; row < count; row++)
        importance[row] = row % 11 == 5 ? 0 : pow(next_uniform(&state), -1.5);
    return importance;
}

START_TEST(any_team_gives_the_rows_of_one_caller) {
    static const uint64_t COUNTS[] = {1, 3, 40, 700, 9000};
    cloud_kind kind = _i % CLOUD_KINDS;
    bg_points cloud = make_cloud(kind, 70011, (uint32_t[]){3, 2, 5, 1, 8}[_i % 5], _i);
    point_of(&cloud, 17)[0] = NAN;
    point_of(&cloud, 15000)[0] = _i % 4 ? 0.5 : 1e9;
    for (int index = 0; index < LENGTH(COUNTS); index++) {
        bg_sample_options options = {.size = sizeof options,
                                     .count = COUNTS[index],
                                     .seed = _i,
                                     .importance =
                                         _i < CLOUD_KINDS ? NULL : uneven_importance(cloud.count)};
        double *weights = keep(options.count, sizeof *weights);
        const uint64_t *rows = sample_with(IN_C, &cloud, &options, weights);
        form_team(1 + (_i + index) % MOST_MEMBERS, &cloud, options, 0);
        assert_team_gives(rows, weights);
    }
}
END_TEST

/* So many samples are swept in several waves, which the members' shares cut across. */
START_TEST(a_team_sweeps_in_the_same_waves) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, 300000, 3, 1);
    bg_sample_options options = {.size = sizeof options, .count = 70001, .order = BG_ORDER_INPUT};
    double *weights = keep(options.count, sizeof *weights);
    const uint64_t *rows = sample_with(IN_C, &cloud, &options, weights);
    form_team(5, &cloud, options, 0);
    assert_team_gives(rows, weights);
}
END_TEST

START_TEST(kept_rows_count_through_all_members) {
    static const uint64_t KEPT[] = {1, 90, 300};
    bg_points cloud = make_cloud(_i % CLOUD_KINDS, 9001, (uint32_t[]){3, 2, 5}[_i % 3], _i);
    uint64_t *kept = keep(300, sizeof *kept);
    for (uint64_t index = 0; index < 300; index++)
        kept[index] = (index * 7919 + 5) % cloud.count;
    for (int index = 0; index < LENGTH(KEPT); index++) {
        bg_sample_options options = {.size = sizeof options,
                                     .count = 300,
                                     .seed = _i,
                                     .importance = _i % 2 ? uneven_importance(cloud.count) : NULL,
                                     .keep = kept,
                                     .keep_count = KEPT[index]};
        double *weights = keep(options.count, sizeof *weights);
        const uint64_t *rows = sample_with(IN_C, &cloud, &options, weights);
        uint32_t size = 1 + (_i + 2 * index) % MOST_MEMBERS;
        form_team(size, &cloud, options, 0);
        members[size - 1].rows = keep(options.count, sizeof *rows);
        assert_team_gives(rows, weights);
        assert_same_rows(members[size - 1].rows, rows, options.count);
    }
}
END_TEST

enum { VALUED_ROWS = 30011, MEASURED_SAMPLES = 9000 };
static const double MAX_ERROR = 0.012;
static bg_subset measured_sample;

/* The weights get the entropies of the member's rows, and then the errors. */
static void measure_values(member *self, bg_context *context) {
    bg_entropy_options options = {sizeof options, 500, 3, 7};
    if (bg_entropy(context, &self->points, &self->measured, &options, self->weights,
                   &self->error) == BG_OK &&
        bg_local_error(context, &self->points, &self->measured, &measured_sample,
                       self->weights + self->points.count, &self->error) == BG_OK)
        bg_count_for_error(context, &self->points, &self->measured, &self->options, MAX_ERROR,
                           &self->count, &self->error);
}

static void form_measuring_team(uint32_t size, const bg_points *cloud, const double *values) {
    form_team(size, cloud, (bg_sample_options){.size = sizeof(bg_sample_options)}, 0);
    for (member *self = members; self < members + size; self++) {
        self->task = measure_values;
        self->measured = bg_packed_points(values + 2 * self->first_row, self->points.count, 2);
        self->weights = keep(VALUED_ROWS + MEASURED_SAMPLES, sizeof(double));
    }
}

/* A small sample is measured against thinned data, and a large one in several batches. */
START_TEST(a_team_measures_values_as_one_caller_does) {
    bg_points cloud = make_cloud(_i % 2 ? CLOUD_CLUSTERED : CLOUD_UNIFORM, VALUED_ROWS, 2, _i);
    double *values = keep(VALUED_ROWS, 2 * sizeof *values);
    uint64_t *rows = keep(MEASURED_SAMPLES, sizeof *rows);
    for (uint64_t row = 0; row < VALUED_ROWS; row++) {
        values[2 * row] = row % 13 ? point_of(&cloud, row)[0] : NAN;
        values[2 * row + 1] = row < 20000 ? NAN : point_of(&cloud, row)[1];
    }
    point_of(&cloud, 17)[0] = NAN;
    for (uint64_t index = 0; index < MEASURED_SAMPLES; index++)
        rows[index] = VALUED_ROWS - 1 - 3 * index;
    measured_sample = (bg_subset){rows, NULL, _i < 2 ? MEASURED_SAMPLES : 41};
    form_measuring_team(1, &cloud, values);
    member alone = members[0];
    measure_values(&alone, context_for(IN_C));
    ck_assert_msg(alone.error.status == BG_OK, "%s", alone.error.message);

    uint32_t size = (uint32_t[]){2, 3, 1, 5}[_i];
    form_measuring_team(size, &cloud, values);
    run_team();
    for (const member *self = members; self < members + size; self++) {
        ck_assert_msg(self->error.status == BG_OK, "%s", self->error.message);
        ck_assert_mem_eq(self->weights, alone.weights + self->first_row,
                         self->points.count * sizeof(double));
        ck_assert_mem_eq(self->weights + self->points.count, alone.weights + VALUED_ROWS,
                         measured_sample.count * sizeof(double));
        ck_assert_uint_eq(self->count, alone.count);
    }
}
END_TEST

START_TEST(wide_rows_give_one_good_sample_for_any_team) {
    const uint32_t wide = 6;
    bg_points cloud = make_cloud(_i ? CLOUD_HALF_DUPLICATES : CLOUD_UNIFORM, 30000, 3 - _i, 1);
    bg_sample_options options = {.size = sizeof options,
                                 .count = 1000,
                                 .importance = _i ? uneven_importance(cloud.count) : NULL};
    form_team(1, &cloud, options, wide);
    run_team();
    member alone = members[0];
    assert_distinct_rows(alone.rows, options.count, cloud.count);
    if (!options.importance) {
        ck_assert_double_lt(density_error(&cloud, alone.rows, 1000), 0.2);
        ck_assert_double_lt(density_error(&cloud, alone.rows, 250), 0.4);
    }
    for (uint32_t size = 2; size <= 5; size++) {
        form_team(size, &cloud, options, wide);
        assert_team_gives(alone.rows, alone.weights);
    }
}
END_TEST

static void split_rows(member *self, bg_context *context) {
    bg_split_options options = {sizeof options, 4, 7, BG_EFFORT_LOW};
    bg_split(context, &self->points, &options, (int32_t *)self->rows + self->first_row,
             &self->error);
}

START_TEST(a_team_splits_as_one_caller_does) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, _i == 2 ? 50 : 70001, 3, 1);
    point_of(&cloud, 17)[0] = NAN;
    uint64_t *expected = keep(cloud.count, sizeof *expected),
             *parts = keep(cloud.count, sizeof *parts);
    split_rows(&(member){.points = cloud, .rows = expected}, context_for(IN_C));
    ck_assert_int_eq(((int32_t *)expected)[17], -1);
    form_team(2 + _i, &cloud, (bg_sample_options){0}, 0);
    for (int rank = 0; rank < 2 + _i; rank++) {
        members[rank].task = split_rows;
        members[rank].rows = parts;
    }
    run_team();
    assert_same_rows(parts, expected, cloud.count);
}
END_TEST

static void assert_all_fail(bg_status status, const char *cause) {
    run_team();
    for (uint32_t rank = 0; rank < members->team.member_count; rank++) {
        ck_assert_int_eq(members[rank].error.status, status);
        ck_assert_msg(strstr(members[rank].error.message, cause), "%s",
                      members[rank].error.message);
    }
}

START_TEST(one_failure_is_everyones) {
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 900, 2, 1);
    double *importance = keep(900, sizeof *importance);
    bg_sample_options options = {.size = sizeof options, .count = 50};
    form_team(3, &cloud, options, 0);
    members[1].options.seed++;
    assert_all_fail(BG_ERROR_ARGUMENT, "differ");
    form_team(3, &cloud, options, 0);
    members[2].points.data = NULL;
    assert_all_fail(BG_ERROR_ARGUMENT, "NULL");
    form_team(3, &cloud, options, 0);
    members[2].options.method = BG_METHOD_CLASSIC;
    assert_all_fail(BG_ERROR_ARGUMENT, "default method");
    options.keep = (const uint64_t[]){3, 800, 800, 900};
    options.keep_count = 3;
    form_team(3, &cloud, options, 0);
    assert_all_fail(BG_ERROR_DATA, "row 800, which is to be kept, is listed twice");
    options.keep += 2;
    options.keep_count = 2;
    form_team(3, &cloud, options, 0);
    assert_all_fail(BG_ERROR_DATA, "row 900, which is to be kept, does not exist");
    options.keep_count = 0;
    options.importance = importance;
    importance[777] = -1;
    form_team(3, &cloud, options, 0);
    assert_all_fail(BG_ERROR_DATA, "row 777");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, any_team_gives_the_rows_of_one_caller, 0, 2 * CLOUD_KINDS);
    tcase_add_loop_test(tests, kept_rows_count_through_all_members, 0, CLOUD_KINDS);
    tcase_add_loop_test(tests, a_team_measures_values_as_one_caller_does, 0, 4);
    tcase_add_loop_test(tests, wide_rows_give_one_good_sample_for_any_team, 0, 2);
    tcase_add_loop_test(tests, a_team_splits_as_one_caller_does, 0, 3);
    tcase_add_test(tests, a_team_sweeps_in_the_same_waves);
    tcase_add_test(tests, one_failure_is_everyones);
}
