/* A device's kernels. Programs are built once for each record layout, and kept while it is open. */
#ifndef BG_OPENCL_KERNELS_H
#define BG_OPENCL_KERNELS_H

#include "library/opencl/device.h"
#include "library/opencl/programs.h"

typedef struct bg_opencl_kernel {
    struct bg_opencl_kernel *next;
    const char *name;
    cl_kernel kernel;
    size_t group_size; /* a power of two that the kernel, the device and the user all allow */
} bg_opencl_kernel;

/* NULL if the device does not have it yet. */
bg_opencl_program *bg_opencl_find_program(const bg_opencl *opencl, bg_program source,
                                          record_layout layout);

/* Gives the device a program from the cache, or else leaves `added` NULL. With `must_compile`, it
 * compiles the program and stores it there. */
bg_status bg_opencl_add_program(bg_opencl *opencl, bg_program source, record_layout layout,
                                bool must_compile, bg_opencl_program **added, bg_error *error);

bg_status bg_opencl_find_kernel(const bg_opencl *opencl, bg_opencl_program *program,
                                const char *name, const bg_opencl_kernel **found, bg_error *error);

void bg_opencl_release_programs(bg_opencl *opencl);

#endif
