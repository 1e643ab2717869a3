/* A caller's rows, sorted into groups. */
#ifndef BG_SPATIAL_GROUPS_H
#define BG_SPATIAL_GROUPS_H

#include "library/jobs/foreign.h"

typedef struct bg_group {
    uint64_t size;        /* over a team's members */
    uint64_t before, own; /* its rows that earlier members have, and that this one has */
    uint64_t first;       /* of the latter, among the sorted rows */
    double mass;
    uint64_t kept;         /* the least count */
    uint64_t place, count; /* among the samples */
    uint64_t chosen;       /* at most `count` */
    double chance;         /* of having any */
} bg_group;

/* What is to be sorted. */
typedef struct bg_labelled {
    bg_input input; /* checked */
    const bg_groups *groups;
    const double *values;   /* by row; may be NULL */
    bool values_are_masses; /* a row of none is then left out, unless it is kept */
    const uint64_t *keep;
    uint64_t keep_count;
} bg_labelled;

typedef struct bg_grouping {
    bg_groups given;
    bg_group *groups;
    uint64_t first_row;                   /* the member's, among everyone's */
    uint64_t row_count, skipped, samples; /* everyone's */

    /* The member's rows that can be chosen, group by group and rising. */
    bg_pager *pager;
    uint64_t *rows, own_count;
    bg_input input; /* their points, packed; or the caller's buffer, if they stay on the device */
    double *values;

    /* The kept rows, group by group: each one's place in the caller's list, and in its group. */
    uint64_t *kept_places, *kept_ranks;
} bg_grouping;

/* Points on a device stay there if `stays`; the job's program must then hold resident.cl. `out`
 * is zero at first, outlives the job, and is to be freed whether or not that succeeds. */
void bg_grouping_open(bg_job *job, const bg_labelled *rows, bool stays, bg_grouping *out);
void bg_grouping_free(bg_grouping *self);

/* The member's points of one group. */
bg_input bg_group_input(const bg_grouping *self, const bg_group *group);

#endif
