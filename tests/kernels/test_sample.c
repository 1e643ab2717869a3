/* The default sampler gives the same rows on every back end. */
#include "support/contexts.h"

typedef struct job {
    cloud_kind kind;
    uint32_t dimensions;
    uint64_t points, samples;
} job;

static const job JOBS[] = {
    {CLOUD_UNIFORM, 3, 1, 1},          {CLOUD_UNIFORM, 3, 9001, 1},
    {CLOUD_UNIFORM, 3, 7, 2},          {CLOUD_UNIFORM, 3, 933, 933},
    {CLOUD_UNIFORM, 3, 5000, 3000},    {CLOUD_CLUSTERED, 3, 70001, 701},
    {CLOUD_CLUSTERED, 3, 90001, 9001}, {CLOUD_UNIFORM, 3, 30011, 3},
    {CLOUD_EQUAL, 3, 9000, 93},        {CLOUD_HALF_DUPLICATES, 3, 20000, 1000},
    {CLOUD_LINE, 3, 10000, 250},       {CLOUD_LATTICE, 3, 27000, 512},
    {CLOUD_LATTICE, 2, 16384, 1000},   {CLOUD_UNIFORM, 1, 5000, 93},
    {CLOUD_CLUSTERED, 8, 30000, 2500},
};

static const job SMALL_JOBS[] = {
    {CLOUD_CLUSTERED, 3, 301, 3}, {CLOUD_LATTICE, 2, 25, 17}, {CLOUD_EQUAL, 5, 130, 2}};

START_TEST(every_back_end_gives_the_same_rows) {
    const job *jobs = small_jobs() ? SMALL_JOBS : JOBS;
    for (int index = 0; index < (small_jobs() ? LENGTH(SMALL_JOBS) : LENGTH(JOBS)); index++) {
        job next = jobs[index];
        if (_i == GROUPS_OF_ONE && next.dimensions != 3)
            continue;
        bg_points cloud = make_cloud(next.kind, next.points, next.dimensions, index);
        uint64_t *expected = sample_rows(IN_C, &cloud, next.samples, index);
        assert_distinct_rows(expected, next.samples, next.points);
        assert_same_rows(sample_rows(_i, &cloud, next.samples, index), expected, next.samples);
        ck_assert_uint_gt(bg_context_report(context_for(_i))->launches, 0);
    }
}
END_TEST

START_TEST(every_effort_and_every_split_is_the_same) {
    bg_points cloud = make_cloud(CLOUD_CLUSTERED, small_jobs() ? 17 : 20011, 3, 1);
    for (bg_effort effort = BG_EFFORT_LOW; effort <= BG_EFFORT_HIGH; effort++) {
        bg_sample_options options = {
            .size = sizeof options, .count = cloud.count / 40 + 3, .effort = effort};
        assert_same_rows(sample_with(_i, &cloud, &options, NULL),
                         sample_with(IN_C, &cloud, &options, NULL), options.count);
    }
    for (uint32_t parts = 2; parts <= (small_jobs() ? 2 : BG_MAX_PARTS); parts += parts + 1)
        ck_assert_mem_eq(parts_with(_i, &cloud, parts, 3), parts_with(IN_C, &cloud, parts, 3),
                         cloud.count * sizeof(int32_t));
}
END_TEST

void add_tests(TCase *tests) {
    add_device_test(tests, every_effort_and_every_split_is_the_same);
    add_device_test(tests, every_back_end_gives_the_same_rows);
}
