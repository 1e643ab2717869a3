/* An open OpenCL device and its compiled programs. Private to host/device. */
#ifndef BG_DEVICE_OPENCL_H
#define BG_DEVICE_OPENCL_H

#include "device/job.h"

#ifdef __APPLE__
#include <OpenCL/opencl.h>
#else
#include <CL/cl.h>
#endif

enum { BG_MAX_DEVICES = 64 };

typedef struct bg_opencl_kernel {
    struct bg_opencl_kernel *next;
    const char *name;
    cl_kernel kernel;
    size_t group_size; /* a power of two that the kernel, the device and the user all allow */
} bg_opencl_kernel;

typedef struct bg_opencl_program bg_opencl_program;

struct bg_opencl {
    cl_device_id device;
    cl_context context;
    cl_command_queue queue;
    bg_device_info info;
    char selector[24]; /* "opencl:N" */
    size_t group_limit;
    uint64_t memory_limit;
    bool gpu_shape;
    bool shares_memory; /* buffers are host allocations that the device uses in place */
    cl_mem cut_off; /* a word that kernels set if their loops were cut off; NULL on most devices */
    bg_opencl_program *programs;
    bool used_clblast;
};

/* Lists the devices of all platforms, and returns their number. */
uint32_t bg_opencl_list(cl_device_id devices[BG_MAX_DEVICES]);
void bg_opencl_describe(cl_device_id device, bg_device_info *info);

/* Mesa runs its GPU shaders on the CPU: slowly, and cutting off long loops. */
bool bg_opencl_emulates_gpu(const bg_device_info *info);

/* Finds the device with this index, or if that is negative, one of the best by `turn`. */
bg_status bg_opencl_choose(int index, uint32_t turn, cl_device_id *device, uint32_t *found_index,
                           bg_error *error);

bg_status bg_opencl_open(int index, const bg_context_options *options, bg_opencl **opened,
                         bg_error *error);
void bg_opencl_close(bg_opencl *opencl);

/* A kernel of the job's program and layout, which are built on first use. */
const bg_opencl_kernel *bg_opencl_find_kernel(bg_job *job, const char *name);
void bg_opencl_release_programs(bg_opencl *opencl);

/* CLBlast keeps the programs that it has built, and must let go of them before their context goes.
 */
void bg_opencl_release_algebra(bg_opencl *opencl);

/* Fails the job unless `code` is CL_SUCCESS. */
bool bg_opencl_check(bg_job *job, cl_int code, const char *action);

#endif
