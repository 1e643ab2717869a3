#include "programs/workloads/resident_job.h"

#include "library/jobs/context.h"
#include "library/opencl/device.h"
#include "programs/workloads/digest.h"

#include <math.h>

enum { ROWS = WORKLOAD_POINTS, SAMPLES = ROWS / 100 };

static bg_status sample_on_device(workbench *bench, const bg_groups *groups,
                                  const bg_sample_options *options, uint64_t *count,
                                  bg_error *error) {
    const bg_opencl *device = bench->context->opencl;
    cl_int code = CL_SUCCESS;
    cl_mem points = clCreateBuffer(device->context, CL_MEM_COPY_HOST_PTR, sizeof(float[ROWS][3]),
                                   bench->floats, &code);
    cl_mem rows =
        points ? clCreateBuffer(device->context, 0, sizeof(cl_ulong[SAMPLES]), NULL, &code) : NULL;
    bg_status status = BG_OK;
    if (rows)
        status = bg_sample_groups_cl(
            bench->context, &(bg_cl_points){.buffer = points, .count = ROWS, .dimensions = 3},
            groups, options, rows, count, error);
    if (rows && status == BG_OK)
        code = clEnqueueReadBuffer(device->queue, rows, CL_TRUE, 0, *count * sizeof(cl_ulong),
                                   bench->rows, 0, NULL, NULL);
    if (rows)
        clReleaseMemObject(rows);
    if (points)
        clReleaseMemObject(points);
    return code == CL_SUCCESS ? status : bg_opencl_fail(device, code, "holding the points", error);
}

/* With groups, an importance, a periodic box, and rows that are not usable. */
static bg_status sample_resident(workbench *bench, bg_error *error) {
    int32_t labels[ROWS];
    uint64_t count = 0;
    for (size_t row = 0; row < ROWS; row++) {
        labels[row] = row % 4 == 1;
        for (size_t axis = 0; axis < 3; axis++)
            bench->floats[3 * row + axis] =
                row % 101 ? (float)(1.5 * bench->places[row][axis]) : NAN;
    }
    bg_groups groups = {sizeof groups, labels, .group_count = 2};
    bg_sample_options options = {sizeof options, SAMPLES, .importance = bench->attributes,
                                 .periodic_box = &(bg_box){3, 1, {0, 0, 0}, {1, 1, 1}}};
    if (bench->context->opencl)
        TRY(sample_on_device(bench, &groups, &options, &count, error));
    else
        TRY(bg_sample_groups(bench->context, &(bg_points){bench->floats, BG_F32, ROWS, 3, 0, 0},
                             &groups, &options, bench->rows, NULL, &count, error));
    bench->digest = digest_words(bench->digest, bench->rows, count);
    return BG_OK;
}

const workload resident_workload = {"sample, resident", sample_resident};
