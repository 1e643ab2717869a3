/* What each kernel did in a call, for its report. */
#include "device/context.h"
#include "device/opencl.h"

static bg_kernel_use *find_use(bg_context *context, const char *name) {
    size_t index = 0, *count = &context->report.kernel_count;
    while (index < *count && strcmp(context->kernels[index].name, name) != 0)
        index++;
    if (index == BG_MAX_KERNELS)
        return NULL;
    if (index == *count)
        context->kernels[(*count)++] = (bg_kernel_use){.name = name};
    return context->kernels + index;
}

static double seconds_of(cl_event event) {
    cl_ulong start = 0, end = 0;
    clWaitForEvents(1, &event);
    clGetEventProfilingInfo(event, CL_PROFILING_COMMAND_START, sizeof start, &start, NULL);
    clGetEventProfilingInfo(event, CL_PROFILING_COMMAND_END, sizeof end, &end, NULL);
    return end > start ? 1e-9 * (double)(end - start) : 0;
}

void bg_opencl_collect_times(bg_opencl *opencl) {
    for (uint32_t index = 0; index < opencl->timed_count; index++) {
        bg_timed_launch launch = opencl->timed[index];
        if (launch.use)
            launch.use->seconds += seconds_of(launch.event);
        clReleaseEvent(launch.event);
    }
    opencl->timed_count = 0;
}

void bg_opencl_note_launch(bg_job *job, const char *name, uint64_t work_items, cl_event event) {
    bg_opencl *opencl = job->device;
    bg_kernel_use *use = find_use(job->context, name);
    job->context->report.launches++;
    if (use) {
        use->launches++;
        use->work_items += work_items;
    }
    if (event)
        opencl->timed[opencl->timed_count++] = (bg_timed_launch){event, use};
    if (opencl->timed_count == BG_MAX_TIMED)
        bg_opencl_collect_times(opencl);
}
