/* Which node is farthest from all samples: a max-heap, with back pointers, over runs of nodes. A
 * front lowers whole neighbourhoods, so each run moves once where each of its nodes would. */
#ifndef BG_FARTHEST_MARCHING_PEAKS_H
#define BG_FARTHEST_MARCHING_PEAKS_H

#include "library/jobs/buffer.h"
#include "library/methods/farthest/marching/arrival.h"

enum { BG_RUN_NODES = 16 };

typedef struct bg_peak {
    u64 priority; /* a time above a tag, which stands for the node and breaks ties at random */
    u32 run;
} bg_peak;

typedef struct bg_peaks {
    const bg_arrival *arrivals; /* in whole runs */
    u64 tag_stream;
    u32 runs, stale_count;
    bg_peak *heap;
    u32 *places; /* of each run in the heap */
    u32 *tops;   /* each run's node with the highest priority */
    u32 *stale;  /* the runs whose top has been lowered */
} bg_peaks;

void bg_peaks_open(bg_job *job, const bg_arrival *arrivals, u32 runs, uint64_t seed,
                   bg_peaks *peaks);

static inline void bg_peaks_lowered(bg_peaks *peaks, u32 node) {
    if (peaks->tops[node / BG_RUN_NODES] != node)
        return;
    peaks->tops[node / BG_RUN_NODES] = BG_NO_NODE;
    peaks->stale[peaks->stale_count++] = node / BG_RUN_NODES;
}

/* Catches up with what was lowered, and returns the farthest node. */
u32 bg_peaks_top(bg_peaks *peaks);

#endif
