/* The OpenCL functions that the library calls, with their parameters and arguments. Whoever
 * includes this says what FORWARD and FORWARD_MAKING make of each. */
#define EVENTS cl_uint waits, const cl_event *list, cl_event *event
#define INFO cl_uint what, size_t size, void *out, size_t *needed

/* clang-format off */
FORWARD(clBuildProgram, (cl_program a, cl_uint b, const cl_device_id *c, const char *d,
        void (CL_CALLBACK *e)(cl_program, void *), void *f), (a, b, c, d, e, f))
FORWARD(clEnqueueCopyBuffer, (cl_command_queue a, cl_mem b, cl_mem c, size_t d, size_t e, size_t f,
        EVENTS), (a, b, c, d, e, f, waits, list, event))
FORWARD(clEnqueueNDRangeKernel, (cl_command_queue a, cl_kernel b, cl_uint c, const size_t *d,
        const size_t *e, const size_t *f, EVENTS), (a, b, c, d, e, f, waits, list, event))
FORWARD(clEnqueueReadBuffer, (cl_command_queue a, cl_mem b, cl_bool c, size_t d, size_t e, void *f,
        EVENTS), (a, b, c, d, e, f, waits, list, event))
FORWARD(clEnqueueUnmapMemObject, (cl_command_queue a, cl_mem b, void *c, EVENTS),
        (a, b, c, waits, list, event))
FORWARD(clEnqueueWriteBuffer, (cl_command_queue a, cl_mem b, cl_bool c, size_t d, size_t e,
        const void *f, EVENTS), (a, b, c, d, e, f, waits, list, event))
FORWARD(clFinish, (cl_command_queue a), (a))
FORWARD(clFlush, (cl_command_queue a), (a))
FORWARD(clGetCommandQueueInfo, (cl_command_queue a, INFO), (a, what, size, out, needed))
FORWARD(clGetDeviceIDs, (cl_platform_id a, cl_device_type b, cl_uint c, cl_device_id *d,
        cl_uint *e), (a, b, c, d, e))
FORWARD(clGetDeviceInfo, (cl_device_id a, INFO), (a, what, size, out, needed))
FORWARD(clGetEventProfilingInfo, (cl_event a, INFO), (a, what, size, out, needed))
FORWARD(clGetKernelWorkGroupInfo, (cl_kernel a, cl_device_id b, INFO),
        (a, b, what, size, out, needed))
FORWARD(clGetMemObjectInfo, (cl_mem a, INFO), (a, what, size, out, needed))
FORWARD(clGetPlatformIDs, (cl_uint a, cl_platform_id *b, cl_uint *c), (a, b, c))
FORWARD(clGetPlatformInfo, (cl_platform_id a, INFO), (a, what, size, out, needed))
FORWARD(clGetProgramBuildInfo, (cl_program a, cl_device_id b, INFO),
        (a, b, what, size, out, needed))
FORWARD(clGetProgramInfo, (cl_program a, INFO), (a, what, size, out, needed))
FORWARD(clReleaseCommandQueue, (cl_command_queue a), (a))
FORWARD(clReleaseContext, (cl_context a), (a))
FORWARD(clReleaseEvent, (cl_event a), (a))
FORWARD(clReleaseKernel, (cl_kernel a), (a))
FORWARD(clReleaseMemObject, (cl_mem a), (a))
FORWARD(clReleaseProgram, (cl_program a), (a))
FORWARD(clRetainCommandQueue, (cl_command_queue a), (a))
FORWARD(clRetainContext, (cl_context a), (a))
FORWARD(clSetKernelArg, (cl_kernel a, cl_uint b, size_t c, const void *d), (a, b, c, d))
FORWARD(clWaitForEvents, (cl_uint a, const cl_event *b), (a, b))
FORWARD_MAKING(cl_mem, clCreateBuffer, (cl_context a, cl_mem_flags b, size_t c, void *d,
        cl_int *code), (a, b, c, d, code))
FORWARD_MAKING(cl_command_queue, clCreateCommandQueue, (cl_context a, cl_device_id b,
        cl_command_queue_properties c, cl_int *code), (a, b, c, code))
FORWARD_MAKING(cl_context, clCreateContext, (const cl_context_properties *a, cl_uint b,
        const cl_device_id *c, void (CL_CALLBACK *d)(const char *, const void *, size_t, void *),
        void *e, cl_int *code), (a, b, c, d, e, code))
FORWARD_MAKING(cl_kernel, clCreateKernel, (cl_program a, const char *b, cl_int *code), (a, b, code))
FORWARD_MAKING(cl_program, clCreateProgramWithBinary, (cl_context a, cl_uint b,
        const cl_device_id *c, const size_t *d, const unsigned char **e, cl_int *f, cl_int *code),
        (a, b, c, d, e, f, code))
FORWARD_MAKING(cl_program, clCreateProgramWithSource, (cl_context a, cl_uint b, const char **c,
        const size_t *d, cl_int *code), (a, b, c, d, code))
FORWARD_MAKING(void *, clEnqueueMapBuffer, (cl_command_queue a, cl_mem b, cl_bool c, cl_map_flags d,
        size_t e, size_t f, EVENTS, cl_int *code), (a, b, c, d, e, f, waits, list, event, code))
/* clang-format on */

#undef EVENTS
#undef INFO
