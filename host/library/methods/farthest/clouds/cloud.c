#include "library/methods/farthest/clouds/cloud.h"

#include "kernels/core/random.h"
#include "library/core/periodic.h"
#include "library/methods/farthest/clouds/greedy.h"
#include "library/spatial/nearest.h"

/* The most that the tree and its records take on a device, in bytes for each row and each axis. */
enum { BYTES_PER_ROW = 48, BYTES_PER_AXIS = 14 };

uint64_t bg_draw_first_row(bg_job *job, const bg_framed *source) {
    u64 bits = random64(random_stream(source->seed, RANDOM_START), 0);
    return bg_framed_usable_row(job, source, bits % source->usable);
}

static void open_input(bg_job *job, const bg_input *input, const bg_farthest_options *options,
                       bg_framed *source) {
    if (bg_input_fits(job, input, BYTES_PER_ROW + BYTES_PER_AXIS * input->points.dimensions)) {
        bg_framed_open_resident(job, input, options->keep_count > 0, NULL, options->seed, source);
        return;
    }
    bg_points points = bg_input_on_host(job, input);
    bg_framed_open(job, &points, options->seed, source);
}

static bool lies_within(const bg_box *bounds, const bg_survey *survey) {
    for (uint32_t axis = 0; axis < bounds->dimensions; axis++)
        if (survey->low[axis] < bounds->low[axis] || survey->high[axis] > bounds->high[axis])
            return false;
    return true;
}

/* A copy on the host, in which each usable row is at its image in the box. */
static bg_input bring_inside(bg_job *job, const bg_input *input, const bg_box *bounds) {
    double *images = bg_scratch_new(job, input->points.count, bounds->dimensions * sizeof *images);
    uint64_t scope = bg_scope_open(job);
    bg_points points = bg_input_on_host(job, input);
    for (uint64_t row = 0; bg_job_ok(job) && row < points.count; row++) {
        double *point = images + row * bounds->dimensions;
        if (!bg_point_read(&points, row, point))
            continue;
        for (uint32_t axis = 0; axis < bounds->dimensions; axis++) {
            double low = bounds->low[axis], high = bounds->high[axis];
            if (point[axis] < low || point[axis] > high)
                point[axis] = low + bg_wrap(point[axis] - low, high - low);
        }
    }
    bg_scope_close(job, scope);
    return (bg_input){.points = bg_packed_points(images, points.count, bounds->dimensions)};
}

static void open_source(bg_job *job, const bg_cloud_call *call, bg_framed *source) {
    const bg_farthest_options *options = &call->request.options;
    const bg_box *bounds = options->periodic_box;
    uint64_t scope = bg_scope_open(job);
    open_input(job, &call->input, options, source);
    if (!bounds || !bg_job_ok(job) || lies_within(bounds, &source->survey))
        return;
    bg_scope_close(job, scope);
    bg_input images = bring_inside(job, &call->input, bounds);
    open_input(job, &images, options, source);
}

/* Puts the first samples in the result, and says what keys they leave. */
static bg_first_keys place_first(bg_job *job, const bg_framed *source, const bg_float_frame *frame,
                                 const bg_farthest_options *options, bg_farthest_result *result) {
    result->count = MAX(options->keep_count, 1);
    result->indices[0] = options->keep_count ? options->keep[0] : bg_draw_first_row(job, source);
    result->distances[0] = INFINITY;
    if (result->count == 1)
        return (bg_first_keys){NULL, result->indices[0]};
    memcpy(result->indices, options->keep, result->count * sizeof *result->indices);
    bg_points kept = bg_gather_points(job, &source->points, options->keep, result->count);
    i32 *keys = bg_scratch_new(job, source->points.count, sizeof *keys);
    bg_find_nearest(job, &(bg_nearest_query){kept, kept, frame, 1, .earlier_only = true,
                                             .distances = result->distances});
    bg_find_nearest(job, &(bg_nearest_query){kept, source->points, frame, 1, .keys = keys});
    for (uint64_t index = 0; keys && index < result->count; index++)
        keys[options->keep[index]] = NO_KEY;
    return (bg_first_keys){keys, 0};
}

