/* When Oclgrind gives a new buffer the address of a released one, it keeps the old one's record of
 * what is initialised, with the old size, and then reports reads that are sound. So under it no
 * buffer is released. The linker's --wrap routes the library's calls here. */
#include "support/contexts.h"

#include <bluegrain_cl.h>

__typeof__(clReleaseMemObject) __real_clReleaseMemObject;
__typeof__(clEnqueueWriteBuffer) __real_clEnqueueWriteBuffer;

cl_int __wrap_clReleaseMemObject(cl_mem buffer) {
    return small_jobs() ? CL_SUCCESS : __real_clReleaseMemObject(buffer);
}

/* It also forgets that record at a write to a later part of a buffer, but not at a mapping. */
cl_int __wrap_clEnqueueWriteBuffer(cl_command_queue queue, cl_mem buffer, cl_bool waits,
                                   size_t offset, size_t bytes, const void *values, cl_uint count,
                                   const cl_event *before, cl_event *event) {
    if (!small_jobs())
        return __real_clEnqueueWriteBuffer(queue, buffer, waits, offset, bytes, values, count,
                                           before, event);
    void *part = clEnqueueMapBuffer(queue, buffer, CL_TRUE, CL_MAP_WRITE, offset, bytes, count,
                                    before, NULL, NULL);
    ck_assert_ptr_nonnull(part);
    return clEnqueueUnmapMemObject(queue, buffer, memcpy(part, values, bytes), 0, NULL, event);
}
