/* The part of OpenCL 1.2 that the library uses, for a build on a machine without OpenCL's headers.
 * A test holds it against those. */
#ifndef BG_OPENCL_FALLBACK_CL_H
#define BG_OPENCL_FALLBACK_CL_H

#include <stddef.h>
#include <stdint.h>

#ifndef CL_CALLBACK
#define CL_CALLBACK
#endif

typedef int32_t cl_int;
typedef uint32_t cl_uint, cl_bool, cl_command_queue_info, cl_device_info, cl_platform_info;
typedef uint64_t cl_ulong, cl_command_queue_properties, cl_device_fp_config, cl_device_type,
    cl_map_flags, cl_mem_flags;
typedef intptr_t cl_context_properties;

/* NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses) */
typedef struct _cl_command_queue *cl_command_queue;
typedef struct _cl_context *cl_context;
typedef struct _cl_device_id *cl_device_id;
typedef struct _cl_event *cl_event;
typedef struct _cl_kernel *cl_kernel;
typedef struct _cl_mem *cl_mem;
typedef struct _cl_platform_id *cl_platform_id;
typedef struct _cl_program *cl_program;

#define CL_BUILD_PROGRAM_FAILURE -11
#define CL_DEVICE_AVAILABLE 0x1027
#define CL_DEVICE_COMPILER_AVAILABLE 0x1028
#define CL_DEVICE_ENDIAN_LITTLE 0x1026
#define CL_DEVICE_EXTENSIONS 0x1030
#define CL_DEVICE_GLOBAL_MEM_SIZE 0x101F
#define CL_DEVICE_HOST_UNIFIED_MEMORY 0x1035
#define CL_DEVICE_MAX_COMPUTE_UNITS 0x1002
#define CL_DEVICE_MAX_MEM_ALLOC_SIZE 0x1010
#define CL_DEVICE_MAX_WORK_ITEM_SIZES 0x1005
#define CL_DEVICE_NAME 0x102B
#define CL_DEVICE_NOT_AVAILABLE -2
#define CL_DEVICE_OPENCL_C_VERSION 0x103D
#define CL_DEVICE_PLATFORM 0x1031
#define CL_DEVICE_PROFILE 0x102E
#define CL_DEVICE_SINGLE_FP_CONFIG 0x101B
#define CL_DEVICE_TYPE 0x1000
#define CL_DEVICE_TYPE_ALL 0xFFFFFFFF
#define CL_DEVICE_TYPE_CPU (1 << 1)
#define CL_DEVICE_TYPE_GPU (1 << 2)
#define CL_DEVICE_VERSION 0x102F
#define CL_DRIVER_VERSION 0x102D
#define CL_FALSE 0
#define CL_FP_ROUND_TO_NEAREST (1 << 2)
#define CL_INVALID_BUFFER_SIZE -61
#define CL_INVALID_OPERATION -59
#define CL_INVALID_PLATFORM -32
#define CL_KERNEL_WORK_GROUP_SIZE 0x11B0
#define CL_MAP_READ (1 << 0)
#define CL_MAP_WRITE_INVALIDATE_REGION (1 << 2)
#define CL_MEM_CONTEXT 0x1106
#define CL_MEM_COPY_HOST_PTR (1 << 5)
#define CL_MEM_FLAGS 0x1101
#define CL_MEM_HOST_NO_ACCESS (1 << 9)
#define CL_MEM_HOST_WRITE_ONLY (1 << 7)
#define CL_MEM_OBJECT_ALLOCATION_FAILURE -4
#define CL_MEM_READ_WRITE (1 << 0)
#define CL_MEM_SIZE 0x1102
#define CL_MEM_USE_HOST_PTR (1 << 3)
#define CL_MEM_WRITE_ONLY (1 << 1)
#define CL_OUT_OF_HOST_MEMORY -6
#define CL_OUT_OF_RESOURCES -5
#define CL_PLATFORM_NAME 0x0902
#define CL_PLATFORM_VERSION 0x0901
#define CL_PROFILING_COMMAND_END 0x1283
#define CL_PROFILING_COMMAND_START 0x1282
#define CL_PROGRAM_BINARIES 0x1166
#define CL_PROGRAM_BINARY_SIZES 0x1165
#define CL_PROGRAM_BUILD_LOG 0x1183
#define CL_PROGRAM_NUM_DEVICES 0x1162
#define CL_QUEUE_CONTEXT 0x1090
#define CL_QUEUE_DEVICE 0x1091
#define CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE (1 << 0)
#define CL_QUEUE_PROFILING_ENABLE (1 << 1)
#define CL_QUEUE_PROPERTIES 0x1093
#define CL_SUCCESS 0
#define CL_TRUE 1

#define FORWARD(name, parameters, arguments) cl_int name parameters;
#define FORWARD_MAKING(type, name, parameters, arguments) type name parameters;
#include "library/opencl/functions.h"
#undef FORWARD
#undef FORWARD_MAKING
/* NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses) */

#endif
