/* How groups share a number of samples, and take turns among them. */
#ifndef BG_SPATIAL_QUOTAS_H
#define BG_SPATIAL_QUOTAS_H

#include "library/spatial/groups.h"

/* Sets each group's count, place and chance, and `samples`. With no count, and no amounts, each
 * group gets all its rows. */
bg_status bg_grouping_share(bg_grouping *self, uint64_t count, uint64_t seed, bg_error *error);

/* Where a group's `rank`-th sample goes when all groups are merged, so that every prefix has them
 * in proportion. */
uint64_t bg_group_turn(const bg_grouping *self, const bg_group *group, uint64_t rank,
                       uint64_t seed);

#endif
