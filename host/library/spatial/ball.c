#include "library/spatial/ball.h"

#include "library/spatial/nearest.h"

bg_point_tree bg_ball_tree(bg_job *job, const bg_points *points, const bg_points *centres) {
    bg_framed source;
    bg_framed_open(job, points, 0, &source);
    if (!source.usable)
        return (bg_point_tree){.nodes = NULL};
    bg_float_frame frame = bg_fit_float_frame(job, &source, centres);
    return bg_site_tree_build(job, &source, &frame);
}

void bg_visit_ball(const bg_point_tree *tree, uint32_t dimensions, const double *centre,
                   double radius, bg_ball_visitor visit, void *state) {
    record_layout layout = {dimensions, 0};
    point_tree shape = tree->shape;
    float places[2 * BG_MAX_DIMENSIONS];
    if (!tree->nodes)
        return;
    bg_float_frame_map(&tree->frame, dimensions, shape.parts, centre, places, 1);
    spot from = read_spot(layout, shape.parts, places, 1);
    i32 limit = bg_float_frame_key(&tree->frame, radius), distances[LEAF_POINTS];
    tree_walk walk = {0};
    do {
        const i32 *node = TREE_NODE((const i32 *)tree->nodes->host, shape, walk.node);
        node_distances(layout, shape, node, &from, distances);
        walk.lanes = 0;
        EACH_LANE (lane, FAN)
            walk.lanes |= (u32)(node[lane] != NO_KEY && distances[lane] < limit) << lane;
        while (walk.lanes && has_leaves(shape, walk.node)) {
            const i32 *leaf = TREE_LEAF((const i32 *)tree->leaves->host, shape,
                                        first_leaf(shape, walk.node) + next_lane(&walk));
            leaf_distances(layout, shape, leaf, &from, distances);
            EACH_LANE (lane, LEAF_POINTS)
                if (leaf[lane] != NO_KEY && distances[lane] < limit)
                    visit(state, (double)float_from_bits((u32)distances[lane]) /
                                     float_from_bits((u32)limit));
        }
    } while (walk_on(&walk));
}
