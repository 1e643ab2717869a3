/* Starting a device: when "auto" does, the probe of its arithmetic, and the cache of programs. */
#include "programs/command/shell.h"
#include "support/contexts.h"

#include "library/jobs/context.h"
#include "library/jobs/launch.h"
#include "library/jobs/run.h"
#include "library/opencl/device.h"

#include <stdlib.h>

static struct {
    int compiled, listed;
    bool has_gpu;
    const char *driver, *sum; /* in place of the driver's version, and of the probe's a * b + c */
} machine;

__typeof__(clCreateProgramWithSource) __real_clCreateProgramWithSource;
__typeof__(clGetDeviceInfo) __real_clGetDeviceInfo;
__typeof__(clGetPlatformIDs) __real_clGetPlatformIDs;

cl_program __wrap_clCreateProgramWithSource(cl_context context, cl_uint count, const char **sources,
                                            const size_t *lengths, cl_int *code) {
    const char *source = sources[0], *sum = strstr(source, "a * b + c");
    machine.compiled++;
    if (machine.sum && sum) {
        char *changed = keep(strlen(source) + strlen(machine.sum), 1);
        sprintf(changed, "%.*s%s%s", (int)(sum - source), source, machine.sum,
                sum + strlen("a * b + c"));
        source = changed;
    }
    return __real_clCreateProgramWithSource(context, count, &source, lengths, code);
}

cl_int __wrap_clGetDeviceInfo(cl_device_id device, cl_device_info what, size_t size, void *out,
                              size_t *needed) {
    cl_int code = __real_clGetDeviceInfo(device, what, size, out, needed);
    if (what == CL_DEVICE_TYPE && machine.has_gpu)
        *(cl_device_type *)out = CL_DEVICE_TYPE_GPU;
    if (what == CL_DRIVER_VERSION && machine.driver)
        snprintf(out, size, "%s", machine.driver);
    return code;
}

cl_int __wrap_clGetPlatformIDs(cl_uint room, cl_platform_id *platforms, cl_uint *count) {
    machine.listed++;
    return __real_clGetPlatformIDs(room, platforms, count);
}

bool __wrap_bg_opencl_may_have_gpu(void) {
    return machine.has_gpu;
}

static bg_context *create(bg_context_options options) {
    bg_context *context = NULL;
    options.size = sizeof options;
    ASSERT_SUCCEEDS(bg_context_create(&options, &context, &error));
    return context;
}

static bool takes_device(bg_context *context, double work) {
    return bg_context_choose(context, work) != NULL;
}

START_TEST(auto_opens_a_gpu_for_a_million_farthest_points) {
    machine.has_gpu = true;
    bg_context *context = create((bg_context_options){0});
    bg_points cloud = make_cloud(CLOUD_UNIFORM, 1000000, 3, 1);
    bg_farthest_options options = {.size = sizeof options, .count = 2};
    bg_farthest_result *result = NULL;
    ASSERT_SUCCEEDS(bg_farthest_cloud(context, &cloud, &options, &result, &error));
    ck_assert_uint_gt(bg_context_report(context)->launches, 0);
    bg_farthest_free(result);
    ck_assert(!takes_device(context, 1e6));
    bg_context_destroy(context);
}
END_TEST

START_TEST(auto_opens_a_gpu_once_batches_have_added_up) {
    machine.has_gpu = true;
    bg_context *context = create((bg_context_options){0});
    bg_points clouds[32];
    for (int cloud = 0; cloud < LENGTH(clouds); cloud++)
        clouds[cloud] = make_cloud(CLOUD_UNIFORM, 512, 3, cloud);
    bg_farthest_options options = {.size = sizeof options, .count = 2};
    uint64_t rows[2 * LENGTH(clouds)];
    int calls = 0;
    for (; calls < 50 && !bg_context_report(context)->launches; calls++)
        ASSERT_SUCCEEDS(bg_farthest_batch(context, &(bg_batch){clouds, LENGTH(clouds), NULL, NULL},
                                          &options, rows, NULL, &error));
    ck_assert(calls > 2 && calls < 50);
    bg_context_destroy(context);
}
END_TEST

/* A processor's driver is there, but is neither used nor, until that costs nothing, even loaded. */
START_TEST(auto_stays_in_c_without_a_gpu) {
    bg_context *context = create((bg_context_options){0});
    ck_assert(!takes_device(context, 2e10));
    ck_assert_int_eq(machine.listed, 0);
    ck_assert(!takes_device(context, 1e12) && !takes_device(context, 1e12));
    ck_assert_int_eq(machine.listed, 1);
    ck_assert_ptr_null(bg_context_report(context)->notice);
    bg_context_destroy(context);
}
END_TEST

