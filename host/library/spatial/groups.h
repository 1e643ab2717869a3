/* A caller's rows, sorted into groups that share a number of samples. */
#ifndef BG_SPATIAL_GROUPS_H
#define BG_SPATIAL_GROUPS_H

#include "library/core/points.h"

typedef struct bg_group {
    uint64_t first, size; /* among the sorted rows */
    double mass;
    uint64_t kept;         /* the least count */
    uint64_t place, count; /* among the samples */
    uint64_t chosen;       /* at most `count` */
    double chance;         /* of having any */
} bg_group;

typedef struct bg_grouping {
    bg_group *groups;
    uint32_t count;
    bool each;
    uint64_t *rows; /* group by group, rising; only those that can be chosen */
    uint64_t row_count, skipped, samples;
} bg_grouping;

/* Sorts the usable rows of checked points. If there is an `importance`, it is their mass, and one
 * of none is left out unless it is kept. The caller frees `out` whether or not this succeeds. */
bg_status bg_grouping_open(const bg_points *points, const bg_groups *groups,
                           const double *importance, const uint64_t *keep, uint64_t keep_count,
                           bg_grouping *out, bg_error *error);
void bg_grouping_free(bg_grouping *self);

/* Sets each group's count, place and chance, and `samples`. */
bg_status bg_grouping_share(bg_grouping *self, uint64_t count, uint64_t seed, bg_error *error);

/* Copies the group's points to `room`, packed and in their own type. */
bg_points bg_group_points(const bg_grouping *self, const bg_group *group, const bg_points *points,
                          uint32_t threads, void *room);

/* Where a group's `rank`-th sample goes when all groups are merged, so that every prefix has them
 * in proportion. */
uint64_t bg_group_turn(const bg_grouping *self, const bg_group *group, uint64_t rank,
                       uint64_t seed);

#endif
