#include "library/opencl/probe.h"

#include "library/opencl/cache.h"

#include "kernels/core/random.h"

enum { CASES = 64 };

/* The third float cancels the rounded product of the first two, so only a fused multiply-add leaves
 * anything of every other case. */
static void make_case(u32 index, float *given, float *expected) {
    float a = float_from_bits(0x40000000U | random32(0, index) >> 9);
    float b = float_from_bits(0x3d000000U | random32(1, index) >> 9);
    float c = index % 2 ? -(a * b) : a;
    memcpy(given, (float[]){a, b, c}, 3 * sizeof *given);
    memcpy(expected, (float[]){a * b + c, a - b, (float)(i32)float_bits(c)}, 3 * sizeof *expected);
}

static cl_int run_cases(const bg_opencl *opencl, cl_program program, float (*cases)[3]) {
    cl_int code = CL_SUCCESS;
    size_t bytes = CASES * sizeof *cases, items = CASES, group = 1;
    cl_mem buffer = NULL;
    cl_kernel kernel = clCreateKernel(program, "probe", &code);
    if (code == CL_SUCCESS)
        buffer = clCreateBuffer(opencl->context, CL_MEM_COPY_HOST_PTR, bytes, cases, &code);
    if (code == CL_SUCCESS)
        code = clSetKernelArg(kernel, 0, sizeof(cl_mem), &buffer);
    if (code == CL_SUCCESS)
        code =
            clEnqueueNDRangeKernel(opencl->queue, kernel, 1, NULL, &items, &group, 0, NULL, NULL);
    if (code == CL_SUCCESS)
        code = clEnqueueReadBuffer(opencl->queue, buffer, CL_TRUE, 0, bytes, cases, 0, NULL, NULL);
    if (buffer)
        clReleaseMemObject(buffer);
    if (kernel)
        clReleaseKernel(kernel);
    return code;
}

static const char *find_fault(float (*found)[3], float (*expected)[3]) {
    const char *fault = NULL;
    for (u32 index = 0; index < CASES; index++) {
        if (found[index][1] != expected[index][1] || found[index][2] != expected[index][2])
            return "it does not round floats to the nearest";
        if (found[index][0] != expected[index][0])
            fault = "it fuses or misrounds multiplications and additions";
    }
    return fault;
}

bg_status bg_opencl_probe(const bg_opencl *opencl, bg_error *error) {
    float cases[CASES][3], expected[CASES][3];
    for (u32 index = 0; index < CASES; index++)
        make_case(index, cases[index], expected[index]);
    bg_recipe recipe = bg_recipe_for(opencl, bg_program_probe, (record_layout){1, 0});
    cl_program program = bg_cache_load(opencl, &recipe);
    if (!program) {
        TRY(bg_opencl_compile(opencl, &recipe, &program, error));
        bg_cache_store(opencl, &recipe, program);
    }
    cl_int code = run_cases(opencl, program, cases);
    clReleaseProgram(program);
    if (code != CL_SUCCESS)
        return bg_opencl_fail(opencl, code, "trying its arithmetic", error);
    const char *fault = find_fault(cases, expected);
    if (fault)
        return BG_FAIL(error, BG_ERROR_DEVICE, "%s (%s) cannot be used: %s", opencl->selector,
                       opencl->info.name, fault);
    return BG_OK;
}
