/* The back ends under test.
 *
 * BLUEGRAIN_TEST_PLATFORM names the OpenCL platform, which then must be present; the default is the
 * best device. With "none", as under an emulator, C stands in for every back end.
 * BLUEGRAIN_TEST_SMALL shrinks the jobs, for a simulator. OpenCL does not survive the fork that
 * starts a test, so call these inside tests only. */
#ifndef BG_TESTS_CONTEXTS_H
#define BG_TESTS_CONTEXTS_H

#include "support/clouds.h"

#include <stdbool.h>

/* Asserts that `call`, which reports through a bg_error named `error`, succeeds, or fails so. */
#define ASSERT_SUCCEEDS(call)                                     \
    do {                                                          \
        bg_error error = {0};                                     \
        bg_status call_status = (call);                           \
        ck_assert_msg(call_status == BG_OK, "%s", error.message); \
    } while (0)

#define ASSERT_FAILS(call, expected, part)                                                      \
    do {                                                                                        \
        bg_error error = {0};                                                                   \
        ck_assert_int_eq(call, expected);                                                       \
        ck_assert_msg(strstr(error.message, part), "\"%s\" lacks \"%s\"", error.message, part); \
    } while (0)

typedef enum back_end { IN_C, CPU_SHAPE, GPU_SHAPED, GROUPS_OF_ONE, BACK_ENDS } back_end;

/* Opened on first use, and kept until the test ends. */
bg_context *context_for(back_end which);

/* A new one, for the caller to destroy. */
bg_context *open_context(back_end which, uint64_t memory);

bool has_opencl(void);
bool small_jobs(void);

/* Rusticl's llvmpipe is slow, and refuses jobs with long loops. */
bool on_rusticl(void);

/* Adds a test that runs once for each OpenCL back end, which is its `_i`. */
void add_device_test(TCase *tests, const TTest *test);

/* These assert success; the first also that the rows are distinct. `weights` may be NULL. */
uint64_t *sample_with(back_end which, const bg_points *cloud, const bg_sample_options *options,
                      double *weights);
int64_t *tracks_with(back_end which, const bg_tracks *tracks, const bg_tracks_options *options);

/* In the box if there is one, else on the mesh, or in its vertices if it has no triangles. The
 * result lasts until the test ends. */
const bg_poisson_result *disks_with(back_end which, const bg_box *box, const bg_mesh *mesh,
                                    const bg_poisson_options *options);

/* Keeps `result` until the test ends, and asserts that its indices are distinct. */
const bg_farthest_result *hold_farthest(bg_farthest_result *result);

/* Sets the options' size itself. */
const bg_farthest_result *farthest_with(back_end which, const bg_points *cloud,
                                        bg_farthest_options options);

/* Asserts that the batch gives for each cloud what the C back end gives for it alone. */
void assert_batch_is_like_its_clouds(back_end which, const bg_batch *batch, uint64_t seed);

/* Each row's part, at normal effort. */
int32_t *parts_with(back_end which, const bg_points *cloud, uint32_t parts, uint64_t seed);

/* With default options but for the count and the seed. */
uint64_t *sample_rows(back_end which, const bg_points *cloud, uint64_t count, uint64_t seed);

#endif
