/* A vector of floats with the usual operators: one lane on a GPU, whose work-items are its lanes,
 * and a register's worth on a CPU. Lanes never mix, so the width does not change any result. */
#ifndef BG_KERNELS_LANES_H
#define BG_KERNELS_LANES_H

#include "prelude.h"

#if GPU_SHAPE
enum { LANES = 1 };
typedef float lanes;
#elif defined(__OPENCL_VERSION__)
enum { LANES = 16 };
typedef float16 lanes;
#else
enum { LANES = 8 };
typedef float lanes __attribute__((vector_size(LANES * sizeof(float))));
typedef i32 lane_bits __attribute__((vector_size(LANES * sizeof(i32))));
#endif

/* POSITIVE_PART is zero where a lane is negative. LOAD_LANES and STORE_LANES move a whole vector,
 * or four lanes if `count` is 4. Macros, since how wide vectors are passed varies by processor. */
#if GPU_SHAPE
#define LOAD_LANES(value, address, count) ((value) = *(address))
#define STORE_LANES(value, address, count) (*(address) = (value))
#elif defined(__OPENCL_VERSION__)
#define LOAD_LANES(value, address, count) \
    ((value) = (count) == 4 ? four_lanes(address) : *(GLOBAL const lanes *)(address))
#define STORE_LANES(value, address, count)                              \
    ((count) == 4 ? (void)(*(GLOBAL float4 *)(address) = (value).s0123) \
                  : (void)(*(GLOBAL lanes *)(address) = (value)))

/* Lane by lane, because a widening shuffle crashes Oclgrind. */
INLINE lanes four_lanes(GLOBAL const float *values) {
    lanes loaded = 0.0F;
    loaded.s0 = values[0];
    loaded.s1 = values[1];
    loaded.s2 = values[2];
    loaded.s3 = values[3];
    return loaded;
}
#else
#define LOAD_LANES(value, address, count) \
    ((value) = (lanes){0}, memcpy(&(value), address, MIN(count, LANES) * sizeof(float)))
#define STORE_LANES(value, address, count) \
    memcpy(address, &(value), MIN(count, LANES) * sizeof(float))
#endif

#ifdef __OPENCL_VERSION__
#define POSITIVE_PART(value) ((value) > 0.0F ? (value) : (lanes)0.0F)
#define ALL_LANES(value) ((lanes)(value))
#else
#define POSITIVE_PART(value) ((lanes)((lane_bits)(value) & ~((lane_bits)(value) >> 31)))
#define ALL_LANES(value) ((lanes){0} + (value))
#endif

#endif
