/* The one launcher. Include it before a .cl file, whose kernels it then runs on either back end. */
#ifndef BG_JOBS_LAUNCH_H
#define BG_JOBS_LAUNCH_H

#include "library/core/parallel.h"
#include "library/core/processor.h"
#include "library/jobs/buffer.h"
#include "library/opencl/kernels.h"

enum { BG_MAX_KERNEL_BUFFERS = 12 };

typedef struct bg_kernel {
    const char *name;
    size_t job_size;
    bg_range_task run_in_c; /* takes a bg_c_call; NULL for a kernel of the GPU shape alone */
    uint32_t group_size;    /* the most that share an item in the GPU shape; 0 for an item kernel */
} bg_kernel;

typedef struct bg_c_call {
    record_layout layout;
    const void *job;
    uint64_t first;
    void *buffers[BG_MAX_KERNEL_BUFFERS];
} bg_c_call;

/* A kernel of the job's program and layout, which are built on first use. */
const bg_opencl_kernel *bg_find_kernel(bg_job *job, const char *name);

/* Runs `items` items, or groups, of about `cost` operations each. The cost sets how the launch is
 * sliced to stay clear of a display watchdog, and whether threads are worth starting. */
void bg_launch(bg_job *job, const bg_kernel *kernel, uint64_t items, double cost,
               const void *kernel_job, bg_buffer *const *buffers, uint32_t buffer_count);

/* The compiler checks the type of the kernel's job and the number of its buffers. */
#define BG_LAUNCH(job, name, items, cost, kernel_job, ...)                                        \
    do {                                                                                          \
        const name##_job_type launch_job = (kernel_job);                                          \
        bg_buffer *const launch_buffers[] = {__VA_ARGS__};                                        \
        _Static_assert(sizeof launch_buffers == name##_buffers * sizeof(void *), #name);          \
        bg_launch(job, &name##_kernel, items, cost, &launch_job, launch_buffers, name##_buffers); \
    } while (0)

#define DESCRIBE_KERNEL(name, job_type, buffers, run_in_c, group_size) \
    typedef job_type name##_job_type;                                  \
    enum { name##_buffers = (buffers) };                               \
    static const bg_kernel name##_kernel = {"run_" #name, sizeof(job_type), run_in_c, group_size};

#define GROUP_KERNEL(name, job_type, room_type, group_size, buffers) \
    DESCRIBE_KERNEL(name, job_type, buffers, NULL, group_size)

/* An item kernel that only the GPU shape has. */
#define GPU_KERNEL(name, job_type, buffers) DESCRIBE_KERNEL(name, job_type, buffers, NULL, 0)

#define BUFFER_ARGUMENT(index) call.buffers[index]

/* A file whose kernels are often weighted sets this, and gets unrolled copies for that too. */
#ifndef UNROLL_WEIGHTED
#define UNROLL_WEIGHTED 0
#endif

static inline bool bg_is_unrolled(record_layout layout) {
    return layout.dimensions / 2 == 1 && layout.weighted <= UNROLL_WEIGHTED;
}

/* Calls `items` with a layout that is unrolled as a constant. */
#define CALL_UNROLLED(items, call, first, end)                                      \
    if (UNROLL_WEIGHTED && (call).layout.weighted && (call).layout.dimensions == 3) \
        items((record_layout){3, 1}, call, first, end);                             \
    else if (UNROLL_WEIGHTED && (call).layout.weighted)                             \
        items((record_layout){2, 1}, call, first, end);                             \
    else if ((call).layout.dimensions == 3)                                         \
        items((record_layout){3, 0}, call, first, end);                             \
    else                                                                            \
        items((record_layout){2, 0}, call, first, end)

/* The C back end has a general copy of each kernel, and unrolled ones for 2 and 3 dimensions.
 *
 * A file whose kernels use shorts.h defines WIDEST_VECTORS. They must be in vector_kernels.c too,
 * which the build compiles with BG_VECTOR_COPY set to each kind of vectors. */
#define VECTOR_COPY(name, kind) bg_##name##_##kind
#define OWN_VECTOR_COPY(name, kind) VECTOR_COPY(name, kind)

#if defined(BG_VECTOR_COPY)
#define C_COPIES(name, job_type, buffers, group_size)                                          \
    void OWN_VECTOR_COPY(name, BG_VECTOR_COPY)(bg_c_call call, uint64_t first, uint64_t end) { \
        if (bg_is_unrolled(call.layout)) {                                                     \
            CALL_UNROLLED(name##_items, call, first, end);                                     \
        } else {                                                                               \
            name##_items(call.layout, call, first, end);                                       \
        }                                                                                      \
    }
#elif defined(WIDEST_VECTORS) && defined(BG_HAS_VECTOR_COPIES)
#define C_COPIES(name, job_type, buffers, group_size)                             \
    void VECTOR_COPY(name, avx2)(bg_c_call call, uint64_t first, uint64_t end);   \
    void VECTOR_COPY(name, avx512)(bg_c_call call, uint64_t first, uint64_t end); \
    static void name##_in_c(void *shared, uint64_t first, uint64_t end) {         \
        const bg_c_call *call = shared;                                           \
        if (BG_ON_WIDEST_PROCESSOR)                                               \
            VECTOR_COPY(name, avx512)(*call, first, end);                         \
        else if (BG_ON_WIDE_PROCESSOR)                                            \
            VECTOR_COPY(name, avx2)(*call, first, end);                           \
        else                                                                      \
            name##_items(call->layout, *call, first, end);                        \
    }                                                                             \
    DESCRIBE_KERNEL(name, job_type, buffers, name##_in_c, group_size)
#else
#define C_COPIES(name, job_type, buffers, group_size)                                             \
    BG_WIDE_PROCESSOR static void name##_unrolled(bg_c_call call, uint64_t first, uint64_t end) { \
        CALL_UNROLLED(name##_items, call, first, end);                                            \
    }                                                                                             \
    static void name##_in_c(void *shared, uint64_t first, uint64_t end) {                         \
        const bg_c_call *call = shared;                                                           \
        if (bg_is_unrolled(call->layout) && BG_ON_WIDE_PROCESSOR)                                 \
            name##_unrolled(*call, first, end);                                                   \
        else                                                                                      \
            name##_items(call->layout, *call, first, end);                                        \
    }                                                                                             \
    DESCRIBE_KERNEL(name, job_type, buffers, name##_in_c, group_size)
#endif

#define C_KERNEL(name, job_type, buffers, group_size, ...)                                         \
    INLINE void name##_items(record_layout layout, bg_c_call call, uint64_t first, uint64_t end) { \
        if (layout.dimensions < 1 || layout.dimensions > BG_MAX_DIMENSIONS || layout.weighted > 1) \
            __builtin_unreachable();                                                               \
        const job_type job = *(const job_type *)call.job;                                          \
        for (uint64_t item = call.first + first; item < call.first + end; item++) {                \
            __VA_ARGS__;                                                                           \
        }                                                                                          \
    }                                                                                              \
    C_COPIES(name, job_type, buffers, group_size)

#define ITEM_KERNEL(name, job_type, buffers) \
    C_KERNEL(name, job_type, buffers, 0,     \
             name((u32)item, layout, job, REPEAT_##buffers(BUFFER_ARGUMENT)))

#define CREW_KERNEL(name, job_type, room_type, buffers)         \
    C_KERNEL(name, job_type, buffers, MAX_CREW, room_type room; \
             name((u32)item, layout, job, &room, REPEAT_##buffers(BUFFER_ARGUMENT)))

#endif
