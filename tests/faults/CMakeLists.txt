# Each suite has the linker route the library's calls of some functions through its own.
add_suites(faults command_fixtures)
target_sources(faults_command PRIVATE snapshots.c)
target_link_libraries(faults_command PRIVATE PkgConfig::HDF5)
target_sources(faults_memory PRIVATE queue_jobs.c)
target_sources(faults_opencl PRIVATE queue_jobs.c)

function(wrap suite)
  list(TRANSFORM ARGN PREPEND LINKER:--wrap=)
  target_link_options(${suite} PRIVATE ${ARGN})
endfunction()

wrap(faults_command malloc calloc realloc posix_memalign strdup _Z10malloc_lasm)
wrap(faults_memory malloc calloc realloc posix_memalign free)
wrap(faults_opencl bg_context_choose bg_opencl_has_gpu clCreateProgramWithBinary
     clBuildProgram clCreateBuffer clCreateCommandQueue clCreateContext
     clCreateKernel clCreateProgramWithSource clEnqueueMapBuffer clEnqueueNDRangeKernel
     clEnqueueReadBuffer clEnqueueUnmapMemObject clEnqueueWriteBuffer clFinish clGetDeviceIDs
     clGetDeviceInfo clGetKernelWorkGroupInfo clGetPlatformIDs clGetPlatformInfo clSetKernelArg
     clReleaseCommandQueue clReleaseContext clReleaseKernel clReleaseMemObject clReleaseProgram
     clEnqueueCopyBuffer clGetCommandQueueInfo clGetMemObjectInfo clRetainCommandQueue
     clRetainContext bg_context_note_fallback)
wrap(faults_selftest clCreateKernel clEnqueueNDRangeKernel)
wrap(faults_starting bg_opencl_may_have_gpu clCreateProgramWithSource clGetDeviceInfo
     clGetPlatformIDs)

set_tests_properties(faults_command faults_memory faults_opencl faults_starting
                     PROPERTIES LABELS slow)
set_tests_properties(faults_selftest PROPERTIES LABELS "device;slow")
