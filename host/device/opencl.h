/* An open OpenCL device and its compiled programs. Private to host/device. */
#ifndef BG_DEVICE_OPENCL_H
#define BG_DEVICE_OPENCL_H

#include "device/job.h"

#include <bluegrain_cl.h>

enum { BG_MAX_DEVICES = 64, BG_MAX_TIMED = 1024 };

typedef struct bg_opencl_kernel {
    struct bg_opencl_kernel *next;
    const char *name;
    cl_kernel kernel;
    size_t group_size; /* a power of two that the kernel, the device and the user all allow */
} bg_opencl_kernel;

typedef struct bg_opencl_program bg_opencl_program;

typedef struct bg_timed_launch {
    cl_event event;
    bg_kernel_use *use;
} bg_timed_launch;

struct bg_opencl {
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
};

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

/* Opens that device, or the one of a caller's queue, and probes it. */
bg_status bg_opencl_open(int index, const bg_context_options *options, bg_opencl **opened,
                         bg_error *error);
bg_status bg_opencl_adopt(cl_command_queue queue, const bg_context_options *options,
                          bg_opencl **opened, bg_error *error);
void bg_opencl_close(bg_opencl *opencl);

/* Fails if the device fuses or misrounds. */
bg_status bg_opencl_probe(const bg_opencl *opencl, bg_error *error);

/* With the device and its driver, this decides a program's binary. */
typedef struct bg_recipe {
    bg_program source;
    char options[128];
} bg_recipe;

bg_recipe bg_recipe_for(const bg_opencl *opencl, bg_program source, record_layout layout);
bg_status bg_opencl_compile(const bg_opencl *opencl, const bg_recipe *recipe, cl_program *program,
                            bg_error *error);

/* The folder that `kernel_cache` means, for the caller to free. NULL if memory has run out. */
char *bg_cache_folder(const char *asked);

/* Neither fails: loading gives NULL, and storing does nothing. */
cl_program bg_cache_load(const bg_opencl *opencl, const bg_recipe *recipe);
void bg_cache_store(const bg_opencl *opencl, const bg_recipe *recipe, cl_program program);

/* Counts a launch in the report. Its event, unless NULL, is held until the times are collected. */
void bg_opencl_note_launch(bg_job *job, const char *name, uint64_t work_items, cl_event event);
void bg_opencl_collect_times(bg_opencl *opencl);

/* A kernel of the job's program and layout, which are built on first use. */
const bg_opencl_kernel *bg_opencl_find_kernel(bg_job *job, const char *name);
void bg_opencl_release_programs(bg_opencl *opencl);

/* CLBlast keeps the programs that it has built, and must let go of them before their context goes.
 */
void bg_opencl_release_algebra(bg_opencl *opencl);

/* Puts a failure's code into words, and returns BG_ERROR_DEVICE. */
bg_status bg_opencl_fail(const bg_opencl *opencl, cl_int code, const char *action, bg_error *error);

/* Fails the job unless `code` is CL_SUCCESS. */
bool bg_opencl_check(bg_job *job, cl_int code, const char *action);

#endif
