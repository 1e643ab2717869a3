/* Programs are built once for each record layout, and kept for the life of the context. */
#include "device/opencl.h"

#include <stdio.h>
#include <stdlib.h>

struct bg_opencl_program {
    bg_opencl_program *next;
    bg_program source;
    record_layout layout;
    cl_program program;
    bg_opencl_kernel *kernels;
};

bg_recipe bg_recipe_for(const bg_opencl *opencl, bg_program source, record_layout layout) {
    bg_recipe recipe = {.source = source};
    snprintf(recipe.options, sizeof recipe.options,
             "-cl-std=CL1.2 -w -DDIMENSIONS=%u -DWEIGHTED=%u -DGPU_SHAPE=%d -DGUARD_LOOPS=%d",
             layout.dimensions, layout.weighted, opencl->gpu_shape, opencl->cut_off != NULL);
    return recipe;
}

static bg_status fail_with_log(const bg_opencl *opencl, cl_program program, bg_error *error) {
    size_t size = 0;
    clGetProgramBuildInfo(program, opencl->device, CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
    char *log = calloc(size + 1, 1);
    if (log)
        clGetProgramBuildInfo(program, opencl->device, CL_PROGRAM_BUILD_LOG, size, log, NULL);
    bg_set_error(error, BG_ERROR_DEVICE, "%s could not compile the kernels: %s", opencl->info.name,
                 log ? log : "");
    free(log);
    return BG_ERROR_DEVICE;
}

bg_status bg_opencl_compile(const bg_opencl *opencl, const bg_recipe *recipe, cl_program *program,
                            bg_error *error) {
    const char *source = (const char *)recipe->source;
    cl_int code = CL_SUCCESS;
    cl_program made = clCreateProgramWithSource(opencl->context, 1, &source, NULL, &code);
    if (code == CL_SUCCESS)
        code = clBuildProgram(made, 1, &opencl->device, recipe->options, NULL, NULL);
    if (code == CL_SUCCESS) {
        *program = made;
        return BG_OK;
    }
    bg_status status = code == CL_BUILD_PROGRAM_FAILURE
                           ? fail_with_log(opencl, made, error)
                           : bg_opencl_fail(opencl, code, "building the kernels", error);
    if (made)
        clReleaseProgram(made);
    return status;
}

/* PoCL has a cache of its own, and compiles a kernel when it first runs. Asking it for a binary
 * would compile them all once more, which takes four times as long as the build. */
static bool needs_cache(const bg_opencl *opencl) {
    return strcmp(opencl->info.platform, "Portable Computing Language") != 0;
}

static cl_program build(bg_job *job) {
    const bg_opencl *opencl = job->opencl;
    bg_recipe recipe = bg_recipe_for(opencl, job->program, job->layout);
    cl_program program = needs_cache(opencl) ? bg_cache_load(opencl, &recipe) : NULL;
    if (program)
        return program;
    bg_error error;
    bg_job_announce(job, "compiling kernels");
    if (bg_job_ok(job) && bg_opencl_compile(opencl, &recipe, &program, &error) != BG_OK)
        bg_job_fail(job, error.status, "%s", error.message);
    if (program && needs_cache(opencl))
        bg_cache_store(opencl, &recipe, program);
    return program;
}

static bg_opencl_program *find_program(bg_job *job) {
    bg_opencl_program *entry = job->opencl->programs;
    for (; entry; entry = entry->next)
        if (entry->source == job->program && entry->layout.dimensions == job->layout.dimensions &&
            entry->layout.weighted == job->layout.weighted)
            return entry;
    entry = malloc(sizeof *entry);
    if (!entry) {
        bg_job_fail(job, BG_ERROR_MEMORY, "out of memory");
        return NULL;
    }
    double start = bg_clock();
    *entry =
        (bg_opencl_program){job->opencl->programs, job->program, job->layout, build(job), NULL};
    bg_job_count_as_start(job, bg_clock() - start);
    if (!entry->program) {
        free(entry);
        return NULL;
    }
    job->opencl->programs = entry;
    return entry;
}

const bg_opencl_kernel *bg_opencl_find_kernel(bg_job *job, const char *name) {
    bg_opencl_program *program = find_program(job);
    if (!program)
        return NULL;
    for (const bg_opencl_kernel *entry = program->kernels; entry; entry = entry->next)
        if (strcmp(entry->name, name) == 0)
            return entry;

    cl_int code = CL_SUCCESS;
    size_t allowed = 1, size = 1;
    cl_kernel kernel = clCreateKernel(program->program, name, &code);
    if (code == CL_SUCCESS)
        code = clGetKernelWorkGroupInfo(kernel, job->opencl->device, CL_KERNEL_WORK_GROUP_SIZE,
                                        sizeof allowed, &allowed, NULL);
    bg_opencl_kernel *entry = bg_opencl_check(job, code, name) ? malloc(sizeof *entry) : NULL;
    if (!entry) {
        bg_job_fail(job, BG_ERROR_MEMORY, "out of memory");
        if (kernel)
            clReleaseKernel(kernel);
        return NULL;
    }
    while (2 * size <= MIN(allowed, job->opencl->group_limit))
        size *= 2;
    *entry = (bg_opencl_kernel){program->kernels, name, kernel, size};
    program->kernels = entry;
    return entry;
}

void bg_opencl_release_programs(bg_opencl *opencl) {
    while (opencl->programs) {
        bg_opencl_program *program = opencl->programs;
        while (program->kernels) {
            bg_opencl_kernel *entry = program->kernels;
            program->kernels = entry->next;
            clReleaseKernel(entry->kernel);
            free(entry);
        }
        opencl->programs = program->next;
        clReleaseProgram(program->program);
        free(program);
    }
}
