/* A vector of 16-bit integers with the usual operators: one lane on a GPU, whose work-items are its
 * lanes, and a register's worth on a CPU. The width changes no result.
 *
 * In C it is as wide as the compiler's flags allow; see WIDEST_VECTORS in
 * host/library/jobs/launch.h. */
#ifndef BG_KERNELS_CORE_SHORTS_H
#define BG_KERNELS_CORE_SHORTS_H

#include "kernels/core/crew.h"

/* Oclgrind takes parts of vectors for uninitialised. */
#if GPU_SHAPE || defined(OCLGRIND)
#define ONE_SHORT 1
#else
#define ONE_SHORT 0
#endif

#if ONE_SHORT
enum { SHORTS = 1 };
typedef u16 shorts;
typedef shorts loose_shorts;
#elif defined(__OPENCL_VERSION__)
enum { SHORTS = 16 };
typedef ushort16 shorts;
typedef shorts __attribute__((aligned(2), may_alias)) loose_shorts;
#else
#if defined(__AVX512BW__)
enum { SHORTS = 32 };
#define X86(operation, ...) _mm512_##operation(__VA_ARGS__)
#define X86_VECTOR __m512i
#elif defined(__AVX2__)
enum { SHORTS = 16 };
#define X86(operation, ...) _mm256_##operation(__VA_ARGS__)
#define X86_VECTOR __m256i
#elif defined(__SSE2__)
enum { SHORTS = 8 };
#define X86(operation, ...) _mm_##operation(__VA_ARGS__)
#define X86_VECTOR __m128i
#else
enum { SHORTS = 8 };
#endif
typedef u16 shorts __attribute__((vector_size(2 * SHORTS)));
typedef shorts __attribute__((aligned(2), may_alias)) loose_shorts;
#endif

/* The vector at any address. */
#define SHORTS_AT(address) (*(SHARED loose_shorts *)(address))

/* Each back end has these:
 *
 *   all_shorts           one value in every lane
 *   repeat_each          each of some values `times` times, which is a power of two from 4
 *   upper_square         the upper 16 bits of the square of each lane, in two's complement
 *   excess_over          the difference, where that is positive
 *   larger               of two lanes below 2^15
 *   where_below          all ones in each lane where the first of such two is less, and otherwise 0
 *   bits_of_lanes        a bit for each lane of such a vector
 *   sum_of_lanes         for lanes below 256
 *   store_offsets        `count` offsets from a centre, scaled and clamped to FARTHEST; the count
 * is 1 on a GPU and otherwise a power of two from 4, and they repeat to fill a vector
 */
enum { FARTHEST = 16383 };

INLINE u16 scaled_offset(u32 coordinate, u32 centre, float scale) {
    float offset = MIN((float)(i32)(coordinate - centre) * scale, (float)FARTHEST);
    return (u16)(i32)MAX(offset, (float)-FARTHEST);
}

#if ONE_SHORT
#include "kernels/core/shorts_single.h"
#elif defined(__OPENCL_VERSION__)
#include "kernels/core/shorts_opencl.h"
#elif defined(X86)
#include "kernels/core/shorts_x86.h"
#elif defined(__aarch64__)
#include "kernels/core/shorts_neon.h"
#else
#include "kernels/core/shorts_plain.h"
#endif

#endif
