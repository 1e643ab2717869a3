/* Prefix sums and maxima over a work-group. Only the GPU shape has them. */
#ifndef BG_KERNELS_CORE_CREW_SUMS_H
#define BG_KERNELS_CORE_CREW_SUMS_H

#include "kernels/core/crew.h"

#if GPU_SHAPE
enum { SCAN_RUN = 16, MOST_SCANNED = SCAN_RUN * SCAN_RUN };

typedef struct scan_room {
    u32 sums[MOST_SCANNED], run_sums[SCAN_RUN];
} scan_room;

INLINE u32 sum_before(SHARED const u32 *values, u32 count) {
    u32 sum = 0;
    UNROLL
    for (u32 index = 0; index < SCAN_RUN; index++)
        sum += values[MIN(index, count)] * (index < count);
    return sum;
}

/* Each of `starts`, which may be `values`, becomes `first` plus the values before it. */
INLINE void crew_scan(SHARED scan_room *room, SHARED const u32 *values, u32 count, u32 first,
                      SHARED u32 *starts) {
    EACH_IN_CREW (index, 0, count) {
        u32 sum = sum_before(values + index - index % SCAN_RUN, index % SCAN_RUN);
        room->sums[index] = sum;
        if (index % SCAN_RUN == SCAN_RUN - 1 || index == count - 1)
            room->run_sums[index / SCAN_RUN] = sum + values[index];
    }
    CREW_WAIT();
    EACH_IN_CREW (index, 0, count)
        starts[index] = first + sum_before(room->run_sums, index / SCAN_RUN) + room->sums[index];
    CREW_WAIT();
}

/* `values` has room for the whole crew, which must wait before it uses them again. */
INLINE u64 crew_max(SHARED u64 *values, u64 own) {
    u32 left = CREW_SIZE;
    values[CREW_PLACE] = own;
    CREW_WAIT();
    for (; left > SCAN_RUN; left /= SCAN_RUN) {
        EACH_IN_CREW (place, 0, left / SCAN_RUN) {
            UNROLL
            for (u32 index = 1; index < SCAN_RUN; index++)
                own = max(own, values[place + index * (left / SCAN_RUN)]);
            values[place] = own;
        }
        CREW_WAIT();
    }
    for (u32 index = 0; index < left; index++)
        own = max(own, values[index]);
    return own;
}
#endif

#endif
