#include "library/opencl/kernels.h"

#include "library/opencl/cache.h"

#include <stdlib.h>
#include <string.h>

struct bg_opencl_program {
    bg_opencl_program *next;
    bg_program source;
    record_layout layout;
    cl_program program;
    bg_opencl_kernel *kernels;
};

/* PoCL has a cache of its own, and compiles a kernel when it first runs. Asking it for a binary
 * would compile them all once more, which takes four times as long as the build. */
static bool needs_cache(const bg_opencl *opencl) {
    return strcmp(opencl->info.platform, "Portable Computing Language") != 0;
}

bg_opencl_program *bg_opencl_find_program(const bg_opencl *opencl, bg_program source,
                                          record_layout layout) {
    for (bg_opencl_program *entry = opencl->programs; entry; entry = entry->next)
        if (entry->source == source && entry->layout.dimensions == layout.dimensions &&
            entry->layout.weighted == layout.weighted)
            return entry;
    return NULL;
}

bg_status bg_opencl_add_program(bg_opencl *opencl, bg_program source, record_layout layout,
                                bool must_compile, bg_opencl_program **added, bg_error *error) {
    bg_recipe recipe = bg_recipe_for(opencl, source, layout);
    cl_program program = NULL;
    if (must_compile) {
        TRY(bg_opencl_compile(opencl, &recipe, &program, error));
        if (needs_cache(opencl))
            bg_cache_store(opencl, &recipe, program);
    } else if (needs_cache(opencl)) {
        program = bg_cache_load(opencl, &recipe);
    }
    if (!program)
        return BG_OK;
    bg_opencl_program *entry = malloc(sizeof *entry);
    if (!entry) {
        clReleaseProgram(program);
        return BG_OUT_OF_MEMORY(error);
    }
    *entry = (bg_opencl_program){opencl->programs, source, layout, program, NULL};
    *added = opencl->programs = entry;
    return BG_OK;
}

bg_status bg_opencl_find_kernel(const bg_opencl *opencl, bg_opencl_program *program,
                                const char *name, const bg_opencl_kernel **found, bg_error *error) {
    for (*found = program->kernels; *found; *found = (*found)->next)
        if (strcmp((*found)->name, name) == 0)
            return BG_OK;

    cl_int code = CL_SUCCESS;
    size_t allowed = 1, size = 1;
    cl_kernel kernel = clCreateKernel(program->program, name, &code);
    if (code == CL_SUCCESS)
        code = clGetKernelWorkGroupInfo(kernel, opencl->device, CL_KERNEL_WORK_GROUP_SIZE,
                                        sizeof allowed, &allowed, NULL);
    bg_opencl_kernel *entry = code == CL_SUCCESS ? malloc(sizeof *entry) : NULL;
    if (!entry) {
        if (kernel)
            clReleaseKernel(kernel);
        if (code != CL_SUCCESS)
            return bg_opencl_fail(opencl, code, name, error);
        return BG_OUT_OF_MEMORY(error);
    }
    while (2 * size <= MIN(allowed, opencl->group_limit))
        size *= 2;
    *entry = (bg_opencl_kernel){program->kernels, name, kernel, size};
    *found = program->kernels = entry;
    return BG_OK;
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
