/* The time that launches take on a device. */
#ifndef BG_OPENCL_TIMING_H
#define BG_OPENCL_TIMING_H

#include "library/opencl/device.h"

/* Holds the event until its time is added to `use`, which may be NULL. */
void bg_opencl_time_launch(bg_opencl *opencl, cl_event event, bg_kernel_use *use);
void bg_opencl_collect_times(bg_opencl *opencl);

#endif
