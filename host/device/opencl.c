/* Opening and closing a device, and putting its error codes into words. */
#include "device/opencl.h"

#include <stdio.h>
#include <stdlib.h>

static const char *describe_code(cl_int code) {
    switch (code) {
    case CL_MEM_OBJECT_ALLOCATION_FAILURE:
    case CL_INVALID_BUFFER_SIZE:
        return "the device is out of memory";
    case CL_OUT_OF_RESOURCES:
        return "the device is out of resources";
    case CL_OUT_OF_HOST_MEMORY:
        return "the driver is out of memory";
    case CL_DEVICE_NOT_AVAILABLE:
        return "the device is not available";
    default:
        return "the driver refused";
    }
}

static void set_code_error(bg_error *error, const bg_opencl *opencl, cl_int code,
                           const char *action) {
    bg_set_error(error, BG_ERROR_DEVICE, "%s (%s), %s: %s (OpenCL error %d)", opencl->selector,
                 opencl->info.name, action, describe_code(code), code);
}

bool bg_opencl_check(bg_job *job, cl_int code, const char *action) {
    if (code == CL_SUCCESS)
        return bg_job_ok(job);
    bg_error cause;
    set_code_error(&cause, job->device, code, action);
    bg_job_fail(job, BG_ERROR_DEVICE, "%s", cause.message);
    return false;
}

static size_t find_group_limit(cl_device_id device, uint32_t asked) {
    size_t sizes[16] = {1};
    clGetDeviceInfo(device, CL_DEVICE_MAX_WORK_ITEM_SIZES, sizeof sizes, sizes, NULL);
    size_t limit = MIN(sizes[0], MAX_GROUP_SIZE);
    return asked ? MIN(limit, asked) : limit;
}

bg_status bg_opencl_open(int index, const bg_context_options *options, bg_opencl **opened,
                         bg_error *error) {
    cl_device_id device = NULL;
    uint32_t found = 0;
    bg_status status = bg_opencl_choose(index, options->device_turn, &device, &found, error);
    if (status != BG_OK)
        return status;
    bg_opencl *opencl = calloc(1, sizeof *opencl);
    if (!opencl)
        return BG_OUT_OF_MEMORY(error);
    opencl->device = device;
    bg_opencl_describe(device, &opencl->info);
    snprintf(opencl->selector, sizeof opencl->selector, "opencl:%u", found);
    opencl->group_limit = find_group_limit(device, options->work_group_size);
    opencl->memory_limit =
        options->memory ? MIN(options->memory, opencl->info.memory) : opencl->info.memory / 8 * 7;
    bool emulated = bg_opencl_emulates_gpu(&opencl->info);
    opencl->shares_memory = opencl->info.kind == BG_DEVICE_KIND_CPU && !emulated;
    opencl->gpu_shape = emulated || options->shape == BG_SHAPE_GPU ||
                        (options->shape == BG_SHAPE_AUTO && !opencl->shares_memory);

    cl_int code = CL_SUCCESS;
    opencl->context = clCreateContext(NULL, 1, &device, NULL, NULL, &code);
    if (code == CL_SUCCESS)
        opencl->queue = clCreateCommandQueue(opencl->context, device, 0, &code);
    if (code == CL_SUCCESS && emulated)
        opencl->cut_off = clCreateBuffer(opencl->context, CL_MEM_COPY_HOST_PTR, sizeof(cl_uint),
                                         &(cl_uint){0}, &code);
    if (code != CL_SUCCESS) {
        set_code_error(error, opencl, code, "starting");
        bg_opencl_close(opencl);
        return BG_ERROR_DEVICE;
    }
    *opened = opencl;
    return BG_OK;
}

void bg_opencl_close(bg_opencl *opencl) {
    if (!opencl)
        return;
    bg_opencl_release_algebra(opencl);
    bg_opencl_release_programs(opencl);
    if (opencl->cut_off)
        clReleaseMemObject(opencl->cut_off);
    if (opencl->queue)
        clReleaseCommandQueue(opencl->queue);
    if (opencl->context)
        clReleaseContext(opencl->context);
    free(opencl);
}
