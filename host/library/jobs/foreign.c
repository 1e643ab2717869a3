#include "library/jobs/foreign.h"

#include <inttypes.h>

static bg_status measure(const bg_context *context, cl_mem buffer, const char *name, size_t *bytes,
                         bg_error *error) {
    cl_context owner = NULL;
    if (!context)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "context is NULL");
    if (!buffer ||
        clGetMemObjectInfo(buffer, CL_MEM_SIZE, sizeof *bytes, bytes, NULL) != CL_SUCCESS ||
        clGetMemObjectInfo(buffer, CL_MEM_CONTEXT, sizeof(cl_context), &owner, NULL) != CL_SUCCESS)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the buffer of %s is no valid cl_mem", name);
    if (!context->opencl || owner != context->opencl->context)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "the buffer of %s is of another OpenCL context; pass a queue of that one to "
                       "bg_context_create_cl",
                       name);
    return BG_OK;
}

static bool has_flag(cl_mem buffer, cl_mem_flags any) {
    cl_mem_flags flags = 0;
    clGetMemObjectInfo(buffer, CL_MEM_FLAGS, sizeof flags, &flags, NULL);
    return flags & any;
}

bg_status bg_check_foreign_points(const bg_context *context, const bg_cl_points *points,
                                  bg_input *input, bg_error *error) {
    size_t bytes = 0;
    if (!points)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the points are NULL");
    TRY(measure(context, points->buffer, "points", &bytes, error));
    if (has_flag(points->buffer, CL_MEM_WRITE_ONLY))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "kernels may not read the buffer of points");
    if ((points->offset | points->stride | points->axis_stride) % sizeof(float))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the offset and strides must be multiples of 4");
    bg_points empty = {NULL,
                       BG_F32,
                       0,
                       points->dimensions,
                       (ptrdiff_t)points->stride,
                       (ptrdiff_t)points->axis_stride};
    *input = (bg_input){.memory = points->buffer, .offset = points->offset};
    TRY(bg_points_check(&empty, &input->points, error));
    input->points.count = points->count;
    double end = (double)points->offset + sizeof(float) +
                 ((double)points->count - 1) * (double)(size_t)input->points.stride +
                 (points->dimensions - 1) * (double)(size_t)input->points.axis_stride;
    if (points->count && end > (double)bytes)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "the points end at byte %.0f, and their buffer has %zu", end, bytes);
    return BG_OK;
}

bg_status bg_check_foreign_rows(const bg_context *context, cl_mem rows, uint64_t count,
                                bg_error *error) {
    size_t bytes = 0;
    TRY(measure(context, rows, "indices", &bytes, error));
    if (bytes / sizeof(cl_ulong) < count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "the buffer of indices has room for %zu, and there are %" PRIu64,
                       bytes / sizeof(cl_ulong), count);
    return BG_OK;
}

bg_points bg_input_on_host(bg_job *job, const bg_input *input) {
    bg_points points = input->points;
    if (!input->memory)
        return points;
    if (has_flag(input->memory, CL_MEM_HOST_NO_ACCESS | CL_MEM_HOST_WRITE_ONLY))
        bg_job_fail(job, BG_ERROR_ARGUMENT,
                    "this job needs the points on the host, which their buffer's flags forbid");
    bg_points all = points;
    all.count = input->rows && points.count ? input->rows[points.count - 1] + 1 : points.count;
    void *copy = bg_scratch_new(job, bg_points_span(&all), 1);
    bg_buffer_read(job, &(bg_buffer){.device = input->memory}, input->offset, bg_points_span(&all),
                   copy);
    all.data = copy;
    if (!input->rows)
        return all;
    double *listed = bg_scratch_new(job, points.count, points.dimensions * sizeof *listed);
    for (uint64_t index = 0; listed && index < points.count; index++)
        bg_point_read(&all, input->rows[index], listed + index * points.dimensions);
    return bg_packed_points(listed, points.count, points.dimensions);
}

/* By way of another buffer, since the host may not be allowed to write to this one. */
void bg_write_foreign(bg_job *job, cl_mem buffer, const uint64_t *rows, uint64_t count) {
    if (!bg_job_ok(job) || bg_check_foreign_rows(job->context, buffer, count, &job->error) != BG_OK)
        return;
    const bg_opencl *opencl = job->context->opencl;
    size_t bytes = count * sizeof *rows;
    cl_int code = CL_SUCCESS;
    cl_mem own = clCreateBuffer(opencl->context, CL_MEM_COPY_HOST_PTR, bytes, (void *)rows, &code);
    if (code == CL_SUCCESS)
        code = clEnqueueCopyBuffer(opencl->queue, own, buffer, 0, 0, bytes, 0, NULL, NULL);
    if (own)
        clReleaseMemObject(own);
    job->is_busy = true;
    job->context->report.bytes_transferred += bytes;
    bg_job_check(job, code, "writing the indices");
    bg_job_wait(job);
}
