/* A team of threads chooses what one caller does, however the points are shared. */
#include "support/contexts.h"

#include "divided/divided.h"

#include <pthread.h>

enum { MOST_MEMBERS = 7 };

typedef struct member {
    bg_team team;
    bg_points points;
    bg_sample_options options;
    const bg_numbering *numbering; /* NULL for the public call */
    uint64_t *rows, *values;
    double *weights;
    const bg_message *outgoing;
    bg_error error;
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
    bg_sample_divided(job, &self->points, &self->options, *self->numbering, self->rows,
                      self->weights);
}

static void *take_part(void *argument) {
    member *self = argument;
    bg_context *context = NULL;
    bg_context_create(&(bg_context_options){.size = sizeof(bg_context_options), .device = "cpu"},
                      &context, NULL);
    if (self->numbering)
        bg_job_run_together(context, &self->team, 1, sample_numbered, self, &self->error);
    else
        bg_sample_together(context, &self->team, &self->points, &self->options, self->rows,
                           self->weights, &self->error);
    bg_context_destroy(context);
    return NULL;
}

/* The shares grow with the rank, and from three members on the first has nothing. */
static void form_team(uint32_t size, const bg_points *cloud, bg_sample_options options,
                      const bg_numbering *numbering) {
    for (uint32_t rank = 0; rank < size; rank++) {
        uint64_t first = size > 2 && rank == 1 ? 0 : cloud->count * rank * rank / size / size,
                 end = size > 2 && rank == 0 ? 0
                                             : cloud->count * (rank + 1) * (rank + 1) / size / size;
        member *self = members + rank;
        *self = (member){{sizeof(bg_team), rank, size, self, reduce, exchange},
                         bg_packed_points(point_of(cloud, first), end - first, cloud->dimensions),
                         options,
                         numbering};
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
    bg_points cloud = make_cloud(kind, 20011, (uint32_t[]){3, 2, 5, 1, 8}[_i % 5], _i);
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
        form_team(1 + (_i + index) % MOST_MEMBERS, &cloud, options, NULL);
        assert_team_gives(rows, weights);
    }
}
END_TEST

START_TEST(wide_rows_give_one_good_sample_for_any_team) {
    const bg_numbering wide = {0, 6};
    bg_points cloud = make_cloud(_i ? CLOUD_HALF_DUPLICATES : CLOUD_UNIFORM, 30000, 3 - _i, 1);
    bg_sample_options options = {.size = sizeof options,
                                 .count = 1000,
                                 .importance = _i ? uneven_importance(cloud.count) : NULL};
    form_team(1, &cloud, options, &wide);
    run_team();
    member alone = members[0];
    assert_distinct_rows(alone.rows, options.count, cloud.count);
    if (!options.importance) {
        ck_assert_double_lt(density_error(&cloud, alone.rows, 1000), 0.2);
        ck_assert_double_lt(density_error(&cloud, alone.rows, 250), 0.4);
    }
    for (uint32_t size = 2; size <= 5; size++) {
        form_team(size, &cloud, options, &wide);
        assert_team_gives(alone.rows, alone.weights);
    }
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
    form_team(3, &cloud, options, NULL);
    members[1].options.seed++;
    assert_all_fail(BG_ERROR_ARGUMENT, "differ");
    form_team(3, &cloud, options, NULL);
    members[2].points.data = NULL;
    assert_all_fail(BG_ERROR_ARGUMENT, "NULL");
    options.importance = importance;
    importance[777] = -1;
    form_team(3, &cloud, options, NULL);
    assert_all_fail(BG_ERROR_DATA, "row 777");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, any_team_gives_the_rows_of_one_caller, 0, 2 * CLOUD_KINDS);
    tcase_add_loop_test(tests, wide_rows_give_one_good_sample_for_any_team, 0, 2);
    tcase_add_test(tests, one_failure_is_everyones);
}
