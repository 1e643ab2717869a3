/* Every back end puts the same points in each stratum, in tiles, whole nodes and local memory. */
#include "support/contexts.h"

#include "kernels/core/random.h"
#include "library/jobs/context.h"
#include "library/jobs/run.h"
#include "library/opencl/device.h"
#include "library/spatial/partition.h"

typedef struct trial {
    bg_points points;
    uint32_t strata;
    uint64_t *digests; /* of each stratum's tags, in any order */
} trial;

static void partition(bg_job *job, void *argument) {
    const trial *self = argument;
    bg_framed source;
    job->program = bg_program_farthest;
    bg_framed_open(job, &self->points, 1, &source);
    bg_cloud cloud = bg_cloud_load(job, &source, 1, NULL);
    const u32 *starts = bg_buffer_map(job, bg_partition(job, &cloud, self->strata, 1), false);
    const u32 *records = bg_buffer_map(job, cloud.records, false);
    for (u32 stratum = 0; records && stratum < self->strata; stratum++)
        for (size_t index = starts[stratum]; index < starts[stratum + 1]; index++)
            self->digests[stratum] += random64(0, records[4 * index + 3]);
}

static const uint64_t *digests_with(back_end which, const bg_points *cloud, uint32_t strata) {
    trial self = {.strata = strata, .digests = keep(strata, sizeof(uint64_t))};
    ASSERT_SUCCEEDS(bg_points_check(cloud, &self.points, &error));
    ASSERT_SUCCEEDS(bg_job_run(context_for(which), 1, partition, &self, &error));
    return self.digests;
}

/* Smaller groups need fewer points to have tiles. */
START_TEST(the_strata_are_the_same) {
    static const cloud_kind KINDS[] = {CLOUD_CLUSTERED, CLOUD_HALF_DUPLICATES, CLOUD_EQUAL};
    uint64_t points = _i == GROUPS_OF_ONE ? 3001 : 140001;
    if (small_jobs()) {
        context_for(_i)->opencl->group_limit = 2;
        points = 520;
    }
    for (int index = 0; index < (small_jobs() ? 1 : LENGTH(KINDS)); index++) {
        bg_points cloud = make_cloud(KINDS[index], points, 3, index);
        uint32_t strata = index ? (uint32_t)points / (20 * index) : 3;
        assert_same_rows(digests_with(_i, &cloud, strata), digests_with(IN_C, &cloud, strata),
                         strata);
    }
}
END_TEST

void add_tests(TCase *tests) {
    add_device_test(tests, the_strata_are_the_same);
}
