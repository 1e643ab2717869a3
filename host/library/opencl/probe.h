/* Whether a device rounds as the C back end does. Its compiler may ignore what the kernels ask. */
#ifndef BG_OPENCL_PROBE_H
#define BG_OPENCL_PROBE_H

#include "library/opencl/device.h"

/* Fails if the device fuses or misrounds. */
bg_status bg_opencl_probe(const bg_opencl *opencl, bg_error *error);

#endif
