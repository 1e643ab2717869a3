/* The back end partitions the rows by their integer coordinates. The leaves are then filled from
 * the caller's own, which are finer, on the side that has them. */
#include "library/spatial/point_tree.h"

#include "library/jobs/launch.h"
#include "library/spatial/partition.h"

#include "kernels/spatial/wide_tree_build.cl"

enum { NODES_PER_BLOCK = 32, COST_PER_POINT = 100, COST_PER_LANE = 300 };

typedef struct builder {
    const bg_framed *source;
    bg_point_tree tree;
    bg_first_keys keys;
    spot first;
    const u32 *records, *starts;
    i32 *nodes, *leaves;
} builder;

bg_float_frame bg_fit_float_frame(bg_job *job, const bg_framed *source, const bg_points *others) {
    bg_float_frame frame = {.parts = 1, .scale = 1};
    if (!bg_job_ok(job))
        return frame;
    bg_survey survey = source->survey;
    if (others) {
        bg_survey more = bg_points_survey(others, job->threads);
        bg_survey_merge(&survey, &more);
    }
    double values[BG_FLOAT_FRAME_PROBES][BG_MAX_DIMENSIONS];
    bg_points probes =
        bg_framed_probe(job, source, bg_float_frame_probe, BG_FLOAT_FRAME_PROBES, values);
    bool are_floats = bg_are_floats(&source->points) && (!others || bg_are_floats(others));
    if (bg_job_ok(job))
        bg_float_frame_fit(&frame, are_floats, &probes, &survey, &job->error);
    return frame;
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
    enter_leaf(layout, shape, leaf, node, node_lane);
}

static void fill_lowest_nodes(void *shared, uint64_t first, uint64_t end) {
    const builder *self = shared;
    record_layout layout = {self->source->points.dimensions, 0};
    point_tree shape = self->tree.shape;
    for (u32 index = (1U << shape.depth) + (u32)first; index < (1U << shape.depth) + end; index++) {
        i32 *node = TREE_NODE(self->nodes, shape, index);
        u32 leaf = first_leaf(shape, index), count = count_children(shape, index);
        EACH_LANE (lane, count)
            BG_WITH_CONSTANT_POINTS(&self->source->points, fill_leaf, self, leaf + lane, node,
                                    lane);
        for (u32 lane = count; lane < FAN; lane++)
            empty_lane(layout, shape, node, lane);
    }
}

static void fill_on_host(bg_job *job, builder *self, bg_buffer *records, bg_buffer *starts) {
    const bg_float_frame *frame = &self->tree.frame;
    self->records = bg_buffer_map(job, records, false);
    self->starts = bg_buffer_map(job, starts, false);
    self->nodes = bg_buffer_map(job, self->tree.nodes, true);
    self->leaves = bg_buffer_map(job, self->tree.leaves, true);
    if (bg_job_ok(job) && !self->keys.by_row) {
        double point[BG_MAX_DIMENSIONS] = {0};
        float places[2 * BG_MAX_DIMENSIONS];
        bg_point_read(&self->source->points, self->keys.first_row, point);
        bg_float_frame_map(frame, job->layout.dimensions, frame->parts, point, places, 1);
        self->first = read_spot(job->layout, frame->parts, places, 1);
    }
    if (bg_job_ok(job))
        bg_parallel_for(job->threads, 1U << self->tree.shape.depth, NODES_PER_BLOCK,
                        fill_lowest_nodes, self);
    bg_buffer_unmap(job, self->tree.leaves);
    bg_buffer_unmap(job, self->tree.nodes);
}

static void fill_on_device(bg_job *job, builder *self, bg_buffer *records, bg_buffer *starts) {
    const bg_framed *source = self->source;
    const bg_point_tree *tree = &self->tree;
    uint64_t scope = bg_scope_open(job);
    float_frame bits = bg_float_frame_bits(&tree->frame);
    bg_buffer *frame = bg_buffer_from(job, &bits, 1, sizeof bits);
    leaf_job work = {source->resident.raw, source->tag_stream, tree->shape,
                     self->keys.by_row != NULL, (u32)self->keys.first_row};
    bg_buffer *keys =
        bg_buffer_from(job, self->keys.by_row, work.has_keys ? work.raw.count : 0, sizeof(i32));
    BG_LAUNCH(job, fill_leaf_lane, (u64)tree->shape.leaves * LEAF_POINTS, COST_PER_POINT, work,
              source->resident.words, frame, records, starts, keys, tree->leaves);
    BG_LAUNCH(job, fill_node_lane, (u64)FAN << tree->shape.depth, COST_PER_LANE, tree->shape,
              tree->leaves, tree->nodes);
    bg_scope_close(job, scope);
}

bg_point_tree bg_point_tree_build(bg_job *job, const bg_framed *source, const bg_float_frame *frame,
                                  bg_first_keys keys) {
    bg_cloud cloud = source->records ? (bg_cloud){source->records, (u32)source->usable}
                                     : bg_cloud_load(job, source, 1, NULL);
    u32 leaves = (MAX(cloud.count, 1) + LEAF_POINTS - 1) / LEAF_POINTS,
        channels = frame->parts * job->layout.dimensions;
    bg_buffer *starts = bg_partition(job, &cloud, leaves, source->seed);
    point_tree shape = {
        leaves, MAX(ceiling_log2(leaves), FAN_BITS) - FAN_BITS, frame->parts, frame->wraps, {0}};
    memcpy(shape.periods, frame->periods, sizeof shape.periods);
    builder self = {
        .source = source,
        .keys = keys,
        .tree = {shape, *frame,
                 bg_buffer_new(job, (u64)2 << shape.depth, FAN * (2 + 2 * channels) * sizeof(u32)),
                 bg_buffer_new(job, leaves, LEAF_POINTS * (2 + channels) * sizeof(u32))}};
    (source->records ? fill_on_device : fill_on_host)(job, &self, cloud.records, starts);
    for (u32 first = 1U << shape.depth; first; first /= FAN)
        BG_LAUNCH(job, enter_node, MAX(first, FAN), COST_PER_LANE, ((tree_level_job){shape, first}),
                  self.tree.nodes);
    bg_buffer_free(job, starts);
    bg_buffer_free(job, cloud.records);
    return self.tree;
}
