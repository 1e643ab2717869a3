/* Each OpenCL call of each method fails in turn. Calls from one call stack, as in a loop, count as
 * one, and the first of them fails. */
#include "support/contexts.h"

#include "faults/queue_jobs.h"
#include "faults/stacks.h"
#include "library/jobs/context.h"
#include "library/opencl/device.h"
#include "support/more_jobs.h"

enum { MOST_STACKS = 4096 };

static struct {
    bool is_listing, is_on_a_queue, was_noticed;
    long calls, doomed, live;
    int count;
    u32 stacks[MOST_STACKS];
    long firsts[MOST_STACKS];
} watch;

static bool is_refused(void) {
    watch.calls++;
    if (!watch.is_listing)
        return watch.calls == watch.doomed;
    void *frames[16];
    u32 stack = slot_of_stack(frames, LENGTH(frames));
    for (int index = 0; index < watch.count; index++)
        if (watch.stacks[index] == stack)
            return false;
    ck_assert_int_lt(watch.count, MOST_STACKS);
    watch.stacks[watch.count] = stack;
    watch.firsts[watch.count++] = watch.calls;
    return false;
}

#define WRAP(name, parameters, arguments)                                    \
    __typeof__(name) __real_##name;                                          \
    cl_int __wrap_##name parameters {                                        \
        return is_refused() ? CL_OUT_OF_RESOURCES : __real_##name arguments; \
    }

/* `step` is 1 for an object that must be released. */
#define WRAP_MAKING(type, name, step, parameters, arguments)        \
    __typeof__(name) __real_##name;                                 \
    __typeof__(type) __wrap_##name parameters {                     \
        *code = CL_OUT_OF_RESOURCES;                                \
        void *made = is_refused() ? NULL : __real_##name arguments; \
        watch.live += made ? (step) : 0;                            \
        return made;                                                \
    }

#define WRAP_RELEASE(name, type)                    \
    __typeof__(name) __real_##name;                 \
    cl_int __wrap_##name(__typeof__(type) object) { \
        watch.live--;                               \
        return __real_##name(object);               \
    }

#define WRAP_RETAIN(name, type)                                                   \
    __typeof__(name) __real_##name;                                               \
    cl_int __wrap_##name(__typeof__(type) object) {                               \
        cl_int code = is_refused() ? CL_OUT_OF_RESOURCES : __real_##name(object); \
        watch.live += code == CL_SUCCESS;                                         \
        return code;                                                              \
    }

#define EVENTS cl_uint waits, const cl_event *list, cl_event *event
#define INFO cl_uint what, size_t size, void *out, size_t *needed

/* clang-format off */
WRAP(clBuildProgram, (cl_program a, cl_uint b, const cl_device_id *c, const char *d,
     void (*e)(cl_program, void *), void *f), (a, b, c, d, e, f))
WRAP(clEnqueueNDRangeKernel, (cl_command_queue a, cl_kernel b, cl_uint c, const size_t *d,
     const size_t *e, const size_t *f, EVENTS), (a, b, c, d, e, f, waits, list, event))
WRAP(clEnqueueReadBuffer, (cl_command_queue a, cl_mem b, cl_bool c, size_t d, size_t e, void *f,
     EVENTS), (a, b, c, d, e, f, waits, list, event))
WRAP(clEnqueueWriteBuffer, (cl_command_queue a, cl_mem b, cl_bool c, size_t d, size_t e,
     const void *f, EVENTS), (a, b, c, d, e, f, waits, list, event))
WRAP(clEnqueueUnmapMemObject, (cl_command_queue a, cl_mem b, void *c, EVENTS),
     (a, b, c, waits, list, event))
WRAP(clEnqueueCopyBuffer, (cl_command_queue a, cl_mem b, cl_mem c, size_t d, size_t e, size_t f,
     EVENTS), (a, b, c, d, e, f, waits, list, event))
