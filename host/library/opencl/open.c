#include "library/opencl/open.h"

#include "library/opencl/clblast.h"
#include "library/opencl/discovery.h"
#include "library/opencl/kernels.h"
#include "library/opencl/probe.h"

#include <stdio.h>
#include <stdlib.h>

static size_t find_group_limit(cl_device_id device, uint32_t asked) {
    size_t sizes[16] = {1};
    clGetDeviceInfo(device, CL_DEVICE_MAX_WORK_ITEM_SIZES, sizeof sizes, sizes, NULL);
    size_t limit = MIN(sizes[0], MAX_GROUP_SIZE);
    return asked ? MIN(limit, asked) : limit;
}

static bg_opencl *describe(cl_device_id device, uint32_t index, const bg_context_options *options) {
    bg_opencl *opencl = calloc(1, sizeof *opencl);
    if (!opencl)
        return NULL;
    opencl->device = device;
    bg_opencl_describe(device, &opencl->info);
    bg_opencl_name_driver(device, opencl->driver, sizeof opencl->driver);
    snprintf(opencl->selector, sizeof opencl->selector, "opencl:%u", index);
    opencl->cache = options->kernel_cache;
    opencl->times_kernels = options->time_kernels != 0;
    opencl->group_limit = find_group_limit(device, options->work_group_size);
    opencl->memory_limit =
        options->memory ? MIN(options->memory, opencl->info.memory) : opencl->info.memory / 8 * 7;
    bool is_processor = opencl->info.kind == BG_DEVICE_KIND_CPU;
    opencl->gpu_shape = bg_opencl_emulates_gpu(&opencl->info) || options->shape == BG_SHAPE_GPU ||
                        (options->shape == BG_SHAPE_AUTO && !is_processor);
    opencl->shares_memory = is_processor && !opencl->gpu_shape;
    return opencl;
}

/* `code` tells how getting the context and the queue went. */
static bg_status finish_opening(bg_opencl *opencl, cl_int code, bg_opencl **opened,
                                bg_error *error) {
    if (code == CL_SUCCESS && bg_opencl_emulates_gpu(&opencl->info))
        opencl->cut_off = clCreateBuffer(opencl->context, CL_MEM_COPY_HOST_PTR, sizeof(cl_uint),
                                         &(cl_uint){0}, &code);
    bg_status status = code == CL_SUCCESS ? bg_opencl_probe(opencl, error)
                                          : bg_opencl_fail(opencl, code, "starting", error);
    if (status == BG_OK)
        *opened = opencl;
    else
        bg_opencl_close(opencl);
    return status;
}

bg_status bg_opencl_open(int index, const bg_context_options *options, bg_opencl **opened,
                         bg_error *error) {
    cl_device_id device = NULL;
    uint32_t found = 0;
    TRY(bg_opencl_choose(index, options->device_turn, &device, &found, error));
    bg_opencl *opencl = describe(device, found, options);
    if (!opencl)
        return BG_OUT_OF_MEMORY(error);
    cl_int code = CL_SUCCESS;
    cl_command_queue_properties timing = opencl->times_kernels ? CL_QUEUE_PROFILING_ENABLE : 0;
    opencl->context = clCreateContext(NULL, 1, &device, NULL, NULL, &code);
    if (code == CL_SUCCESS)
        opencl->queue = clCreateCommandQueue(opencl->context, device, timing, &code);
    return finish_opening(opencl, code, opened, error);
}

static bool ask_queue(cl_command_queue queue, cl_command_queue_info what, size_t size, void *out) {
    return clGetCommandQueueInfo(queue, what, size, out, NULL) == CL_SUCCESS;
}

bg_status bg_opencl_adopt(cl_command_queue queue, const bg_context_options *options,
                          bg_opencl **opened, bg_error *error) {
    cl_device_id device = NULL, listed[BG_MAX_DEVICES];
    cl_context context = NULL;
    cl_command_queue_properties properties = 0;
    if (!ask_queue(queue, CL_QUEUE_DEVICE, sizeof(cl_device_id), &device) ||
        !ask_queue(queue, CL_QUEUE_CONTEXT, sizeof(cl_context), &context) ||
        !ask_queue(queue, CL_QUEUE_PROPERTIES, sizeof properties, &properties))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the queue is no valid cl_command_queue");
    if (properties & CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the queue must run its commands in order");
    if (options->time_kernels && !(properties & CL_QUEUE_PROFILING_ENABLE))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "time_kernels needs a queue with profiling");
    bg_device_info info;
    bg_opencl_describe(device, &info);
    if (info.problem[0])
        return BG_FAIL(error, BG_ERROR_DEVICE, "%s cannot be used: %s", info.name, info.problem);
    uint32_t count = bg_opencl_list(listed), index = 0;
    while (index < count && listed[index] != device)
        index++;
    bg_opencl *opencl = describe(device, index, options);
    if (!opencl)
        return BG_OUT_OF_MEMORY(error);
    if (index == count) /* a part of a device */
        snprintf(opencl->selector, sizeof opencl->selector, "opencl");
    cl_int code = clRetainContext(context);
    if (code == CL_SUCCESS) {
        opencl->context = context;
        code = clRetainCommandQueue(queue);
    }
    if (code == CL_SUCCESS)
        opencl->queue = queue;
    return finish_opening(opencl, code, opened, error);
}

void bg_opencl_close(bg_opencl *opencl) {
    if (!opencl)
        return;
    bg_opencl_release_clblast(opencl);
    bg_opencl_release_programs(opencl);
    if (opencl->cut_off)
        clReleaseMemObject(opencl->cut_off);
    if (opencl->queue)
        clReleaseCommandQueue(opencl->queue);
    if (opencl->context)
        clReleaseContext(opencl->context);
    free(opencl);
}
