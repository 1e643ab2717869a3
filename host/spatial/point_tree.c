/* The back end partitions the rows by their integer coordinates. The host then fills the leaves
 * from the caller's own, which are finer. */
#include "spatial/point_tree.h"

#include "core/parallel.h"
#include "random.h"
#include "spatial/partition.h"

enum { NODES_PER_BLOCK = 32 };

typedef struct builder {
    const bg_source *source;
    bg_point_tree tree;
    bg_first_keys keys;
    spot first;
    const u32 *records, *starts;
    i32 *nodes, *leaves;
} builder;

bg_float_frame bg_fit_float_frame(bg_job *job, const bg_source *source, const bg_points *others) {
    bg_float_frame frame = {.parts = 1, .scale = 1};
    if (!bg_job_ok(job))
        return frame;
    bg_survey survey = source->survey;
    if (others) {
        bg_survey more = bg_points_survey(others, job->threads);
        bg_survey_merge(&survey, &more);
    }
    bg_float_frame_fit(&frame, &source->points, others, &survey, &job->error);
    return frame;
}

/* The least of `count` coordinates times `sign`, written to one lane of a node. */
INLINE void copy_extreme(record_layout layout, u32 parts, const float *from, u32 width, u32 count,
                         float sign, float *to) {
    EACH_AXIS (axis) {
        const float *firsts = from + axis * width, *seconds = firsts + layout.dimensions * width;
        float first = INFINITY, second = INFINITY;
        EACH_LANE (lane, count)
            first = MIN(first, sign * firsts[lane]);
        to[axis * FAN] = sign * first;
        if (parts == 1)
            continue;
        EACH_LANE (lane, count)
            second = sign * firsts[lane] == first ? MIN(second, sign * seconds[lane]) : second;
        to[(layout.dimensions + axis) * FAN] = sign * second;
    }
}

/* Spare lanes repeat the last point, without a key. */
INLINE void fill_leaf(bg_points points, const builder *self, u32 index, i32 *node, u32 node_lane) {
    record_layout layout = {points.dimensions, 0};
    point_tree shape = self->tree.shape;
    i32 *leaf = TREE_LEAF(self->leaves, shape, index);
    float *places = PLACES(leaf, LEAF_POINTS);
    u32 first = self->starts[index], count = self->starts[index + 1] - first, rows[LEAF_POINTS];
    EACH_LANE (lane, LEAF_POINTS) {
        u32 tag = record_tag(layout, RECORD(self->records, first + MIN(lane, count - 1)));
        TAGS(leaf, LEAF_POINTS)[lane] = tag;
        rows[lane] = random32_counter(self->source->tag_stream, tag);
        PREFETCH((const char *)points.data + rows[lane] * points.stride);
    }
    EACH_LANE (lane, LEAF_POINTS) {
        double point[BG_MAX_DIMENSIONS];
        bg_point_read(&points, rows[lane], point);
        bg_float_frame_map(&self->tree.frame, layout.dimensions, shape.parts, point, places + lane,
                           LEAF_POINTS);
    }
    if (!self->keys.by_row)
        leaf_distances(layout, shape, leaf, &self->first, leaf);
    EACH_LANE (lane, LEAF_POINTS) {
        if (self->keys.by_row)
            leaf[lane] = self->keys.by_row[rows[lane]];
        if (lane >= count || (!self->keys.by_row && rows[lane] == self->keys.first_row))
            leaf[lane] = NO_KEY;
    }
    set_priority(node, node_lane, top_priority(leaf, LEAF_POINTS));
    copy_extreme(layout, shape.parts, places, LEAF_POINTS, count, 1, PLACES(node, FAN) + node_lane);
    copy_extreme(layout, shape.parts, places, LEAF_POINTS, count, -1,
                 HIGH_CORNERS(node, shape) + node_lane);
}

static i32 *empty_node(const builder *self, u32 index) {
    record_layout layout = {self->source->points.dimensions, 0};
    i32 *node = TREE_NODE(self->nodes, self->tree.shape, index);
    memset(node, 0, (size_t)(TREE_NODE(node, self->tree.shape, 1) - node) * sizeof *node);
    EACH_LANE (lane, FAN)
        node[lane] = NO_KEY;
    return node;
}

