#include "library/spatial/nearest.h"

#include "library/jobs/context.h"
#include "library/jobs/launch.h"
#include "library/jobs/run.h"

#include "kernels/spatial/nearest.cl"

/* Finds that are held at once, and queries that a thread converts at a time. */
enum { STRETCH_FINDS = 1 << 20, QUERY_BLOCK = 1 << 13 };

typedef struct stretch {
    const bg_nearest_query *query;
    const bg_float_frame *frame;
    uint64_t first, width;
    float *places;
    const u64 *finds; /* NULL if there are no sites */
} stretch;

bg_points bg_gather_points(bg_job *job, const bg_points *points, const uint64_t *rows,
                           uint64_t count) {
    size_t size = points->dimensions * sizeof(double);
    double *values = bg_scratch_new(job, count, size);
    for (uint64_t index = 0; values && index < count; index++)
        bg_point_read(points, rows[index], values + index * points->dimensions);
    return bg_packed_points(values, count, points->dimensions);
}

static void place_queries(void *shared, uint64_t first, uint64_t end) {
    const stretch *self = shared;
    const bg_points *queries = &self->query->queries;
    for (uint64_t index = first; index < end; index++) {
        double point[BG_MAX_DIMENSIONS];
        bool usable = bg_point_read(queries, self->first + index, point);
        for (uint32_t axis = 0; !usable && axis < queries->dimensions; axis++)
            point[axis] = 2 * self->frame->origin[axis];
        bg_float_frame_map(self->frame, queries->dimensions, self->frame->parts, point,
                           self->places + index, self->width);
    }
}

static void write_finds(void *shared, uint64_t first, uint64_t end) {
    const stretch *self = shared;
    const bg_nearest_query *query = self->query;
    for (uint64_t index = first; index < end; index++) {
        double point[BG_MAX_DIMENSIONS];
        bool usable = self->finds && bg_point_read(&query->queries, self->first + index, point);
        for (uint64_t rank = 0, place = (self->first + index) * query->count; rank < query->count;
             rank++, place++) {
            u64 found = usable ? self->finds[rank * self->width + index] : NO_FIND;
            i32 key = found == NO_FIND ? INFINITE_KEY : (i32)(found >> 32);
            if (query->rows)
                query->rows[place] = found == NO_FIND ? -1 : (int64_t)(u32)found;
            if (query->distances)
                query->distances[place] = bg_float_frame_distance(self->frame, key);
            if (query->keys)
                query->keys[place] = key;
        }
    }
}

bg_point_tree bg_site_tree_build(bg_job *job, const bg_framed *sites, const bg_float_frame *frame) {
    i32 *keys = bg_scratch_new(job, sites->points.count, sizeof *keys);
    for (u32 row = 0; keys && row < sites->points.count; row++)
        keys[row] = (i32)flip_row(row);
    bg_point_tree tree = bg_point_tree_build(job, sites, frame, (bg_first_keys){keys, 0});
    bg_scratch_free(job, keys);
    return tree;
}

void bg_site_tree_search(bg_job *job, const bg_point_tree *tree, const bg_nearest_query *query) {
    uint64_t total = query->queries.count;
    stretch self = {query, &tree->frame, 0, MIN(total, STRETCH_FINDS / query->count), NULL, NULL};
    bg_buffer *places =
        bg_buffer_new(job, self.width, tree->shape.parts * job->layout.dimensions * sizeof(float));
    bg_buffer *finds = bg_buffer_new(job, self.width, query->count * sizeof(u64));
    for (; self.first < total && bg_job_ok(job); self.first += self.width) {
        bg_job_progress(job, (double)self.first / (double)total);
        uint64_t count = MIN(self.width, total - self.first);
        self.places = bg_buffer_map(job, places, true);
        if (self.places)
            bg_parallel_for(job->threads, count, QUERY_BLOCK, place_queries, &self);
        bg_buffer_unmap(job, places);
        nearest_job search = {tree->shape, query->count, (u32)self.width, (u32)self.first,
                              query->earlier_only};
        BG_LAUNCH(job, find_nearest_sites, count,
                  (BG_COST_PER_QUERY << job->layout.dimensions) / 8.0, search, tree->nodes,
                  tree->leaves, places, finds);
        self.finds = bg_buffer_map(job, finds, false);
        if (self.finds)
            bg_parallel_for(job->threads, count, QUERY_BLOCK, write_finds, &self);
        bg_buffer_unmap(job, finds);
    }
    bg_buffer_free(job, finds);
    bg_buffer_free(job, places);
}

void bg_find_nearest(bg_job *job, const bg_nearest_query *query) {
    uint64_t scope = bg_scope_open(job), skipped = job->context->report.skipped;
    bg_framed sites;
    bg_framed_open(job, &query->sites, 0, &sites);
    job->context->report.skipped = skipped;
    if (bg_job_ok(job) && !sites.usable)
        write_finds(&(stretch){.query = query, .frame = &(bg_float_frame){.scale = 1}}, 0,
                    query->queries.count);
    if (!sites.usable)
        return;
    bg_float_frame frame =
        query->frame ? *query->frame : bg_fit_float_frame(job, &sites, &query->queries);
    bg_point_tree tree = bg_site_tree_build(job, &sites, &frame);
    bg_site_tree_search(job, &tree, query);
    bg_scope_close(job, scope);
}

static void find_for_caller(bg_job *job, void *query) {
    job->program = bg_program_farthest;
    bg_job_stage(job, "nearest", 1);
    bg_find_nearest(job, query);
}

bg_status bg_nearest(bg_context *context, const bg_points *sites, const bg_points *queries,
                     uint32_t count, int64_t *rows, double *distances, bg_error *error) {
    bg_nearest_query query = {.count = count, .rows = rows, .distances = distances};
    TRY(bg_points_check(sites, &query.sites, error));
    TRY(bg_points_check(queries, &query.queries, error));
    if (sites->dimensions != queries->dimensions)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the sites have %u dimensions, and the queries %u",
                       sites->dimensions, queries->dimensions);
    if (count < 1 || count > BG_MAX_NEAREST)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a query can find 1 to %d sites", BG_MAX_NEAREST);
    double work = 1 + 300 * (double)sites->count + BG_COST_PER_QUERY * (double)queries->count;
    return bg_job_run(context, work, find_for_caller, &query, error);
}
