/* What lets a kernel compile both as OpenCL C 1.2 and as C11.
 *
 * An item kernel is a function `name(item, layout, job, buffers...)` followed by ITEM_KERNEL. Items
 * of one launch run in any order and at once. For crew kernels, whose item is a work-group's on a
 * GPU and one thread's on a CPU, see crew.h.
 *
 * Only the GPU shape has the other two kinds, whose functions stand under `#if GPU_SHAPE`: a
 * GPU_KERNEL is an item kernel, and a GROUP_KERNEL is a crew kernel that names its largest crew. */
#ifndef BG_KERNELS_CORE_PRELUDE_H
#define BG_KERNELS_CORE_PRELUDE_H

#ifdef OCLGRIND /* cannot run what LLVM leaves behind when it inlines */
#define INLINE static
#else
#define INLINE static inline __attribute__((always_inline))
#endif

#ifdef __OPENCL_VERSION__
#pragma OPENCL FP_CONTRACT OFF
typedef uchar u8;
typedef ushort u16;
typedef short i16;
typedef uint u32;
typedef int i32;
typedef ulong u64;
typedef long i64;
#define GLOBAL __global
#define MAX_AXES DIMENSIONS
#define UNROLL _Pragma("unroll") /* PoCL unrolls nothing unasked */
#define UNROLL_4 _Pragma("unroll 4")
#define UNROLL_16 _Pragma("unroll 16")
#define float_bits as_uint
#define float_from_bits as_float
#define leading_zeros clz
#define ATOMIC_ADD atomic_add
#define ATOMIC_OR atomic_or
#define ATOMIC_MAX atomic_max
#define ATOMIC_EXCHANGE atomic_xchg
#define count_ones(value) ((u32)popcount(value))
#else
#include <bluegrain.h>
#include <stdbool.h>
#include <string.h>
typedef uint8_t u8;
typedef uint16_t u16;
typedef int16_t i16;
typedef uint32_t u32;
typedef int32_t i32;
typedef uint64_t u64;
typedef int64_t i64;
#define GLOBAL
#define MAX_AXES BG_MAX_DIMENSIONS
#define UNROLL
#define UNROLL_4 _Pragma("GCC unroll 4")
#define UNROLL_16 _Pragma("GCC unroll 16")
#define GPU_SHAPE 0
#define count_ones(value) ((u32)__builtin_popcountll(value))
#define ATOMIC_EXCHANGE(address, value) __atomic_exchange_n(address, value, __ATOMIC_RELAXED)
#define ATOMIC_ADD(address, value) __atomic_fetch_add(address, value, __ATOMIC_RELAXED)
#define ATOMIC_OR(address, value) __atomic_fetch_or(address, value, __ATOMIC_RELAXED)
#define ATOMIC_MAX raise_atomically