/* Enters a node, whose first `children` lanes are in use, in its parent. */
static void enter_node(const builder *self, u32 index, u32 children) {
    record_layout layout = {self->source->points.dimensions, 0};
    point_tree shape = self->tree.shape;
    i32 *node = TREE_NODE(self->nodes, shape, index),
        *parent = TREE_NODE(self->nodes, shape, index / FAN);
    set_priority(parent, index % FAN, top_priority(node, FAN));
    copy_extreme(layout, shape.parts, PLACES(node, FAN), FAN, children, 1,
                 PLACES(parent, FAN) + index % FAN);
    copy_extreme(layout, shape.parts, HIGH_CORNERS(node, shape), FAN, children, -1,
                 HIGH_CORNERS(parent, shape) + index % FAN);
}

static void fill_lowest_nodes(void *shared, uint64_t first, uint64_t end) {
    const builder *self = shared;
    point_tree shape = self->tree.shape;
    for (u32 index = (1U << shape.depth) + (u32)first; index < (1U << shape.depth) + end; index++) {
        i32 *node = empty_node(self, index);
        u32 leaf = first_leaf(shape, index), count = first_leaf(shape, index + 1) - leaf;
        EACH_LANE (lane, count)
            BG_WITH_CONSTANT_POINTS(&self->source->points, fill_leaf, self, leaf + lane, node,
                                    lane);
        enter_node(self, index, count);
    }
}

static void fill_nodes(bg_job *job, builder *self) {
    u32 lowest = 1U << self->tree.shape.depth;
    empty_node(self, 0);
    for (u32 first = lowest / FAN; first; first /= FAN)
        for (u32 index = first; index < 2 * first; index++)
            empty_node(self, index);
    bg_parallel_for(job->threads, lowest, NODES_PER_BLOCK, fill_lowest_nodes, self);
    for (u32 first = lowest / FAN; first; first /= FAN)
        for (u32 index = first; index < 2 * first; index++)
            enter_node(self, index, FAN);
}

bg_point_tree bg_point_tree_build(bg_job *job, const bg_source *source, const bg_float_frame *frame,
                                  bg_first_keys keys) {
    record_layout layout = job->layout;
    bg_cloud cloud = bg_cloud_load(job, source, 1, NULL);
    u32 leaves = (MAX(cloud.count, 1) + LEAF_POINTS - 1) / LEAF_POINTS,
        channels = frame->parts * layout.dimensions;
    bg_buffer *starts = bg_partition(job, &cloud, leaves, source->seed);
    point_tree shape = {leaves, MAX(ceiling_log2(leaves), FAN_BITS) - FAN_BITS, frame->parts, 0};
    builder self = {
        .source = source,
        .keys = keys,
        .tree = {shape, *frame,
                 bg_buffer_new(job, (u64)2 << shape.depth, FAN * (2 + 2 * channels) * sizeof(u32)),
                 bg_buffer_new(job, leaves, LEAF_POINTS * (2 + channels) * sizeof(u32))}};
    self.records = bg_buffer_map(job, cloud.records, false);
    self.starts = bg_buffer_map(job, starts, false);
    self.nodes = bg_buffer_map(job, self.tree.nodes, true);
    self.leaves = bg_buffer_map(job, self.tree.leaves, true);
    if (bg_job_ok(job) && !keys.by_row) {
        double point[BG_MAX_DIMENSIONS] = {0};
        float places[2 * BG_MAX_DIMENSIONS];
        bg_point_read(&source->points, keys.first_row, point);
        bg_float_frame_map(frame, layout.dimensions, frame->parts, point, places, 1);
        self.first = read_spot(layout, frame->parts, places, 1);
    }
    if (bg_job_ok(job))
        fill_nodes(job, &self);
    bg_buffer_unmap(job, self.tree.leaves);
    bg_buffer_unmap(job, self.tree.nodes);
    bg_buffer_free(job, starts);
    bg_buffer_free(job, cloud.records);
    return self.tree;
}