WRAP(clGetCommandQueueInfo, (cl_command_queue a, INFO), (a, what, size, out, needed))
WRAP(clGetMemObjectInfo, (cl_mem a, INFO), (a, what, size, out, needed))
WRAP(clFinish, (cl_command_queue a), (a))
WRAP(clGetDeviceIDs, (cl_platform_id a, cl_device_type b, cl_uint c, cl_device_id *d, cl_uint *e),
     (a, b, c, d, e))
WRAP(clGetDeviceInfo, (cl_device_id a, INFO), (a, what, size, out, needed))
WRAP(clGetKernelWorkGroupInfo, (cl_kernel a, cl_device_id b, INFO), (a, b, what, size, out, needed))
WRAP(clGetPlatformIDs, (cl_uint a, cl_platform_id *b, cl_uint *c), (a, b, c))
WRAP(clGetPlatformInfo, (cl_platform_id a, INFO), (a, what, size, out, needed))
WRAP(clSetKernelArg, (cl_kernel a, cl_uint b, size_t c, const void *d), (a, b, c, d))
WRAP_MAKING(cl_mem, clCreateBuffer, 1, (cl_context a, cl_mem_flags b, size_t c, void *d,
     cl_int *code), (a, b, c, d, code))
WRAP_MAKING(cl_command_queue, clCreateCommandQueue, 1, (cl_context a, cl_device_id b,
     cl_command_queue_properties c, cl_int *code), (a, b, c, code))
WRAP_MAKING(cl_context, clCreateContext, 1, (const cl_context_properties *a, cl_uint b,
     const cl_device_id *c, void (*d)(const char *, const void *, size_t, void *), void *e,
     cl_int *code), (a, b, c, d, e, code))
WRAP_MAKING(cl_kernel, clCreateKernel, 1, (cl_program a, const char *b, cl_int *code), (a, b, code))
WRAP_MAKING(cl_program, clCreateProgramWithSource, 1, (cl_context a, cl_uint b, const char **c,
     const size_t *d, cl_int *code), (a, b, c, d, code))
WRAP_MAKING(cl_program, clCreateProgramWithBinary, 1, (cl_context a, cl_uint b,
     const cl_device_id *c, const size_t *d, const unsigned char **e, cl_int *f, cl_int *code),
     (a, b, c, d, e, f, code))
WRAP_MAKING(void *, clEnqueueMapBuffer, 0, (cl_command_queue a, cl_mem b, cl_bool c, cl_map_flags d,
     size_t e, size_t f, EVENTS, cl_int *code), (a, b, c, d, e, f, waits, list, event, code))
WRAP_RETAIN(clRetainCommandQueue, cl_command_queue)
WRAP_RETAIN(clRetainContext, cl_context)
WRAP_RELEASE(clReleaseCommandQueue, cl_command_queue)
WRAP_RELEASE(clReleaseContext, cl_context)
WRAP_RELEASE(clReleaseKernel, cl_kernel)
WRAP_RELEASE(clReleaseMemObject, cl_mem)
WRAP_RELEASE(clReleaseProgram, cl_program)
/* clang-format on */

/* "auto" would keep such small jobs in C, and all jobs where there is no GPU. */
bool __wrap_bg_opencl_has_gpu(void) {
    return true;
}

bg_opencl *__real_bg_context_choose(bg_context *context, double work);
bg_opencl *__wrap_bg_context_choose(bg_context *context, double work) {
    return __real_bg_context_choose(context, work + 1e12);
}

__typeof__(bg_context_note_fallback) __real_bg_context_note_fallback;
void __wrap_bg_context_note_fallback(bg_context *context, const bg_error *cause) {
    __real_bg_context_note_fallback(context, cause);
    watch.was_noticed = context->report.notice != NULL;
}

/* These jobs make several calls on the device, and the report is that of the last. */
static bool has_notice(const workload *chosen, const bg_context *context) {
    bool makes_several_calls = strcmp(chosen->name, "sample, groups") == 0 ||
                               strcmp(chosen->name, "spacing by groups") == 0 ||
                               strcmp(chosen->name, "classify") == 0;
    return makes_several_calls ? watch.was_noticed : bg_context_report(context)->notice != NULL;
}

