/* An open OpenCL device. */
#ifndef BG_OPENCL_DEVICE_H
#define BG_OPENCL_DEVICE_H

#include "kernels/core/prelude.h"
#include "library/core/error.h"

#include <bluegrain_cl.h>

enum { BG_MAX_TIMED = 1024 };

typedef struct bg_opencl_program bg_opencl_program;

typedef struct bg_timed_launch {
    cl_event event;
    bg_kernel_use *use;
} bg_timed_launch;

typedef struct bg_opencl {
    cl_device_id device;
    cl_context context;
    cl_command_queue queue;
    bg_device_info info;
    char selector[24]; /* "opencl:N" */
    char driver[256];  /* its version, and the platform's */
    const char *cache; /* the context's folder of programs; empty for none */
    size_t group_limit;
    uint64_t memory_limit;
    bool gpu_shape;
    bool shares_memory; /* buffers are host allocations that the device uses in place */
    cl_mem cut_off; /* a word that kernels set if their loops were cut off; NULL on most devices */
    bg_opencl_program *programs;
    bool used_clblast, times_kernels;
    bg_timed_launch timed[BG_MAX_TIMED]; /* those whose time is not in the report yet */
    uint32_t timed_count;
} bg_opencl;

/* Puts a failure's code into words, and returns BG_ERROR_DEVICE. */
bg_status bg_opencl_fail(const bg_opencl *opencl, cl_int code, const char *action, bg_error *error);

#endif
