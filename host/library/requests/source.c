/* Reading rows once, to memory or to temporary files. See docs/large-data.md. */
#include "library/requests/source.h"

#include "library/core/options.h"
#include "library/core/space.h"
#include "library/jobs/run.h"
#include "library/jobs/team.h"
#include "library/requests/plan.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    MOST_BLOCK_ROWS = 1 << 19,
    LEAST_BLOCK_ROWS = 512,
    WORKING_PER_BLOCK = 4,
    COST_PER_PLACE = 100
};

typedef struct reading {
    const bg_source_options *options;
    bg_held_source *out;
    bg_points given; /* as the reader packs them; or where they lie, if they have data */
    bool converts;

    /* Room for a block, or NULL where that goes straight to its place. */
    void *raw;
    double *converted, *values;
    int32_t *labels;
} reading;

static bg_status check_and_plan(reading *self, const bg_context *context, bg_error *error) {
    bg_source_options *own = &self->out->options;
    bg_checked_request request;
    if (!BG_COPY_OPTIONS(bg_source_options, temp_folder, own, self->options, error))
        return BG_ERROR_ARGUMENT;
    self->options = own;
    self->converts = own->sphere || own->normalize;
    bg_points packed = {NULL, own->points.type, 0, own->points.dimensions, 0, 0};
    TRY(bg_points_check(&packed, &packed, error));
    self->given = packed;
    if (own->points.data)
        TRY(bg_points_check(&own->points, &self->given, error));
    self->given.count = packed.count = own->points.count;
    if (!own->read && packed.count && (!own->points.data || own->value_count || own->has_labels))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "read is NULL");
    TRY(bg_request_read(own->request, own, bg_team_of(context) != NULL, &request, error));
    if (own->sphere && packed.dimensions != 2)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "sphere takes two coordinates: longitude, then latitude");
    bg_points stored = packed;
    if (self->converts)
        stored = bg_packed_points(NULL, packed.count, packed.dimensions + (own->sphere != 0));
    double in_place = own->read ? (double)packed.count * fabs((double)self->given.stride) : 0;
    TRY(bg_plan_memory(own, &request, &stored, self->given.data && !self->converts ? in_place : -1,
                       MAX(context->team.member_count, 1), &self->out->pager, error));
    if (self->out->pager && own->read)
        self->given = packed;
    self->out->shown.points = self->given.data && !self->converts ? self->given : stored;
    return BG_OK;
}

static void *reserve(bg_job *job, const reading *self, uint64_t per_row) {
    if (!bg_job_ok(job) || !per_row)
        return NULL;
    return bg_pager_reserve(self->out->pager, self->given.count, per_row, &job->error);
}

/* Returns the rows of a block. */
static uint64_t make_room(bg_job *job, reading *self) {
    const bg_source_options *options = self->options;
    bg_held_source *out = self->out;
    size_t point = (size_t)out->shown.points.stride, values = options->value_count * sizeof(double);
    size_t label = options->has_labels ? sizeof(int32_t) : 0;
    if (!out->shown.points.data)
        out->shown.points.data = out->copy = reserve(job, self, point);
    out->shown.values = reserve(job, self, values);
    out->shown.labels = reserve(job, self, label);
    uint64_t rows =
        bg_pager_working_bytes(out->pager) / WORKING_PER_BLOCK / (2 * point + values + label);
    rows = MIN(MAX(MIN(rows, MOST_BLOCK_ROWS), LEAST_BLOCK_ROWS), self->given.count);
    if (!self->given.data && (out->pager || self->converts))
        self->raw = bg_scratch_new(job, rows, (size_t)self->given.stride);
    if (out->pager) {
        self->converted = self->converts ? bg_scratch_new(job, rows, point) : NULL;
        self->values = values ? bg_scratch_new(job, rows, values) : NULL;
        self->labels = label ? bg_scratch_new(job, rows, label) : NULL;
    }
    return out->copy || options->read ? rows : self->given.count;
}