INLINE void raise_atomically(u32 *address, u32 value) { /* NOLINT: the built-in writes to it */
    u32 seen = __atomic_load_n(address, __ATOMIC_RELAXED);
    while (seen < value && !__atomic_compare_exchange_n(address, &seen, value, true,
                                                        __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        continue;
}

INLINE u32 float_bits(float value) {
    u32 bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

INLINE float float_from_bits(u32 bits) {
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

INLINE u32 leading_zeros(u32 value) {
    return value ? (u32)__builtin_clz(value) : 32;
}
#endif

/* For loops over records, which compilers would turn into slow gathers. */
#ifdef __clang__
#define SCALAR_LOOP _Pragma("clang loop vectorize(disable)")
#else
#define SCALAR_LOOP
#endif

/* For a loop over a record's words that is to become one vector, which GCC misses if it unrolls. */
#ifdef __clang__
#define WHOLE_RECORD
#else
#define WHOLE_RECORD _Pragma("GCC unroll 1")
#endif

#if !GPU_SHAPE && (defined(__x86_64__) || defined(__aarch64__))
#define HAS_CPU_BUILTINS 1
#define PREFETCH(address) \
    __builtin_prefetch((const void *)(size_t)(address)) /* NOLINT: leaves an address space */
#else
#define HAS_CPU_BUILTINS 0
#define PREFETCH(address) ((void)(address))
#endif

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

/* A point is a record of 32-bit words: its coordinates, its tag, and if `weighted` its mass.
 * Kernels see the layout as a constant, so loops over the axes unroll. */
typedef struct record_layout {
    u32 dimensions;
    u32 weighted;
} record_layout;

#define MAX_RECORD_WORDS MAX(4, MAX_AXES + 2)

/* A GPU's compiler may unroll a loop before it knows the layout, and then keeps arrays in memory.
 */
#if GPU_SHAPE
#define LAYOUT_AXES DIMENSIONS
#define LAYOUT_WORDS MAX(4, DIMENSIONS + 1 + WEIGHTED)
#else
#define LAYOUT_AXES layout.dimensions
#define LAYOUT_WORDS record_words(layout)
#endif

#define EACH_AXIS(axis) \
    UNROLL              \
    for (u32 axis = 0; (axis) < LAYOUT_AXES; (axis)++)
#define EACH_WORD(word) \
    UNROLL              \
    for (u32 word = 0; (word) < LAYOUT_WORDS; (word)++)

/* At least four, so that a record of the usual layouts moves as one vector. */
INLINE u32 record_words(record_layout layout) {
    return MAX(4, layout.dimensions + 1 + layout.weighted);
}

enum { MAX_GROUP_SIZE = 1024, USUAL_GROUP = 256, MAX_CREW = 64 };

#define REPEAT_1(each) each(0)
#define REPEAT_2(each) REPEAT_1(each), each(1)
#define REPEAT_3(each) REPEAT_2(each), each(2)
#define REPEAT_4(each) REPEAT_3(each), each(3)
#define REPEAT_5(each) REPEAT_4(each), each(4)
#define REPEAT_6(each) REPEAT_5(each), each(5)
#define REPEAT_7(each) REPEAT_6(each), each(6)
#define REPEAT_8(each) REPEAT_7(each), each(7)
#define REPEAT_9(each) REPEAT_8(each), each(8)
#define REPEAT_10(each) REPEAT_9(each), each(9)
#define REPEAT_11(each) REPEAT_10(each), each(10)
#define REPEAT_12(each) REPEAT_11(each), each(11)

#ifdef __OPENCL_VERSION__
#define BUFFER_PARAMETER(index) __global u32 *buffer##index
#define BUFFER_ARGUMENT(index) (__global void *)buffer##index

/* llvmpipe gives a work-item about 65,000 loop iterations in all, and after those ends each loop at
 * its first. A last loop of two notices that, and the launcher then fails the job. */
#if GUARD_LOOPS
#define GUARD_PARAMETER , __global u32 *cut_off
/* It also runs the spare vector lanes of a small group, which would use the iterations up. */
#define OWN_SPAN (get_local_id(0) < get_local_size(0) ? span : 0)
#define CHECK_LOOPS()     \
    u32 laps = 0;         \
    while (laps <= span)  \
        laps++;           \
    if (laps != span + 1) \
    *cut_off = 1
#else
#define GUARD_PARAMETER
#define OWN_SPAN span
#define CHECK_LOOPS()
#endif

/* A work-item takes `span` consecutive items of [first, end). */
#define ITEM_KERNEL(name, job_type, buffers)                                       \
    __kernel void run_##name(u32 first, u32 end, u32 span, job_type job,           \
                             REPEAT_##buffers(BUFFER_PARAMETER) GUARD_PARAMETER) { \
        record_layout layout = {DIMENSIONS, WEIGHTED};                             \
        u64 start = first + (u64)get_global_id(0) * span;                          \
        for (u64 item = start; item < MIN(start + OWN_SPAN, end); item++)          \
            name((u32)item, layout, job, REPEAT_##buffers(BUFFER_ARGUMENT));       \
        CHECK_LOOPS();                                                             \
    }

#if GPU_SHAPE
#define GPU_KERNEL ITEM_KERNEL
#define GROUP_KERNEL(name, job_type, room_type, group_size, buffers) \
    CREW_KERNEL(name, job_type, room_type, buffers)
#define CREW_KERNEL(name, job_type, room_type, buffers)                                            \
    __kernel void run_##name(u32 first, u32 end, u32 span, job_type job,                           \
                             REPEAT_##buffers(BUFFER_PARAMETER) GUARD_PARAMETER) {                 \
        __local room_type room;                                                                    \
        record_layout layout = {DIMENSIONS, WEIGHTED};                                             \
        name(first + (u32)get_group_id(0), layout, job, &room, REPEAT_##buffers(BUFFER_ARGUMENT)); \
        barrier(CLK_LOCAL_MEM_FENCE); /* or PoCL 3.1 aborts on groups of one */                    \
        CHECK_LOOPS();                                                                             \
    }
#else
#define GPU_KERNEL(name, job_type, buffers)
#define GROUP_KERNEL(name, job_type, room_type, group_size, buffers)
#define CREW_KERNEL(name, job_type, room_type, buffers)                             \
    __kernel void run_##name(u32 first, u32 end, u32 span, job_type job,            \
                             REPEAT_##buffers(BUFFER_PARAMETER) GUARD_PARAMETER) {  \
        room_type room;                                                             \
        record_layout layout = {DIMENSIONS, WEIGHTED};                              \
        u64 start = first + (u64)get_global_id(0) * span;                           \
        for (u64 item = start; item < MIN(start + span, end); item++)               \
            name((u32)item, layout, job, &room, REPEAT_##buffers(BUFFER_ARGUMENT)); \
    }
#endif
#endif

#endif
