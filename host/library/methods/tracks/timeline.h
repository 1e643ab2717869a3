/* The rows of a set of tracks, arranged by time step. */
#ifndef BG_TRACKS_TIMELINE_H
#define BG_TRACKS_TIMELINE_H

#include "library/jobs/buffer.h"

typedef struct bg_fix {
    uint32_t row;
    uint32_t track; /* numbered in order of id */
} bg_fix;

typedef struct bg_timeline {
    uint32_t fix_count, track_count, step_count;
    bg_fix *fixes;        /* by step, then track */
    uint32_t *starts;     /* of each step's fixes, and their end */
    uint32_t *last_steps; /* by track */
} bg_timeline;

/* Leaves out rows whose time or coordinates are not finite. With a positive `step`, times are
 * binned from the earliest on; otherwise each distinct time is a step. Empty bins are no steps. */
bg_timeline bg_timeline_build(bg_job *job, const bg_points *points, const uint64_t *ids,
                              const double *times, double step);

#endif
