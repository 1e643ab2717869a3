/* The partition and the neighbour search against sorting, and the arithmetic under them. */
#include "support/contexts.h"

#include "kernels/core/random.h"
#include "library/jobs/run.h"
#include "library/spatial/partition.h"
#include "library/spatial/tree.h"

#include <stdlib.h>

enum { POINTS = 6007, WORDS = 4 };

typedef struct trial {
    bg_points points;
    uint32_t strata;
    u32 *records, *starts, *sites, *boxes, *leaves;
    site_tree tree;
} trial;

static u32 *read_words(bg_job *job, const bg_buffer *buffer) {
    u32 *words = keep(buffer->bytes, 1);
    ck_assert(bg_buffer_read(job, buffer, 0, buffer->bytes, words));
    return words;
}

static void partition_and_index(bg_job *job, void *argument) {
    trial *self = argument;
    bg_framed source;
    bg_framed_open(job, &self->points, 1, &source);
    bg_cloud cloud = bg_cloud_load(job, &source, 1, NULL);
    self->starts = read_words(job, bg_partition(job, &cloud, self->strata, 1));
    self->records = read_words(job, cloud.records);
    bg_tree tree = bg_tree_build(job, &cloud, 1);
    self->sites = read_words(job, cloud.records);
    self->tree = tree.shape;
    self->boxes = read_words(job, tree.boxes);
    self->leaves = read_words(job, tree.leaves);
}

static trial run_trial(cloud_kind kind, uint32_t strata) {
    trial self = {.strata = strata};
    bg_points cloud = make_cloud(kind, POINTS, 3, 1);
    ASSERT_SUCCEEDS(bg_points_check(&cloud, &self.points, &error));
    ASSERT_SUCCEEDS(bg_job_run(context_for(IN_C), 1, partition_and_index, &self, &error));
    return self;
}

static u64 extreme_key(const u32 *records, u32 first, u32 end, int axis, bool largest) {
    u64 extreme = largest ? 0 : UINT64_MAX;
    for (u32 index = first; index < end; index++) {
        u64 key = (u64)records[index * WORDS + axis] << 32 | records[index * WORDS + 3];
        extreme = (key > extreme) == largest ? key : extreme;
    }
    return extreme;
}

static void assert_split(const u32 *records, u32 first, u32 middle, u32 end) {
    int longest = 0;
    u64 length = 0;
    for (int axis = 0; axis < 3; axis++) {
        u64 side = (extreme_key(records, first, end, axis, true) >> 32) -
                   (extreme_key(records, first, end, axis, false) >> 32);
        longest = side > length ? axis : longest;
        length = side > length ? side : length;
    }
    ck_assert_uint_lt(extreme_key(records, first, middle, longest, true),
                      extreme_key(records, middle, end, longest, false));
}

START_TEST(strata_are_equal_and_split_across_the_longest_side) {
    enum { STRATA = 93 };
    trial done = run_trial(_i, STRATA);
    for (int stratum = 0; stratum < STRATA; stratum++)
        ck_assert_uint_le(done.starts[stratum + 1] - done.starts[stratum] - POINTS / STRATA, 1);
    for (u32 nodes = 1; nodes < STRATA; nodes *= 2) {
        for (u32 node = 0; node < nodes; node++) {
            u32 first = node * STRATA / nodes, end = (node + 1) * STRATA / nodes;
            if (end - first > 1)
                assert_split(done.records, done.starts[first],
                             done.starts[(2 * node + 1) * STRATA / (2 * nodes)], done.starts[end]);
        }
    }
    uint64_t *rows = keep(POINTS, sizeof *rows);
    for (int index = 0; index < POINTS; index++)
        rows[index] =
            random32_counter(random_stream(1, RANDOM_TAG), done.records[index * WORDS + 3]);
    assert_distinct_rows(rows, POINTS, POINTS);
}
END_TEST

static double exact_distance2(const u32 *records, u32 a, u32 b) {
    double sum = 0;
    for (int axis = 0; axis < 3; axis++)
        sum += pow((double)records[a * WORDS + axis] - records[b * WORDS + axis], 2);
    return sum;
}

START_TEST(the_search_finds_the_nearest_sites) {
    trial done = run_trial(_i, POINTS);
    for (u32 query = 0; query < POINTS; query += 61) {
        nearest_sites found;
        find_nearest((record_layout){3, 0}, done.tree, done.boxes, done.leaves,
                     done.sites + query * WORDS, query, &found);
        uint64_t sites[NEAREST_SITES + 1] = {query};
        for (u32 rank = 0; rank < NEAREST_SITES; rank++) {
            sites[rank + 1] = nearest_site(&found, rank);
            double distance = exact_distance2(done.sites, query, nearest_site(&found, rank));
            ck_assert_double_le(fabs(nearest_distance2(&found, rank) - distance), 1e-4 * distance);
            u32 closer = 0;
            for (u32 site = 0; site < POINTS; site++)
                closer += site != query &&
                          exact_distance2(done.sites, query, site) < distance * (1 - 2e-4);
            ck_assert_uint_le(closer, rank);
        }
        assert_distinct_rows(sites, NEAREST_SITES + 1, POINTS);
    }
}
END_TEST

START_TEST(the_inverse_root_is_accurate) {
    for (int step = 0; step < 1500; step++) {
        float value = (float)pow(1.03, step);
        ck_assert_double_eq_tol(inverse_root(value) * sqrt((double)value), 1, 3e-7);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, strata_are_equal_and_split_across_the_longest_side, 0, CLOUD_KINDS);
    tcase_add_loop_test(tests, the_search_finds_the_nearest_sites, 0, CLOUD_KINDS);
    tcase_add_test(tests, the_inverse_root_is_accurate);
}
