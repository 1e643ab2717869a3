/* bluegrain selftest */
#include "library/system/clock.h"
#include "programs/command/shared/request/request.h"
#include "programs/workloads/resident_job.h"

#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>

enum { IN_C, GPU_SHAPED, CPU_SHAPED, BACK_ENDS, CELL_WIDTH = 18 };

typedef struct examination {
    workbench expected, actual;
    bg_context *contexts[BACK_ENDS];
    uint32_t devices, failures;
} examination;

/* `error` is written if the device fails. A job that has moved to C has not been checked. */
static void print_cell(examination *self, const workload *chosen, bg_context *context,
                       bg_error *error) {
    double start = bg_clock();
    bg_status status = workload_run(chosen, context, WORKLOAD_POINTS, &self->actual, error);
    const bg_report *report = bg_context_report(context);
    bool agrees = status == BG_OK && workbenches_agree(&self->actual, &self->expected);
    char cell[64];
    snprintf(cell, sizeof cell, "%s, %.2f s",
             status != BG_OK                      ? "FAILED"
             : !agrees                            ? "DIFFERS"
             : strcmp(report->device, "cpu") == 0 ? "ran in C"
                                                  : "same",
             bg_clock() - start);
    printf(" %-*s |", CELL_WIDTH, cell);
    self->failures += !agrees;
}

static bg_status print_row(examination *self, const workload *chosen, bg_error *error) {
    bg_error causes[BACK_ENDS] = {{0}};
    TRY(workload_run(chosen, self->contexts[IN_C], WORKLOAD_POINTS, &self->expected, error));
    printf("| %-*s |", CELL_WIDTH, chosen->name);
    for (int shape = GPU_SHAPED; shape < BACK_ENDS; shape++) {
        fflush(stdout); /* so that a crash in the driver shows where it was */
        print_cell(self, chosen, self->contexts[shape], causes + shape);
    }
    for (int shape = GPU_SHAPED; shape < BACK_ENDS; shape++)
        if (causes[shape].status != BG_OK)
            printf(" %s", causes[shape].message);
    putchar('\n');
    return BG_OK;
}

static bg_status print_table(examination *self, bg_error *error) {
    printf("\n| %-*s | %-*s | %-*s |\n", CELL_WIDTH, "job", CELL_WIDTH, "GPU shape", CELL_WIDTH,
           "CPU shape");
    puts("|--------------------|--------------------|--------------------|");
    for (const workload *next = workloads; next->name; next++)
        TRY(print_row(self, next, error));
    return print_row(self, &resident_workload, error);
}

static bg_status open_context(examination *self, int which, const char *device, bg_error *error) {
    bg_context_options options = {.size = sizeof options,
                                  .device = device,
                                  .shape = which == GPU_SHAPED ? BG_SHAPE_GPU : BG_SHAPE_CPU};
    bg_context_destroy(self->contexts[which]);
    return bg_context_create(&options, self->contexts + which, error);
}

static bg_status examine_device(examination *self, uint32_t index, const char *only,
                                bg_error *error) {
    bg_device_info info = {.size = sizeof info};
    bg_error cause;
    char selector[24];
    snprintf(selector, sizeof selector, "opencl:%u", index);
    if (only && strcmp(only, selector) != 0)
        return BG_OK;
    TRY(bg_device_describe(index, &info, error));
    printf("\n%s: %s; %s; %s\n", selector, info.name, info.platform, info.version);
    if (info.problem[0]) {
        printf("unusable: %s\n", info.problem);
        return BG_OK;
    }
    self->devices++;
    if (open_context(self, GPU_SHAPED, selector, &cause) == BG_OK &&
        open_context(self, CPU_SHAPED, selector, &cause) == BG_OK)
        return print_table(self, error);
    printf("FAILED: %s\n", cause.message);
    self->failures++;
    return BG_OK;
}

static bg_status examine_all(examination *self, const char *only, bg_error *error) {
    uint32_t count = 0;
    struct utsname system = {0};
    uname(&system);
    printf("bluegrain %s on %s %s\n", bg_version(), system.sysname, system.machine);
    TRY(open_context(self, IN_C, "cpu", error));
    TRY(bg_device_count(&count, error));
    for (uint32_t index = 0; index < count; index++)
        TRY(examine_device(self, index, only, error));
    if (!self->devices)
        return BG_FAIL(error, BG_ERROR_DEVICE,
                       "there is no usable OpenCL device%s%s; see bluegrain devices",
                       only ? " called " : "", only ? only : "");
    if (self->failures)
        return BG_FAIL(error, BG_ERROR_DEVICE,
                       "%u checks failed; please report the table, and use --device cpu for now",
                       self->failures);
    return BG_OK;
}

static bg_status selftest(const request *asked, bg_error *error) {
    examination *self = calloc(1, sizeof *self);
    if (!self)
        return BG_OUT_OF_MEMORY(error);
    bg_status status = examine_all(self, asked->device, error);
    for (int which = 0; which < BACK_ENDS; which++)
        bg_context_destroy(self->contexts[which]);
    free(self);
    fflush(stdout);
    return status;
}

static const option options[] = {
    {"--device", "opencl:N", "check only this one (default: all)", 0},
    {0},
};

const command selftest_command = {
    .name = "selftest",
    .summary = "run every kernel on each OpenCL device, and compare with the C back end",
    .usage = "[--device opencl:N]",
    .examples = "  bluegrain selftest > report.txt\n",
    .options = {options},
    .run = selftest,
};
