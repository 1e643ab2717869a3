#include "faults/queue_jobs.h"

#include "support/contexts.h"

#include "kernels/core/random.h"
#include "library/jobs/context.h"
#include "library/opencl/device.h"
#include "programs/workloads/digest.h"

enum { ROWS = 4000, CHOSEN = 50 };

static struct {
    float floats[ROWS][3];
    bg_cl_points points;
    cl_mem indices;
    cl_command_queue queue;
    bg_context *context;
} own;

bg_context *context_on_a_queue(void) {
    if (own.context)
        return own.context;
    const bg_context *model = context_for(GPU_SHAPED);
    for (u32 value = 0; value < 3 * ROWS; value++)
        own.floats[value / 3][value % 3] = (float)random32(1, value);
    cl_int code = CL_SUCCESS;
    cl_context context = model->opencl->context;
    own.queue = clCreateCommandQueue(context, model->opencl->device, 0, &code);
    cl_mem buffer =
        clCreateBuffer(context, CL_MEM_COPY_HOST_PTR, sizeof own.floats, own.floats, &code);
    own.points = (bg_cl_points){.buffer = buffer, .count = ROWS, .dimensions = 3};
    own.indices =
        clCreateBuffer(context, CL_MEM_HOST_READ_ONLY, CHOSEN * sizeof(cl_ulong), NULL, &code);
    ASSERT_SUCCEEDS(bg_context_create_cl(own.queue, &model->options, &own.context, &error));
    return own.context;
}

static bg_status take_rows(workbench *bench, bg_error *error) {
    if (bench->context == own.context &&
        clEnqueueReadBuffer(own.queue, own.indices, CL_TRUE, 0, CHOSEN * sizeof(cl_ulong),
                            bench->rows, 0, NULL, NULL) != CL_SUCCESS)
        return BG_FAIL(error, BG_ERROR_DEVICE, "the test could not read the rows");
    bench->digest = digest_words(bench->digest, bench->rows, CHOSEN);
    return BG_OK;
}

static bg_status choose_rows(workbench *bench, bg_error *error) {
    bg_sample_options sampling = {.size = sizeof sampling, .count = CHOSEN};
    bg_farthest_options farthest = {.size = sizeof farthest, .count = CHOSEN};
    if (bench->context == own.context) {
        TRY(bg_sample_cl(own.context, &own.points, &sampling, own.indices, error));
        TRY(take_rows(bench, error));
        TRY(bg_farthest_cl(own.context, &own.points, &farthest, own.indices, NULL, error));
        return take_rows(bench, error);
    }
    bg_points cloud = {.data = own.floats, .type = BG_F32, .count = ROWS, .dimensions = 3};
    bg_farthest_result *made = NULL;
    TRY(bg_sample(bench->context, &cloud, &sampling, bench->rows, NULL, error));
    TRY(take_rows(bench, error));
    TRY(bg_farthest_cloud(bench->context, &cloud, &farthest, &made, error));
    memcpy(bench->rows, made->indices, CHOSEN * sizeof *bench->rows);
    bg_farthest_free(made);
    return take_rows(bench, error);
}

static bg_status adopt_the_queue(workbench *bench, bg_error *error) {
    bg_context *second = NULL;
    if (bench->context == own.context)
        TRY(bg_context_create_cl(own.queue, NULL, &second, error));
    bg_context_destroy(second);
    return BG_OK;
}

const workload queue_jobs[QUEUE_JOBS] = {{"points on the device", choose_rows},
                                         {"adopting a queue", adopt_the_queue}};
