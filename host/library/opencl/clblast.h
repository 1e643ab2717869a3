/* Matrix products on a device, if the build has CLBlast. */
#ifndef BG_OPENCL_CLBLAST_H
#define BG_OPENCL_CLBLAST_H

#include "library/opencl/device.h"

bool bg_opencl_can_multiply(const bg_opencl *opencl);

/* Queues the product of the transpose of `left`, of rows * down floats, and `right`, of rows *
 * across. */
cl_int bg_opencl_multiply(bg_opencl *opencl, cl_mem left, cl_mem right, size_t rows, size_t down,
                          size_t across, cl_mem result);

/* CLBlast keeps the programs that it has built, and must let go of them before their context goes.
 */
void bg_opencl_release_clblast(const bg_opencl *opencl);

#endif
