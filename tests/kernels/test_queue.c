/* bluegrain_cl.h, as a program with a queue of its own uses it. */
#include "support/contexts.h"

#include "library/jobs/context.h"
#include "library/opencl/device.h"

#include <math.h>

enum { OFFSET = 8, STRIDE = 16 };

typedef struct program {
    cl_device_id device;
    cl_context own;
    cl_command_queue queue;
    bg_context *context;
    bg_points cloud; /* on the host, for comparison */
    bg_cl_points points;
    cl_mem indices;
} program;

static uint64_t bytes_read;

__typeof__(clEnqueueReadBuffer) __real_clEnqueueReadBuffer;

cl_int __wrap_clEnqueueReadBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocks,
                                  size_t offset, size_t size, void *to, cl_uint waits,
                                  const cl_event *list, cl_event *event) {
    bytes_read += size;
    return __real_clEnqueueReadBuffer(queue, buffer, blocks, offset, size, to, waits, list, event);
}

static cl_mem make_buffer(cl_context own, cl_mem_flags flags, size_t bytes) {
    cl_mem buffer = clCreateBuffer(own, flags, bytes, NULL, NULL);
    ck_assert_ptr_nonnull(buffer);
    return buffer;
}

/* The points are still on their way when the library is called. */
static program start(back_end which, uint64_t rows, uint64_t memory) {
    const bg_opencl *model = context_for(which)->opencl;
    program self = {.device = model->device};
    self.own = clCreateContext(NULL, 1, &self.device, NULL, NULL, NULL);
    self.queue = clCreateCommandQueue(self.own, self.device, 0, NULL);
    bg_context_options options = context_for(which)->options;
    options.memory = memory;
    ASSERT_SUCCEEDS(bg_context_create_cl(self.queue, &options, &self.context, &error));

    bg_points cloud = make_cloud(CLOUD_CLUSTERED, rows, 3, 1);
    char *bytes = keep(rows + 1, STRIDE);
    for (uint64_t row = 0; row < rows; row++)
        for (int axis = 0; axis < 3; axis++)
            ((float *)(bytes + OFFSET + row * STRIDE))[axis] =
                row % 11 == 3 ? NAN : (float)point_of(&cloud, row)[axis];
    self.cloud = (bg_points){bytes + OFFSET, BG_F32, rows, 3, STRIDE, 0};
    self.points = (bg_cl_points){
        make_buffer(self.own, CL_MEM_READ_ONLY, (rows + 1) * STRIDE), OFFSET, rows, 3, STRIDE, 0};
    self.indices = make_buffer(self.own, CL_MEM_HOST_READ_ONLY, rows / 2 * sizeof(cl_ulong));
    ck_assert_int_eq(clEnqueueWriteBuffer(self.queue, self.points.buffer, CL_FALSE, 0,
                                          (rows + 1) * STRIDE, bytes, 0, NULL, NULL),
                     CL_SUCCESS);
    return self;
}

/* The queue outlives the context. */
static void finish(const program *self) {
    bg_context_destroy(self->context);
    ck_assert_int_eq(clFinish(self->queue), CL_SUCCESS);
    ck_assert_int_eq(clReleaseMemObject(self->indices), CL_SUCCESS);
    ck_assert_int_eq(clReleaseMemObject(self->points.buffer), CL_SUCCESS);
    ck_assert_int_eq(clReleaseCommandQueue(self->queue), CL_SUCCESS);
    ck_assert_int_eq(clReleaseContext(self->own), CL_SUCCESS);
}

static void assert_rows(const program *self, const uint64_t *expected, uint64_t count) {
    uint64_t *rows = keep(count, sizeof *rows);
    ck_assert_int_eq(clEnqueueReadBuffer(self->queue, self->indices, CL_TRUE, 0,
                                         count * sizeof *rows, rows, 0, NULL, NULL),
                     CL_SUCCESS);
    assert_same_rows(rows, expected, count);
}

/* These two return the bytes that were moved. */
static uint64_t assert_samples(const program *self, bg_sample_options options) {
    options.size = sizeof options;
    ASSERT_SUCCEEDS(bg_sample_cl(self->context, &self->points, &options, self->indices, &error));
    assert_rows(self, sample_with(IN_C, &self->cloud, &options, NULL), options.count);
    return bg_context_report(self->context)->bytes_transferred;
}

static uint64_t assert_farthest(const program *self, bg_farthest_options options) {
    uint64_t count = 0;
    options.size = sizeof options;
    ASSERT_SUCCEEDS(
        bg_farthest_cl(self->context, &self->points, &options, self->indices, &count, &error));
    const bg_farthest_result *expected = farthest_with(IN_C, &self->cloud, options);
    ck_assert_uint_eq(count, expected->count);
    assert_rows(self, expected->indices, count);
    return bg_context_report(self->context)->bytes_transferred;
}

START_TEST(the_points_stay_on_the_device) {
    uint64_t rows = small_jobs() ? 30 : 100000, count = rows / 200 + 2, few = rows * STRIDE / 10;
    program self = start(_i, rows, 0);
    uint64_t sampling = assert_samples(&self, (bg_sample_options){.count = count, .seed = 4});
    uint64_t farthest = assert_farthest(&self, (bg_farthest_options){.count = count, .seed = 4});
    uint64_t wrapped = assert_farthest(
        &self,
        (bg_farthest_options){
            .count = count, .periodic_box = &(bg_box){3, 1, {-0.1, -0.1, -0.1}, {1.1, 1.1, 1.1}}});
    if (_i != CPU_SHAPE && !small_jobs()) {
        ck_assert_uint_lt(wrapped, few);
        ck_assert(sampling < few || on_rusticl());
        ck_assert_uint_lt(farthest, few);
    }
    finish(&self);
}
END_TEST

