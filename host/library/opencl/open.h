/* Opening and closing a device. */
#ifndef BG_OPENCL_OPEN_H
#define BG_OPENCL_OPEN_H

#include "library/opencl/device.h"

/* Opens the device that bg_opencl_choose finds, or the one of a caller's queue, and probes it. */
bg_status bg_opencl_open(int index, const bg_context_options *options, bg_opencl **opened,
                         bg_error *error);
bg_status bg_opencl_adopt(cl_command_queue queue, const bg_context_options *options,
                          bg_opencl **opened, bg_error *error);
void bg_opencl_close(bg_opencl *opencl);

#endif
