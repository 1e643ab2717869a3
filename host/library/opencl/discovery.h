/* Which OpenCL devices exist, and which of them can run the kernels. */
#ifndef BG_OPENCL_DISCOVERY_H
#define BG_OPENCL_DISCOVERY_H

#include "library/core/error.h"

#include <bluegrain_cl.h>
#include <stdbool.h>

enum { BG_MAX_DEVICES = 64 };

/* Lists the devices of all platforms, and returns their number. */
uint32_t bg_opencl_list(cl_device_id devices[BG_MAX_DEVICES]);
void bg_opencl_describe(cl_device_id device, bg_device_info *info);
void bg_opencl_name_driver(cl_device_id device, char *text, size_t size);

/* Whether some device is a real GPU. That loads every driver, so ask the other first: it is quick,
 * and false only where the system shows no sign of one. */
bool bg_opencl_has_gpu(void);
bool bg_opencl_may_have_gpu(void);

/* Mesa runs its GPU shaders on the CPU: slowly, and cutting off long loops. */
bool bg_opencl_emulates_gpu(const bg_device_info *info);

/* Finds the device with this index, or if that is negative, one of the best by `turn`. */
bg_status bg_opencl_choose(int index, uint32_t turn, cl_device_id *device, uint32_t *found_index,
                           bg_error *error);

#endif
