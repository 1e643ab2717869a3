/* A crew is whoever works on one item of a crew kernel: a work-group of up to MAX_CREW on a GPU,
 * and a single thread on a CPU. So one text serves both.
 *
 * Such a kernel is `name(item, layout, job, room, buffers...)`, followed by CREW_KERNEL. `room`
 * points to an uninitialised struct that the crew shares. The whole crew must reach each wait. */
#ifndef BG_KERNELS_CORE_CREW_H
#define BG_KERNELS_CORE_CREW_H

#include "kernels/core/prelude.h"

#if GPU_SHAPE
#define SHARED __local
#define CREW_PLACE ((u32)get_local_id(0))
#define CREW_SIZE ((u32)get_local_size(0))
#define CREW_WAIT() barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE)
#define CREW_NEXT(address) atomic_inc(address)
#else
#define SHARED
#define CREW_PLACE 0U
#define CREW_SIZE 1U
#define CREW_WAIT() ((void)0)
#define CREW_NEXT(address) ((*(address))++)
#endif

#ifdef __ENDIAN_LITTLE__
#define LOW_HALF 0
#else
#define LOW_HALF 1
#endif

/* The sum is whole once the crew has waited. A GPU may lack 64-bit atomics, and carries by hand. */
INLINE void crew_add(SHARED u64 *sum, u64 term) {
#if GPU_SHAPE
    SHARED u32 *halves = (SHARED u32 *)sum;
    u32 high = (u32)((atomic_add(halves + LOW_HALF, (u32)term) + term) >> 32);
    if (high)
        atomic_add(halves + 1 - LOW_HALF, high);
#else
    *sum += term;
#endif
}

#define CREW_LEADS (CREW_PLACE == 0)

/* Shares the range [first, end) among the crew, neighbours reading neighbours. */
#if GPU_SHAPE
#define EACH_IN_CREW(index, first, end) \
    for (u32 index = (first) + CREW_PLACE; (index) < (end); (index) += CREW_SIZE)
#else
#define EACH_IN_CREW(index, first, end) for (size_t index = (first); (index) < (end); (index)++)
#endif

#endif
