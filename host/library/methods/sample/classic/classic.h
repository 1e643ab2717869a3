/* Algorithm 1 of the supplement to Rapp, Peters and Dachsbacher, "Void-and-Cluster Sampling of
 * Large Scattered Data and Trajectories". docs/classic.md gives its arithmetic. */
#ifndef BG_SAMPLE_CLASSIC_CLASSIC_H
#define BG_SAMPLE_CLASSIC_CLASSIC_H

#include "library/spatial/cloud.h"

enum { BG_DEFAULT_BATCH = 256, BG_MAX_BATCH = 4096 };

typedef struct bg_classic {
    const double *chances; /* by row, from 0 to 1; NULL for equal ones */
    uint32_t count;        /* samples in the end */
    uint32_t given;        /* samples at the start, whose rows come first in `rows` */
    uint32_t pinned;       /* of those, the first that swaps leave alone */
    uint64_t swaps;        /* at most */
    /* Judge a cluster by the other samples alone. As published, a sample's own term counts too; it
     * is largest at the border, where the swaps then soon end on a sample that is in no cluster. */
    bool others_only;
    uint32_t batch;
    double radius; /* h, in steps of the frame */
} bg_classic;

/* Swaps among the given samples, and then fills voids. `rows` gets all samples in order of rank. */
void bg_classic_run(bg_job *job, const bg_framed *source, const bg_classic *plan, uint64_t *rows);

typedef struct bg_reach {
    double radius; /* the h at which a typical point has a useful number of samples within reach */
    double dimension; /* the data's own at that scale: 1 on a curve; zero if it cannot be told */
} bg_reach;

bg_reach bg_classic_estimate_reach(bg_job *job, const bg_framed *source, const double *chances,
                                   uint32_t count);

/* The h for filling voids from nothing. In few dimensions it is smaller, or samples come in pairs.
 */
double bg_classic_radius(bg_reach reach);

#endif