typedef struct conversion {
    bg_points from;
    double *to;
    bool on_sphere;
    atomic_bool is_off_globe;
} conversion;

static void convert_rows(void *shared, uint64_t first, uint64_t end) {
    conversion *self = shared;
    uint32_t dimensions = self->from.dimensions + self->on_sphere;
    for (uint64_t row = first; row < end; row++) {
        double *point = self->to + row * dimensions;
        if (!bg_point_read(&self->from, row, point))
            for (uint32_t axis = 0; axis < dimensions; axis++)
                point[axis] = NAN;
        else if (self->on_sphere && bg_is_off_globe(point[0], point[1]))
            self->is_off_globe = true;
        else if (self->on_sphere)
            bg_place_on_globe(point[0], point[1], point);
    }
}

/* To doubles, on the globe if that is asked for. `first` is the block's row among everyone's. */
static bg_points convert(bg_job *job, bg_points from, bool on_sphere, uint64_t first, double *to) {
    conversion task = {from, to, on_sphere, false};
    bg_job_share(job, from.count, on_sphere ? COST_PER_PLACE : 10, convert_rows, &task);
    for (uint64_t row = 0; task.is_off_globe && bg_job_ok(job); row++) {
        double point[BG_MAX_DIMENSIONS] = {0};
        if (bg_point_read(&from, row, point) && bg_is_off_globe(point[0], point[1]))
            bg_job_fail(job, BG_ERROR_DATA,
                        "row %" PRIu64
                        " (from zero): longitude %g, latitude %g is not on the globe; "
                        "that needs degrees, with the longitude first",
                        first + row, point[0], point[1]);
    }
    return bg_packed_points(to, from.count, from.dimensions + on_sphere);
}

static void store(bg_job *job, const reading *self, const void *place, const void *bytes,
                  size_t size) {
    if (place != bytes && bg_job_ok(job))
        bg_pager_write(self->out->pager, (void *)place, bytes, size, &job->error);
}

static void take_block(bg_job *job, const reading *self, uint64_t first, uint64_t count) {
    const bg_source_options *options = self->options;
    bg_source *shown = &self->out->shown;
    void *place = (void *)bg_value_address(&shown->points, first, 0);
    bg_block block = {first, count, NULL, self->values, count, self->labels};
    bg_points points = self->given;
    if (!points.data)
        points.data = block.points = self->raw ? self->raw : place;
    else
        points.data = bg_value_address(&points, first, 0);
    if (!self->out->pager) {
        block.values = shown->values ? shown->values + first : NULL;
        block.value_step = shown->points.count;
        block.labels = shown->labels ? shown->labels + first : NULL;
    }
    if ((block.points || block.values || block.labels) && options->read(options->user, &block))
        bg_job_fail(job, BG_ERROR_DATA, "the rows from %" PRIu64 " on could not be read", first);
    points.count = count;
    if (self->converts)
        points = convert(job, points, options->sphere, shown->first_row + first,
                         self->converted ? self->converted : place);
    if (!bg_job_ok(job))
        return;
    bg_survey part = bg_points_survey(&points, job->threads);
    bg_survey_merge(&self->out->survey, &part);
    store(job, self, place, points.data, count * (size_t)points.stride);
    for (uint64_t column = 0; column < options->value_count; column++)
        store(job, self, shown->values + column * shown->points.count + first,
              block.values + column * block.value_step, count * sizeof(double));
    if (block.labels)
        store(job, self, shown->labels + first, block.labels, count * sizeof(int32_t));
}

static void show_survey(bg_job *job, bg_held_source *self) {
    bg_source *shown = &self->shown;
    bg_survey all = bg_team_survey(job, self->survey);
    shown->own_usable = self->survey.usable;
    shown->usable = all.usable;
    shown->bounds = (bg_box){.dimensions = shown->points.dimensions};
    memcpy(shown->bounds.low, all.low, sizeof all.low);
    memcpy(shown->bounds.high, all.high, sizeof all.high);
}

