/* The steps that colour a member's strata. */
#ifndef BG_SAMPLE_STRATA_COLOURING_H
#define BG_SAMPLE_STRATA_COLOURING_H

#include "library/buckets/buckets.h"
#include "library/jobs/team.h"

#include "kernels/methods/sample/strata/strata.h"

/* After linking, the groups count from the member's first, and go on with the ghosts: those of
 * other members that are near its own, and the images of any beyond the faces of a periodic box. */
typedef struct bg_strata {
    bg_buckets buckets;
    strata_job shape;
    uint32_t sweeps;
    bool holds_all_rows; /* so that its buffers grow with those */
    uint64_t groups, ghosts;
    const uint64_t *group_firsts; /* of each member */
    bg_buffer *slots, *summaries; /* by group */
    bg_buffer *near, *links;
    uint16_t *near_images, *ghost_images; /* in a periodic box; see images.h */
    bg_requests ghost_requests;
} bg_strata;

static inline bool bg_has_ghosts(const bg_job *job) {
    return bg_team_size(job) > 1 || job->periods[0];
}

static inline size_t bg_stratum_size(const bg_job *job, const bg_strata *all) {
    return all->shape.lanes * bg_record_size(job);
}

static inline size_t bg_summary_size(const bg_job *job) {
    return summary_words(job->layout) * sizeof(u32);
}

/* Whether the device has room to link and sweep, if that took `times` as much. */
bool bg_strata_fit(const bg_job *job, const bg_strata *all, uint32_t times);

/* Makes `slots` and `summaries` from the buckets, with random colours. */
void bg_summarise_strata(bg_job *job, bg_strata *all);

/* Finds each stratum's neighbours. From here on, all the strata's buffers are on the side that the
 * job is left on. */
void bg_link_strata(bg_job *job, bg_strata *all);

void bg_sweep_strata(bg_job *job, const bg_strata *all);

#endif
