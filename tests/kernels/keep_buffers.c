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

/* It also forgets that record at a write to a later part of a buffer, so those write all of it. */
cl_int __wrap_clEnqueueWriteBuffer(cl_command_queue queue, cl_mem buffer, cl_bool waits,
                                   size_t offset, size_t bytes, const void *values, cl_uint count,
                                   const cl_event *before, cl_event *event) {
    if (small_jobs() && offset) {
        size_t size = 0;
        clGetMemObjectInfo(buffer, CL_MEM_SIZE, sizeof size, &size, NULL);
        char *whole = keep(size, 1);
        clEnqueueReadBuffer(queue, buffer, CL_TRUE, 0, size, whole, 0, NULL, NULL);
        memcpy(whole + offset, values, bytes);
        values = whole;
        bytes = size;
        offset = 0;
    }
    return __real_clEnqueueWriteBuffer(queue, buffer, waits, offset, bytes, values, count, before,
                                       event);
}
