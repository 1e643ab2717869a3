/* selftest runs every kernel, and notices one that is wrong. */
#include "programs/command/shell.h"

#include "library/opencl/device.h"
#include "library/opencl/programs.h"
#include "programs/command/shared/request/request.h"
#include "programs/command/subcommands/subcommands.h"

#include <stdlib.h>

static char created[1 << 16];
static const char *sabotaged = "";

__typeof__(clCreateKernel) __real_clCreateKernel;
__typeof__(clEnqueueNDRangeKernel) __real_clEnqueueNDRangeKernel;

cl_kernel __wrap_clCreateKernel(cl_program program, const char *name, cl_int *code) {
    snprintf(created + strlen(created), sizeof created - strlen(created), "%s,", name);
    return __real_clCreateKernel(program, name, code);
}

cl_int __wrap_clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel kernel, cl_uint rank,
                                     const size_t *offset, const size_t *global,
                                     const size_t *local, cl_uint waits, const cl_event *list,
                                     cl_event *event) {
    char name[64] = "?";
    clGetKernelInfo(kernel, CL_KERNEL_FUNCTION_NAME, sizeof name, name, NULL);
    if (strcmp(name, sabotaged) == 0)
        return CL_SUCCESS;
    return __real_clEnqueueNDRangeKernel(queue, kernel, rank, offset, global, local, waits, list,
                                         event);
}

static bg_status run_selftest(bg_error *error) {
    ck_assert_ptr_nonnull(freopen(scratch_path("table"), "w", stdout));
    return selftest_command.run(&(request){.command = &selftest_command}, error);
}

START_TEST(every_kernel_runs) {
    const bg_program programs[] = {bg_program_stratified, bg_program_classic, bg_program_poisson,
                                   bg_program_farthest, bg_program_sibson};
    ASSERT_OK(run_selftest(&error));
    int count = 0;
    for (int index = 0; index < LENGTH(programs); index++) {
        for (const char *line = (const char *)programs[index]; line;
             line = strchr(line + 1, '\n')) {
            char name[64], listed[80];
            if (strncmp(line, "\nITEM_KERNEL(", 13) != 0 &&
                strncmp(line, "\nGPU_KERNEL(", 12) != 0 &&
                strncmp(line, "\nCREW_KERNEL(", 13) != 0 &&
                strncmp(line, "\nGROUP_KERNEL(", 14) != 0)
                continue;
            snprintf(name, sizeof name, "%.63s", strchr(line, '(') + 1);
            snprintf(listed, sizeof listed, "run_%.*s,", (int)strcspn(name, ","), name);
            ck_assert_msg(strstr(created, listed), "%s never ran", listed);
            count++;
        }
    }
    ck_assert_int_gt(count, 50);
}
END_TEST

START_TEST(a_wrong_kernel_is_reported) {
    bg_error error;
    sabotaged = "run_measure_entropy";
    ck_assert_int_eq(run_selftest(&error), BG_ERROR_DEVICE);
    assert_contains(text_of("table"), "| entropy            | DIFFERS");
    assert_contains(text_of("table"), "| sample             | same");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, every_kernel_runs);
    tcase_add_test(tests, a_wrong_kernel_is_reported);
}