static void normalize_rows(void *shared, uint64_t first, uint64_t end) {
    const bg_held_source *self = shared;
    const bg_box ranges = self->shown.ranges;
    double *value = (double *)self->copy + first * ranges.dimensions;
    for (uint64_t row = first; row < end; row++) {
        for (uint32_t axis = 0; axis < ranges.dimensions; axis++, value++)
            *value = bg_normalized(&ranges, axis, *value);
        bg_pager_pass(self->pager, row);
    }
}

static void normalize(bg_job *job, bg_held_source *self, const bg_box *ranges) {
    bg_source *shown = &self->shown;
    shown->ranges = ranges ? *ranges : shown->bounds;
    shown->ranges.dimensions = shown->points.dimensions;
    bg_job_share(job, shown->points.count, 20, normalize_rows, self);
    if (bg_job_ok(job))
        self->survey = bg_points_survey_paged(&shown->points, job->threads, self->pager);
    show_survey(job, self);
}

static void read_source(bg_job *job, void *argument) {
    reading *self = argument;
    bg_held_source *out = self->out;
    bg_source *shown = &out->shown;
    bg_job_stage(job, "read", 1);
    const uint64_t *firsts = bg_team_firsts(job, shown->points.count);
    if (!firsts)
        return;
    shown->first_row = firsts[bg_team_rank(job)];
    shown->all_rows = firsts[bg_team_size(job)];
    shown->is_streamed = out->pager != NULL;
    out->survey = bg_empty_survey();
    uint64_t block_rows = make_room(job, self), rows = shown->points.count;
    for (uint64_t first = 0; first < rows && bg_job_ok(job); first += block_rows) {
        bg_job_progress(job, (double)first / (double)rows);
        take_block(job, self, first, MIN(block_rows, rows - first));
    }
    show_survey(job, out);
    if (self->options->normalize)
        normalize(job, out, self->options->ranges);
    else if (!self->options->sphere)
        bg_find_mixed_axes(&shown->bounds, shown->mixed_axes);
    job->context->report.skipped = shown->all_rows - shown->usable;
}

bg_status bg_source_open(bg_context *context, const bg_source_options *options, bg_source **source,
                         bg_error *error) {
    if (!context || !source)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "context or source is NULL");
    reading self = {options, .out = calloc(1, sizeof *self.out)};
    bg_error flaw = {0};
    if (self.out)
        check_and_plan(&self, context, &flaw);
    else
        (void)BG_OUT_OF_MEMORY(&flaw);
    bg_status status = bg_job_run_together(context, &flaw, 0, read_source, &self, error);
    *source = status == BG_OK ? (bg_source *)self.out : NULL;
    if (status != BG_OK)
        bg_source_close((bg_source *)self.out);
    return status;
}

void bg_source_shed(const bg_source *source) {
    bg_pager_shed(source ? ((const bg_held_source *)source)->pager : NULL);
}

void bg_source_close(bg_source *source) {
    bg_held_source *self = (bg_held_source *)source;
    if (!self)
        return;
    bg_pager_free(self->pager, self->copy);
    bg_pager_free(self->pager, source->values);
    bg_pager_free(self->pager, source->labels);
    bg_pager_close(self->pager);
    free(self);
}

void bg_source_enter(bg_context *context, const bg_source *source) {
    const bg_held_source *self = (const bg_held_source *)source;
    bg_context_begin(context);
    context->pager = self ? self->pager : NULL;
    context->surveyed = self ? &source->points : NULL;
    context->survey = self ? &self->survey : NULL;
    bg_pager_watch(context->pager, true);
}

void bg_source_leave(bg_context *context) {
    bg_pager_watch(context->pager, false);
    bg_pager_shed(context->pager);
    context->pager = NULL;
    context->surveyed = NULL;
    bg_context_end(context);
}
