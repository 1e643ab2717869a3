#include "library/opencl/compile.h"

#include <stdio.h>
#include <stdlib.h>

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
