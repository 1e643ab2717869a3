#include "library/opencl/timing.h"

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

void bg_opencl_time_launch(bg_opencl *opencl, cl_event event, bg_kernel_use *use) {
    opencl->timed[opencl->timed_count++] = (bg_timed_launch){event, use};
    if (opencl->timed_count == BG_MAX_TIMED)
        bg_opencl_collect_times(opencl);
}