START_TEST(a_device_that_fuses_or_misrounds_is_left) {
    machine.has_gpu = true;
    machine.sum = _i ? "fma(a, b, c)" : "as_float(as_uint(a * b) & ~1U) + c";
    bg_context *context = NULL;
    bg_context_options options = {.size = sizeof options, .device = "opencl", .kernel_cache = ""};
    ASSERT_FAILS(bg_context_create(&options, &context, &error), BG_ERROR_DEVICE,
                 "fuses or misrounds");
    context = create((bg_context_options){.kernel_cache = ""});
    ck_assert(!takes_device(context, 1e10));
    assert_contains(bg_context_report(context)->notice, "fuses or misrounds");
    bg_context_destroy(context);
}
END_TEST

static int note_compiling(void *announced, const char *stage, double fraction) {
    (void)fraction;
    *(int *)announced += strcmp(stage, "compiling kernels") == 0;
    return 0;
}

static void find_kernel(bg_job *job, void *layout) {
    job->program = bg_program_probe;
    job->layout = *(record_layout *)layout;
    bg_find_kernel(job, "probe");
}

/* Opens a device, whose probe is one program, and builds another. Returns how many were compiled.
 * The platform gets another name, since PoCL is left to its own cache. */
static int count_compiled(const char *folder, uint32_t dimensions) {
    int announced = 0;
    machine.compiled = 0;
    bg_context *context = create((bg_context_options){.device = "opencl",
                                                      .kernel_cache = folder,
                                                      .progress = note_compiling,
                                                      .progress_user = &announced,
                                                      .progress_interval = 100});
    int for_probe = machine.compiled;
    context->opencl->info.platform[0] = '?';
    ASSERT_SUCCEEDS(bg_job_run(context, 1, find_kernel, &(record_layout){dimensions, 0}, &error));
    ck_assert_int_eq(announced, machine.compiled - for_probe);
    bg_context_destroy(context);
    return machine.compiled;
}

START_TEST(a_program_is_compiled_once_for_its_options_and_driver) {
    const char *folder = scratch_path("new/cache");
    ck_assert_int_eq(count_compiled(folder, 2), 2);
    ck_assert_int_eq(count_compiled(folder, 2), 0);
    ck_assert_int_eq(count_compiled(folder, 3), 1);
    setenv("BLUEGRAIN_KERNEL_CACHE", folder, 1);
    ck_assert_int_eq(count_compiled(NULL, 2), 0);
    ck_assert_int_eq(count_compiled("", 2), 2);
    machine.driver = "newer";
    succeeds("touch new/cache/mine; touch -d '1 year ago' new/cache/*");
    ck_assert_int_eq(count_compiled(folder, 2), 2);
    ck_assert_str_eq(shell("ls new/cache | cut -d- -f1").out, "bluegrain\nbluegrain\nmine\n");
}
END_TEST

START_TEST(a_damaged_cache_only_costs_time) {
    static const char *const DAMAGE[] = {
        "truncate -s 0 cache/*", "truncate -s -1 cache/*",
        "for f in cache/*; do printf 12345678 | dd of=$f bs=1 seek=200 conv=notrunc; done",
        "set -- cache/*; mv $1 x; mv $2 $1; mv x $2",
        "for f in cache/*; do rm $f; mkfifo $f; done"};
    const char *folder = scratch_path("cache");
    count_compiled(folder, 2);
    for (int index = 0; index < LENGTH(DAMAGE); index++) {
        succeeds(DAMAGE[index]);
        ck_assert_int_eq(count_compiled(folder, 2), 2);
        ck_assert_int_eq(count_compiled(folder, 2), 0);
    }
    succeeds("for f in cache/*; do rm $f; mkdir $f; done; touch file");
    ck_assert_int_eq(count_compiled(folder, 2), 2);
    ck_assert_str_eq(shell("ls cache | wc -l").out, "2\n");
    ck_assert_int_eq(count_compiled(scratch_path("file/cache"), 2), 2);
}
END_TEST

START_TEST(processes_share_a_cache) {
    succeeds(
        "bluegrain generate uniform -n 99 -o in.npy; export BLUEGRAIN_KERNEL_CACHE=cache; "
        "for n in 1 2 3 4; do bluegrain farthest in.npy -n 9 --indices $n.npy --verify & done; "
        "wait; cmp 1.npy 2.npy && cmp 3.npy 4.npy");
    ck_assert_str_eq(shell("ls cache | grep -c '[.]'").out, "0\n");
    ck_assert_str_ne(shell("ls cache").out, "");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, auto_opens_a_gpu_for_a_million_farthest_points);
    tcase_add_test(tests, auto_opens_a_gpu_once_batches_have_added_up);
    tcase_add_test(tests, auto_stays_in_c_without_a_gpu);
    tcase_add_loop_test(tests, a_device_that_fuses_or_misrounds_is_left, 0, 2);
    tcase_add_test(tests, a_program_is_compiled_once_for_its_options_and_driver);
    tcase_add_test(tests, a_damaged_cache_only_costs_time);
    tcase_add_test(tests, processes_share_a_cache);
}
