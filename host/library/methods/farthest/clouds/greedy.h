/* The greedy sequence in a tree whose keys are the squared distances to the samples so far. */
#ifndef BG_FARTHEST_CLOUDS_GREEDY_H
#define BG_FARTHEST_CLOUDS_GREEDY_H

#include "library/spatial/point_tree.h"

/* Takes up to `count` points whose keys are above `floor`. Writes their priorities in order, and
 * then the highest that is left, and returns how many it took. */
uint64_t bg_take_farthest(bg_job *job, const bg_point_tree *tree, uint64_t count, i32 floor,
                          u64 *taken);

#endif
