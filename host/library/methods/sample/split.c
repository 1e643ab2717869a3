/* Parts: all rows are candidates, and each colour is a part. */
#include "library/core/options.h"
#include "library/core/periodic.h"
#include "library/jobs/run.h"
#include "library/jobs/team.h"
#include "library/methods/sample/sample.h"
#include "library/methods/sample/strata/strata.h"
#include "library/spatial/each_group.h"
#include "library/spatial/row_store.h"

#include <inttypes.h>

enum { COST_PER_ROW = 20, MOST_LABELLED = 1 << 20, WORKING_PER_LABELLED = 128 };

typedef struct split_call {
    bg_points points;
    bg_split_options options;
    int32_t *parts;
    bool is_turned; /* the larger parts are those from `first_larger` on, round the circle */
    uint64_t first_larger;
} split_call;

typedef struct labelling {
    const bg_framed *source;
    record_layout layout;
    bg_dealt dealt;
    uint32_t count, part_of_colour[BG_MAX_PARTS];
    uint64_t done; /* the records before those in hand */
    uint64_t *rows;
    u32 *parts;
} labelling;

static void label_records(void *shared, uint64_t first, uint64_t end) {
    const labelling *self = shared;
    record_layout layout = self->layout;
    for (uint64_t index = first; index < end; index++) {
        uint64_t place = self->done + index;
        self->rows[index] = bg_record_row(self->source, layout, RECORD(self->dealt.records, place));
        self->parts[index] = self->part_of_colour[(self->dealt.first + place) % self->count];
    }
}

static void label_rows(bg_job *job, labelling self, int32_t *parts) {
    uint64_t rows = self.source->points.count;
    uint64_t step =
        MIN(bg_pager_working_bytes(job->pager) / WORKING_PER_LABELLED + 1, MOST_LABELLED);
    uint64_t rounds = self.dealt.count / step + 1;
    for (uint64_t row = 0; self.source->usable < rows && row < rows; row++) {
        parts[row] = -1;
        bg_pager_pass(job->pager, row);
    }
    self.rows = bg_scratch_new(job, MIN(step, self.dealt.count), sizeof *self.rows);
    self.parts = bg_scratch_new(job, MIN(step, self.dealt.count), sizeof *self.parts);
    bg_row_store store = bg_row_store_open(job, (u32 *)parts, rows);
    for (bg_team_reduce(job, &rounds, 1, BG_REDUCE_MAX); rounds && bg_job_ok(job); rounds--) {
        uint64_t count = MIN(step, self.dealt.count - self.done);
        bg_job_share(job, count, COST_PER_ROW, label_records, &self);
        bg_row_store_put(job, &store, self.rows, self.parts, count);
        self.done += count;
    }
    bg_row_store_close(job, &store);
}

/* The first colours have a row more. Their parts keep their order, as do the others. */
static void turn_parts(labelling *self, uint64_t first_larger) {
    uint32_t colour_of_part[BG_MAX_PARTS], count = self->count;
    uint64_t rest = self->source->survey.usable % count;
    uint64_t larger = first_larger, smaller = first_larger + rest;
    for (uint32_t colour = 0; colour < count; colour++)
        colour_of_part[self->part_of_colour[colour]] = colour;
    for (uint32_t part = 0; part < count; part++) {
        uint32_t colour = colour_of_part[part];
        self->part_of_colour[colour] = (uint32_t)((colour < rest ? larger++ : smaller++) % count);
    }
}

static void split(bg_job *job, void *argument) {
    const split_call *call = argument;
    const bg_split_options *options = &call->options;
    bg_framed source;
    bg_job_stage(job, "quantise", 0.03);
    bg_framed_open_together(job, &call->points, options->seed,
                            bg_digest(options->parts, &(uint64_t){options->effort}, 1), &source);
    bg_framed_wrap(job, options->periodic_box, &source);
    bg_check_row_count(job, source.all_rows);
    if (source.survey.usable < options->parts)
        bg_job_fail(job, BG_ERROR_DATA, "cannot make %u parts of %" PRIu64 " usable rows",
                    options->parts, source.survey.usable);
    if (!bg_job_ok(job))
        return;
    bg_feed feed = bg_feed_rows(job, &source, 1, NULL);
    labelling self = {&source, job->layout,
                      bg_deal_colours(job, &feed, options->parts, options->effort, options->seed),
                      .count = options->parts};
    bg_job_stage(job, "label", 1);
    bg_shuffle_colours(options->seed, options->parts, self.part_of_colour);
    if (call->is_turned)
        turn_parts(&self, call->first_larger);
    label_rows(job, self, call->parts);
}

static bg_status check_call(const bg_points *points, const bg_split_options *options,
                            split_call *call, bg_error *error) {
    TRY(bg_points_check(points, &call->points, error));
    if (!BG_COPY_OPTIONS(bg_split_options, effort, &call->options, options, error))
        return BG_ERROR_ARGUMENT;
    TRY(bg_effort_check(call->options.effort, error));
    TRY(bg_periodic_check(call->options.periodic_box, call->points.dimensions, error));
    if (call->options.parts < 2 || call->options.parts > BG_MAX_PARTS)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the number of parts is from 2 to %d, not %u",
                       BG_MAX_PARTS, call->options.parts);
    return call->parts || !points->count ? BG_OK
                                         : BG_FAIL(error, BG_ERROR_ARGUMENT, "parts is NULL");
}

static double work_of_rows(const void *options, uint64_t rows, uint64_t count) {
    (void)options;
    (void)count;
    return 1 + 2000 * (double)rows;
}

bg_status bg_split(bg_context *context, const bg_points *points, const bg_split_options *options,
                   int32_t *parts, bg_error *error) {
    split_call call = {.parts = parts};
    bg_error flaw = {0};
    check_call(points, options, &call, &flaw);
    return bg_job_run_together(context, &flaw, work_of_rows(NULL, call.points.count, 0), split,
                               &call, error);
}

/* Each group's larger parts follow those of the group before, so that the wholes stay even. */
static bg_status split_group(const void *options, bg_group_part *part, bg_context *context,
                             bg_error *error) {
    const bg_split_options *whole = options;
    const bg_group *group = part->group;
    split_call call = {part->input.points, *whole, (int32_t *)part->marks, true,
                       random_stream(whole->seed, RANDOM_GROUPS) % whole->parts + group->place};
    call.options.seed = part->seed;
    if (group->size >= whole->parts)
        return bg_job_run_together(context, &(bg_error){0}, work_of_rows(NULL, group->own, 0),
                                   split, &call, error);
    for (uint64_t row = 0; row < group->own; row++)
        call.parts[row] = (int32_t)((call.first_larger + group->before + row) % whole->parts);
    return BG_OK;
}

bg_status bg_split_groups(bg_context *context, const bg_points *points, const bg_groups *groups,
                          const bg_split_options *options, int32_t *parts, bg_error *error) {
    split_call call = {.parts = parts};
    bg_groups given = {0};
    bg_error flaw = {0};
    if (check_call(points, options, &call, &flaw) == BG_OK)
        BG_COPY_OPTIONS(bg_groups, each, &given, groups, &flaw);
    given.size = sizeof given;
    given.amounts = NULL;
    bg_grouped_call grouped = {{{.points = call.points}, .groups = &given},
                               .seed = call.options.seed,
                               .is_together = true,
                               .marks = parts ? (u32 *)parts : &(u32){0},
                               .options = &call.options,
                               .work = work_of_rows,
                               .method = split_group};
    return bg_run_each_group(context, &flaw, &grouped, &(bg_grouped_result){0}, error);
}
