#include "library/opencl/discovery.h"

#include "library/core/options.h"

#include "kernels/core/prelude.h"

#include <stdio.h>
#include <stdlib.h>

#ifdef __linux__
#include <glob.h>
#endif

enum { MAX_PLATFORMS = 32, MAX_TEXT = 4096 };

uint32_t bg_opencl_list(cl_device_id devices[BG_MAX_DEVICES]) {
    cl_platform_id platforms[MAX_PLATFORMS];
    cl_uint platform_count = 0, count = 0;
    if (clGetPlatformIDs(MAX_PLATFORMS, platforms, &platform_count) != CL_SUCCESS)
        return 0;
    for (cl_uint index = 0; index < MIN(platform_count, MAX_PLATFORMS); index++) {
        cl_uint found = 0, room = BG_MAX_DEVICES - count;
        if (room && clGetDeviceIDs(platforms[index], CL_DEVICE_TYPE_ALL, room, devices + count,
                                   &found) == CL_SUCCESS)
            count += MIN(found, room);
    }
    return count;
}

static void device_text(cl_device_id device, cl_device_info what, char *out, size_t size) {
    char text[MAX_TEXT] = "";
    clGetDeviceInfo(device, what, sizeof text - 1, text, NULL);
    snprintf(out, size, "%.*s", (int)size - 1, text);
}

static void platform_text(cl_device_id device, cl_platform_info what, char *out, size_t size) {
    cl_platform_id platform = NULL;
    memset(out, 0, size);
    if (clGetDeviceInfo(device, CL_DEVICE_PLATFORM, sizeof(cl_platform_id), &platform, NULL) ==
        CL_SUCCESS)
        clGetPlatformInfo(platform, what, size - 1, out, NULL);
}

/* Zero if the driver does not answer. */
static uint64_t device_number(cl_device_id device, cl_device_info what, size_t size) {
    cl_uint narrow = 0;
    cl_ulong wide = 0;
    clGetDeviceInfo(device, what, size, size == sizeof narrow ? (void *)&narrow : &wide, NULL);
    return wide + narrow;
}

static bool supports_language(cl_device_id device) {
    static const char PREFIX[] = "OpenCL C ";
    char version[128];
    device_text(device, CL_DEVICE_OPENCL_C_VERSION, version, sizeof version);
    return strncmp(version, PREFIX, strlen(PREFIX)) == 0 &&
           strncmp(version + strlen(PREFIX), "1.2", 3) >= 0;
}

static bool supports_long(cl_device_id device) {
    char text[MAX_TEXT];
    device_text(device, CL_DEVICE_PROFILE, text, sizeof text);
    if (strcmp(text, "FULL_PROFILE") == 0)
        return true;
    device_text(device, CL_DEVICE_EXTENSIONS, text, sizeof text);
    return strstr(text, "cles_khr_int64") != NULL;
}

static const char *find_problem(cl_device_id device) {
    const uint16_t one = 1;
    if (!device_number(device, CL_DEVICE_AVAILABLE, sizeof(cl_bool)))
        return "the driver reports it as unavailable";
    if (!device_number(device, CL_DEVICE_COMPILER_AVAILABLE, sizeof(cl_bool)))
        return "the driver has no compiler";
    if (!supports_language(device))
        return "it does not support OpenCL C 1.2";
    if (!supports_long(device))
        return "it has no 64-bit integers";
    if (!(device_number(device, CL_DEVICE_SINGLE_FP_CONFIG, sizeof(cl_device_fp_config)) &
          CL_FP_ROUND_TO_NEAREST))
        return "its floats do not round to nearest";
    if (device_number(device, CL_DEVICE_ENDIAN_LITTLE, sizeof(cl_bool)) != *(const uint8_t *)&one)
        return "its byte order is not the host's";
    return "";
}

void bg_opencl_describe(cl_device_id device, bg_device_info *info) {
    *info = (bg_device_info){.size = sizeof *info};
    device_text(device, CL_DEVICE_NAME, info->name, sizeof info->name);
    device_text(device, CL_DEVICE_VERSION, info->version, sizeof info->version);
    platform_text(device, CL_PLATFORM_NAME, info->platform, sizeof info->platform);
    uint64_t type = device_number(device, CL_DEVICE_TYPE, sizeof(cl_device_type));
    info->kind = type & CL_DEVICE_TYPE_GPU   ? BG_DEVICE_KIND_GPU
                 : type & CL_DEVICE_TYPE_CPU ? BG_DEVICE_KIND_CPU
                                             : BG_DEVICE_KIND_OTHER;
    uint64_t units = device_number(device, CL_DEVICE_MAX_COMPUTE_UNITS, sizeof(cl_uint));
    info->compute_units = (uint32_t)MAX(units, 1);
    info->memory = device_number(device, CL_DEVICE_GLOBAL_MEM_SIZE, sizeof(cl_ulong));
    info->largest_buffer = device_number(device, CL_DEVICE_MAX_MEM_ALLOC_SIZE, sizeof(cl_ulong));
    snprintf(info->problem, sizeof info->problem, "%s", find_problem(device));
}

