/* Building the tree of kernels/spatial/wide_tree.h. */
#ifndef BG_SPATIAL_POINT_TREE_H
#define BG_SPATIAL_POINT_TREE_H

#include "library/core/float_frame.h"
#include "library/spatial/cloud.h"

#include "kernels/spatial/wide_tree.h"

typedef struct bg_point_tree {
    point_tree shape;
    bg_float_frame frame;
    bg_buffer *nodes, *leaves;
} bg_point_tree;

/* Fails the job where bg_float_frame_fit fails. */
bg_float_frame bg_fit_float_frame(bg_job *job, const bg_framed *source, const bg_points *others);

/* Where the keys come from: `by_row` unless it is NULL, else the distance from row `first_row`,
 * which itself gets none. */
typedef struct bg_first_keys {
    const i32 *by_row;
    uint64_t first_row;
} bg_first_keys;

/* Holds the usable rows of `source`, of which there is at least one. */
bg_point_tree bg_point_tree_build(bg_job *job, const bg_framed *source, const bg_float_frame *frame,
                                  bg_first_keys keys);

#endif