START_TEST(they_stay_with_an_importance_labels_or_a_periodic_box) {
    uint64_t rows = small_jobs() ? 60 : 100000, count = rows / 2000 + 4, found = 0;
    program self = start(_i, rows, 0);
    double *importance = keep(rows, sizeof *importance);
    int32_t *labels = keep(rows, sizeof *labels);
    for (uint64_t row = 0; row < rows; row++) {
        importance[row] = (double)(row % 4);
        labels[row] = (int32_t)(row % 3) - 1;
    }
    bg_groups groups = {sizeof groups, labels, .group_count = 2};
    const bg_sample_options cases[] = {
        {sizeof *cases, count, .importance = importance},
        {sizeof *cases, count, .periodic_box = &(bg_box){3, 1, {0.1, 0, 0}, {0.8, 1, 2}}}};
    for (const bg_sample_options *options = cases; options < cases + LENGTH(cases); options++) {
        uint64_t *expected = keep(count, sizeof *expected);
        ASSERT_SUCCEEDS(bg_sample_groups(context_for(IN_C), &self.cloud, &groups, options, expected,
                                         NULL, &found, &error));
        bytes_read = 0;
        assert_samples(&self, *options);
        ASSERT_SUCCEEDS(bg_sample_groups_cl(self.context, &self.points, &groups, options,
                                            self.indices, &found, &error));
        ck_assert_uint_eq(found, count);
        assert_rows(&self, expected, count);
        if (_i != CPU_SHAPE && !small_jobs() && !on_rusticl())
            ck_assert_uint_lt(bytes_read / 2, rows * STRIDE / 10);
    }
    finish(&self);
}
END_TEST

START_TEST(options_and_limits_that_need_the_host_work_too) {
    const uint64_t kept[] = {7, 1};
    program self = start(_i, 3000, 0);
    assert_samples(&self, (bg_sample_options){.count = 40, .keep = kept, .keep_count = 2});
    assert_samples(&self, (bg_sample_options){.count = 1000, .order = BG_ORDER_INPUT});
    assert_farthest(&self, (bg_farthest_options){.radius = 0.2, .keep = kept, .keep_count = 2});
    assert_farthest(&self, (bg_farthest_options){
                               .count = 40, .periodic_box = &(bg_box){3, 1, {0}, {0.5, 0.5, 0.5}}});
    finish(&self);
    self = start(_i, 3000, 20000);
    assert_samples(&self, (bg_sample_options){.count = 40});
    assert_farthest(&self, (bg_farthest_options){.count = 40});
    ck_assert_ptr_nonnull(bg_context_report(self.context)->notice);
    finish(&self);
}
END_TEST

START_TEST(wrong_buffers_and_queues_are_refused) {
    program self = start(CPU_SHAPE, 40, 0);
    bg_sample_options options = {.size = sizeof options, .count = 21};
    ASSERT_FAILS(bg_sample_cl(self.context, &self.points, &options, self.indices, &error),
                 BG_ERROR_ARGUMENT, "room for 20");
    ASSERT_FAILS(bg_farthest_cl(self.context, &self.points,
                                &(bg_farthest_options){sizeof(bg_farthest_options), .radius = 1e-9},
                                self.indices, NULL, &error),
                 BG_ERROR_ARGUMENT, "room for 20");
    options.count = 5;
    ASSERT_FAILS(bg_sample_cl(context_for(IN_C), &self.points, &options, self.indices, &error),
                 BG_ERROR_ARGUMENT, "another OpenCL context");
    ASSERT_FAILS(bg_sample_cl(self.context, &self.points, &options, NULL, &error),
                 BG_ERROR_ARGUMENT, "indices");
    bg_cl_points wrong = self.points;
    wrong.count = 41;
    ASSERT_FAILS(bg_sample_cl(self.context, &wrong, &options, self.indices, &error),
                 BG_ERROR_ARGUMENT, "end at byte 660, and their buffer has 656");
    wrong.stride = 14;
    ASSERT_FAILS(bg_sample_cl(self.context, &wrong, &options, self.indices, &error),
                 BG_ERROR_ARGUMENT, "multiples of 4");

    wrong = self.points;
    wrong.buffer = make_buffer(self.own, CL_MEM_HOST_NO_ACCESS, 41 * STRIDE);
    options.method = BG_METHOD_CLASSIC;
    ASSERT_FAILS(bg_sample_cl(self.context, &wrong, &options, self.indices, &error),
                 BG_ERROR_ARGUMENT, "flags forbid");
    clReleaseMemObject(wrong.buffer);

    bg_context *context = NULL;
    cl_command_queue loose =
        clCreateCommandQueue(self.own, self.device, CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE, NULL);
    ASSERT_FAILS(bg_context_create_cl(loose, NULL, &context, &error), BG_ERROR_ARGUMENT,
                 loose ? "in order" : "give a queue");
    if (loose)
        clReleaseCommandQueue(loose);
    finish(&self);
}
END_TEST

void add_tests(TCase *tests) {
    add_device_test(tests, the_points_stay_on_the_device);
    add_device_test(tests, they_stay_with_an_importance_labels_or_a_periodic_box);
    if (small_jobs())
        return;
    add_device_test(tests, options_and_limits_that_need_the_host_work_too);
    tcase_add_test(tests, wrong_buffers_and_queues_are_refused);
}