void bg_opencl_name_driver(cl_device_id device, char *text, size_t size) {
    char driver[120], release[120];
    device_text(device, CL_DRIVER_VERSION, driver, sizeof driver);
    platform_text(device, CL_PLATFORM_VERSION, release, sizeof release);
    snprintf(text, size, "%s; %s", driver, release);
}

bool bg_opencl_emulates_gpu(const bg_device_info *info) {
    return strstr(info->name, "llvmpipe") != NULL;
}

/* Larger is better. */
typedef enum merit { UNUSABLE, OTHER_DEVICE, CPU_DEVICE, ANY_GPU, GPU_WITH_OWN_MEMORY } merit;

static merit merit_of(cl_device_id device) {
    bg_device_info info;
    bg_opencl_describe(device, &info);
    if (info.problem[0])
        return UNUSABLE;
    if (bg_opencl_emulates_gpu(&info) || info.kind == BG_DEVICE_KIND_OTHER)
        return OTHER_DEVICE;
    if (info.kind == BG_DEVICE_KIND_CPU)
        return CPU_DEVICE;
    bool shares_memory = device_number(device, CL_DEVICE_HOST_UNIFIED_MEMORY, sizeof(cl_bool));
    return shares_memory ? ANY_GPU : GPU_WITH_OWN_MEMORY;
}

bool bg_opencl_has_gpu(void) {
    cl_device_id devices[BG_MAX_DEVICES];
    for (uint32_t index = bg_opencl_list(devices); index-- > 0;)
        if (merit_of(devices[index]) >= ANY_GPU)
            return true;
    return false;
}

bool bg_opencl_may_have_gpu(void) {
#ifdef __linux__
    /* Direct rendering, NVIDIA, AMD, WSL, Mali, Adreno and Vivante. */
    static const char *const NODES[] = {"/dev/dri/renderD*", "/dev/nv[ih]*", "/dev/kfd",
                                        "/dev/dxg",          "/dev/mali*",   "/dev/kgsl*",
                                        "/dev/galcore"};
    for (size_t index = 0; index < sizeof NODES / sizeof *NODES; index++) {
        glob_t found;
        int outcome = glob(NODES[index], GLOB_NOSORT, NULL, &found);
        globfree(&found);
        if (outcome != GLOB_NOMATCH)
            return true;
    }
    return false;
#else
    return true;
#endif
}

static bg_status no_such_device(uint32_t index, uint32_t count, bg_error *error) {
    return BG_FAIL(error, BG_ERROR_DEVICE, "there is no device opencl:%u (OpenCL devices: %u)",
                   index, count);
}

bg_status bg_opencl_choose(int index, uint32_t turn, cl_device_id *device, uint32_t *found_index,
                           bg_error *error) {
    cl_device_id devices[BG_MAX_DEVICES];
    uint32_t count = bg_opencl_list(devices), chosen = index < 0 ? 0 : (uint32_t)index;
    if (!count)
        return BG_FAIL(error, BG_ERROR_DEVICE,
                       "no OpenCL device was found; install a driver, or use the device cpu");
    if (chosen >= count)
        return no_such_device(chosen, count, error);
    merit best = UNUSABLE;
    uint32_t equals[BG_MAX_DEVICES], equal_count = 0;
    for (uint32_t candidate = 0; index < 0 && candidate < count; candidate++) {
        merit score = merit_of(devices[candidate]);
        equal_count = score > best ? 0 : equal_count;
        best = MAX(score, best);
        if (score == best)
            equals[equal_count++] = candidate;
    }
    chosen = equal_count ? equals[turn % equal_count] : chosen;
    bg_device_info info;
    bg_opencl_describe(devices[chosen], &info);
    if (info.problem[0])
        return BG_FAIL(error, BG_ERROR_DEVICE, "opencl:%u (%s) cannot be used: %s", chosen,
                       info.name, info.problem);
    *device = devices[chosen];
    *found_index = chosen;
    return BG_OK;
}

bg_status bg_device_count(uint32_t *count, bg_error *error) {
    if (!count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "count is NULL");
    cl_device_id devices[BG_MAX_DEVICES];
    *count = bg_opencl_list(devices);
    return BG_OK;
}

bg_status bg_device_describe(uint32_t index, bg_device_info *info, bg_error *error) {
    if (!info || info->size < BG_SIZE_THROUGH(bg_device_info, largest_buffer))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "set info.size to sizeof(bg_device_info)");
    cl_device_id devices[BG_MAX_DEVICES];
    uint32_t count = bg_opencl_list(devices);
    if (index >= count)
        return no_such_device(index, count, error);
    bg_device_info full;
    bg_opencl_describe(devices[index], &full);
    full.size = info->size;
    memcpy(info, &full, MIN(full.size, sizeof full));
    return BG_OK;
}
