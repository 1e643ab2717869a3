#include "library/opencl/device.h"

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

bg_status bg_opencl_fail(const bg_opencl *opencl, cl_int code, const char *action,
                         bg_error *error) {
    return BG_FAIL(error, BG_ERROR_DEVICE, "%s (%s), %s: %s (OpenCL error %d)", opencl->selector,
                   opencl->info.name, action, describe_code(code), code);
}
