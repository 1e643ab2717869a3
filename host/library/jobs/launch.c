#include "library/jobs/launch.h"

#include "library/system/clock.h"

/* Operations in one launch: some milliseconds on a GPU, and far from its watchdog on a slow one. */
static const double SLICE_WORK = 2e9;

enum { GPU_ITEM_GROUP = 128, BLOCKS_PER_CORE = 16, LEADING_ARGUMENTS = 4 };

static uint64_t divide_up(uint64_t count, uint64_t divisor) {
    return (count + divisor - 1) / divisor;
}

static void run_in_c(bg_job *job, const bg_kernel *kernel, uint64_t first, uint64_t items,
                     double cost, const void *kernel_job, bg_buffer *const *buffers,
                     uint32_t buffer_count) {
    bg_c_call call = {.layout = job->layout, .job = kernel_job, .first = first};
    for (uint32_t index = 0; index < buffer_count; index++)
        call.buffers[index] = buffers[index]->host;
    bg_job_share(job, items, cost, kernel->run_in_c, &call);
}

static void check_loops(bg_job *job, const bg_kernel *kernel) {
    const bg_opencl *opencl = job->opencl;
    cl_uint cut = 0;
    bg_job_check(job,
                 clEnqueueReadBuffer(opencl->queue, opencl->cut_off, CL_TRUE, 0, sizeof cut, &cut,
                                     0, NULL, NULL),
                 kernel->name);
    if (!cut)
        return;
    clEnqueueWriteBuffer(opencl->queue, opencl->cut_off, CL_TRUE, 0, sizeof cut, &(cl_uint){0}, 0,
                         NULL, NULL);
    bg_job_fail(job, BG_ERROR_DEVICE,
                "%s cut off a long loop in %s; use another device for this job", opencl->info.name,
                kernel->name);
}

static bg_status add_program(bg_job *job, bg_opencl_program **added, bg_error *error) {
    TRY(bg_opencl_add_program(job->opencl, job->program, job->layout, false, added, error));
    if (*added)
        return BG_OK;
    bg_job_announce(job, "compiling kernels");
    if (!bg_job_ok(job))
        return BG_OK;
    return bg_opencl_add_program(job->opencl, job->program, job->layout, true, added, error);
}

const bg_opencl_kernel *bg_find_kernel(bg_job *job, const char *name) {
    const bg_opencl_kernel *kernel = NULL;
    bg_error error = {0};
    bg_opencl_program *program = bg_opencl_find_program(job->opencl, job->program, job->layout);
    if (!program) {
        double start = bg_clock();
        add_program(job, &program, &error);
        bg_job_count_as_start(job, bg_clock() - start);
    }
    if (program)
        bg_opencl_find_kernel(job->opencl, program, name, &kernel, &error);
    if (error.status != BG_OK)
        bg_job_fail(job, error.status, "%s", error.message);
    return kernel;
}

static void enqueue(bg_job *job, const bg_kernel *kernel, uint64_t first, uint64_t items,
                    const void *kernel_job, bg_buffer *const *buffers, uint32_t buffer_count) {
    const bg_opencl_kernel *compiled = bg_find_kernel(job, kernel->name);
    if (!compiled)
        return;
    cl_uint range[] = {(cl_uint)first, (cl_uint)(first + items), 1};
    size_t local = compiled->group_size, global = 0;
    if (kernel->group_size && job->gpu_shape) {
        local = MIN(local, kernel->group_size);
        global = items * local;
    } else if (job->gpu_shape) {
        local = MIN(local, GPU_ITEM_GROUP);
        global = divide_up(items, local) * local;
    } else {
        uint64_t blocks = (uint64_t)job->opencl->info.compute_units * BLOCKS_PER_CORE;
        range[2] = (cl_uint)divide_up(items, blocks);
        local = 1;
        global = divide_up(items, range[2]);
    }

    cl_int code = clSetKernelArg(compiled->kernel, 3, kernel->job_size, kernel_job);
    for (cl_uint index = 0; index < 3 && code == CL_SUCCESS; index++)
        code = clSetKernelArg(compiled->kernel, index, sizeof(cl_uint), &range[index]);
    for (cl_uint index = 0; index < buffer_count && code == CL_SUCCESS; index++)
        code = clSetKernelArg(compiled->kernel, LEADING_ARGUMENTS + index, sizeof(cl_mem),
                              &buffers[index]->device);
    if (code == CL_SUCCESS && job->opencl->cut_off)
        code = clSetKernelArg(compiled->kernel, LEADING_ARGUMENTS + buffer_count, sizeof(cl_mem),
                              &job->opencl->cut_off);
    cl_event event = NULL;
    double start = bg_clock();
    if (code == CL_SUCCESS)
        code = clEnqueueNDRangeKernel(job->opencl->queue, compiled->kernel, 1, NULL, &global,
                                      &local, 0, NULL, job->opencl->times_kernels ? &event : NULL);
    job->shared_seconds += bg_clock() - start;
    job->is_busy = true;
    bg_job_note_launch(job, kernel->name + strlen("run_"), global, event);
    if (bg_job_check(job, code, kernel->name) && job->opencl->cut_off)
        check_loops(job, kernel);
}

void bg_launch(bg_job *job, const bg_kernel *kernel, uint64_t items, double cost,
               const void *kernel_job, bg_buffer *const *buffers, uint32_t buffer_count) {
    if (items > UINT32_MAX)
        bg_job_fail(job, BG_ERROR_DATA, "the job is too large: %s would have over 2^32 items",
                    kernel->name);
    uint64_t slice = MAX((uint64_t)(SLICE_WORK / MAX(cost, 1)), (uint64_t)bg_job_cores(job) * 4);
    for (uint64_t first = 0; first < items && bg_job_ok(job); first += slice) {
        uint64_t count = MIN(slice, items - first);
        if (job->opencl)
            enqueue(job, kernel, first, count, kernel_job, buffers, buffer_count);
        else
            run_in_c(job, kernel, first, count, cost, kernel_job, buffers, buffer_count);
        bg_job_add_work(job, (double)count * cost);
    }
}