static workbench expected, actual;

/* Without a `shared` context, starting the device is part of the job. */
static void run_once(const workload *chosen, bg_context *shared, bool automatic, long doomed) {
    bg_error error = {0};
    bg_context *context = shared;
    long before = watch.live;
    watch.calls = 0;
    watch.was_noticed = false;
    watch.doomed = doomed;
    bg_context_options options = {.size = sizeof options, .device = automatic ? "auto" : "opencl"};
    bg_status status = shared ? BG_OK : bg_context_create(&options, &context, &error);
    if (shared)
        shared->searched = shared->automatic = automatic;
    if (status == BG_OK)
        status = workload_run(chosen, context, WORKLOAD_LEAST_POINTS, &actual, &error);
    if (shared && automatic && doomed && watch.calls >= doomed)
        ck_assert_msg(has_notice(chosen, context), "%s, call %ld: no notice", chosen->name, doomed);
    if (!shared)
        bg_context_destroy(context);
    /* A caller's object that the driver will not describe counts as a wrong argument. */
    bool is_explained =
        status == BG_ERROR_DEVICE || (watch.is_on_a_queue && status == BG_ERROR_ARGUMENT);
    ck_assert_msg(status == BG_OK ? workbenches_agree(&actual, &expected)
                                  : is_explained && doomed && !automatic,
                  "%s, call %ld: status %d, %s", chosen->name, doomed, status, error.message);
    ck_assert_msg(watch.live == before, "%s, call %ld: an object leaks", chosen->name, doomed);
}

static void fail_each_call(const workload *chosen, bg_context *shared) {
    watch.doomed = watch.count = 0;
    ASSERT_SUCCEEDS(
        workload_run(chosen, context_for(IN_C), WORKLOAD_LEAST_POINTS, &expected, &error));
    if (shared)
        ASSERT_SUCCEEDS(workload_run(chosen, shared, WORKLOAD_LEAST_POINTS, &actual, &error));
    watch.is_listing = true;
    run_once(chosen, shared, false, 0);
    watch.is_listing = false;
    ck_assert_int_gt(watch.count, 2);
    for (int index = 0; index < watch.count; index++) {
        run_once(chosen, shared, false, watch.firsts[index]);
        if (!watch.is_on_a_queue)
            run_once(chosen, shared, true, watch.firsts[index]);
    }
}

START_TEST(in_every_method) {
    fail_each_call(job_at(_i), context_for(GPU_SHAPED));
}
END_TEST

static bg_status sample_two_groups(workbench *bench, bg_error *error) {
    int32_t labels[WORKLOAD_LEAST_POINTS] = {1, 1, 1, 1, 1, 1, 1, 1, 1};
    bg_sample_options options = {.size = sizeof options, .count = 12};
    return bg_sample_groups(bench->context, &bench->cloud,
                            &(bg_groups){sizeof(bg_groups), labels, .group_count = 2}, &options,
                            bench->rows, NULL, &bench->digest, error);
}

START_TEST(a_notice_outlasts_the_later_groups) {
    fail_each_call(&(workload){"two groups", sample_two_groups}, context_for(GPU_SHAPED));
}
END_TEST

START_TEST(on_the_callers_queue) {
    watch.is_on_a_queue = true;
    fail_each_call(queue_jobs + _i, context_on_a_queue());
}
END_TEST

static bg_status find_nearest(workbench *bench, bg_error *error) {
    return bg_nearest(bench->context, &bench->cloud, &bench->cloud, 2, NULL, bench->rounded, error);
}

START_TEST(while_starting) {
    fail_each_call(&(workload){"nearest", find_nearest}, NULL);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, in_every_method, 0, device_job_count());
    tcase_add_loop_test(tests, on_the_callers_queue, 0, QUEUE_JOBS);
    tcase_add_test(tests, a_notice_outlasts_the_later_groups);
    tcase_add_test(tests, while_starting);
}