static void take_rest(bg_job *job, const bg_framed *source, const bg_point_tree *tree,
                      double radius, uint64_t room, bg_farthest_result *result) {
    u64 *taken = bg_scratch_new(job, room - result->count + 1, sizeof *taken);
    i32 floor = radius > 0 ? bg_float_frame_key(&tree->frame, radius) : NO_KEY;
    uint64_t count = taken ? bg_take_farthest(job, tree, room - result->count, floor, taken) : 0;
    if (!taken || !bg_job_ok(job))
        return;
    for (uint64_t index = 0; index < count; index++, result->count++) {
        result->indices[result->count] = random32_counter(source->tag_stream, (u32)taken[index]);
        result->distances[result->count] =
            bg_float_frame_distance(&tree->frame, key_of(taken[index]));
    }
    result->radius = bg_float_frame_distance(&tree->frame, MAX(key_of(taken[count]), 0));
}

/* A sample is in its own cell even if it coincides with an earlier one. */
static void find_cells(bg_job *job, const bg_framed *source, const bg_float_frame *frame,
                       bg_farthest_result *result) {
    bg_job_stage(job, "cells", 1);
    bg_points samples = bg_gather_points(job, &source->points, result->indices, result->count);
    bg_find_nearest(job, &(bg_nearest_query){samples, source->points, frame, 1,
                                             .rows = result->labels, .distances = result->field});
    for (uint64_t index = 0; bg_job_ok(job) && index < result->count; index++)
        result->labels[result->indices[index]] = (int64_t)index;
}

void bg_sample_farthest(bg_job *job, void *argument) {
    bg_cloud_call *call = argument;
    bg_farthest_request *request = &call->request;
    const bg_farthest_options *options = &request->options;
    bg_framed source;
    job->program = bg_program_farthest;
    bg_job_stage(job, "partition", options->with_cells ? 0.3 : 0.5);
    open_source(job, call, &source);
    if (options->keep_count)
        bg_framed_check_rows(job, &source, options->keep, options->keep_count, "to be kept");
    uint64_t room =
        bg_farthest_prepare(job, request, source.points.count, source.usable, "usable rows");
    bg_float_frame frame = bg_fit_float_frame(job, &source, NULL);
    bg_float_frame_wrap(&frame, options->periodic_box);
    if (!room || !bg_job_ok(job))
        return;
    uint64_t scope = bg_scope_open(job);
    bg_first_keys keys = place_first(job, &source, &frame, options, request->result);
    bg_point_tree tree = bg_point_tree_build(job, &source, &frame, keys);
    bg_buffer_free(job, source.resident.words);
    bg_job_stage(job, "farthest", options->with_cells ? 0.6 : 1);
    take_rest(job, &source, &tree, options->radius, room, request->result);
    bg_scope_close(job, scope);
    if (options->with_cells && bg_job_ok(job))
        find_cells(job, &source, &frame, request->result);
    if (call->rows)
        bg_write_foreign(job, call->rows, request->result->indices, request->result->count);
}

double bg_farthest_work(uint64_t rows, uint64_t count) {
    return 2000 * (double)rows + 15000 * (double)MIN(count, rows);
}

static bg_status run(bg_context *context, bg_cloud_call *call, bg_farthest_result **result,
                     bg_error *error) {
    const bg_farthest_options *options = &call->request.options;
    TRY(bg_periodic_check(options->periodic_box, call->input.points.dimensions, error));
    uint64_t rows = call->input.points.count;
    double cells = options->with_cells ? BG_COST_PER_QUERY * (double)rows : 0;
    return bg_farthest_run(context, 1 + bg_farthest_work(rows, options->count) + cells,
                           bg_sample_farthest, &call->request, result, error);
}

bg_status bg_farthest_cloud(bg_context *context, const bg_points *points,
                            const bg_farthest_options *options, bg_farthest_result **result,
                            bg_error *error) {
    bg_cloud_call call = {0};
    TRY(bg_farthest_open(&call.request, options, 0, result, error));
    TRY(bg_points_check(points, &call.input.points, error));
    return run(context, &call, result, error);
}

bg_status bg_farthest_cl(bg_context *context, const bg_cl_points *points,
                         const bg_farthest_options *options, cl_mem indices, uint64_t *count,
                         bg_error *error) {
    bg_cloud_call call = {.rows = indices};
    bg_farthest_result *result = NULL;
    TRY(bg_farthest_open(&call.request, options, 0, &result, error));
    if (call.request.options.with_cells)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "cells come only from bg_farthest_cloud");
    TRY(bg_check_foreign_points(context, points, &call.input, error));
    TRY(bg_check_foreign_rows(context, indices, MIN(call.request.options.count, points->count),
                              error));
    TRY(run(context, &call, &result, error));
    if (count)
        *count = result->count;
    bg_farthest_free(result);
    return BG_OK;
}
