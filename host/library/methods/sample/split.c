/* Parts: all rows are candidates, and each colour is a part. */
#include "library/core/options.h"
#include "library/core/periodic.h"
#include "library/jobs/run.h"
#include "library/jobs/team.h"
#include "library/methods/sample/sample.h"
#include "library/methods/sample/strata/strata.h"
#include "library/spatial/each_group.h"
#include "library/system/memory.h"

#include <inttypes.h>
#include <stdlib.h>

enum { COST_PER_ROW = 50 };

typedef struct split_call {
    bg_points points;
    bg_split_options options;
    int32_t *parts;
} split_call;

typedef struct labelling {
    const bg_framed *source;
    record_layout layout;
    bg_dealt dealt;
    uint32_t count, part_of_colour[BG_MAX_PARTS];
    int32_t *parts; /* by row; in a team, by record, */
    uint64_t *rows; /* whose rows these are */
} labelling;

static void label_records(void *shared, uint64_t first, uint64_t end) {
    const labelling *self = shared;
    record_layout layout = self->layout;
    for (uint64_t index = first; index < end; index++) {
        uint64_t row = bg_record_row(self->source, layout, RECORD(self->dealt.records, index));
        if (self->rows)
            self->rows[index] = row;
        self->parts[self->rows ? index : row] =
            (int32_t)self->part_of_colour[(self->dealt.first + index) % self->count];
    }
}

/* The member that has coloured a row tells the one that read it. */
static void label_together(bg_job *job, labelling self) {
    int32_t *own = self.parts;
    self.rows = bg_scratch_new(job, self.dealt.count, sizeof *self.rows);
    self.parts = bg_scratch_new(job, self.dealt.count, sizeof *self.parts);
    bg_job_share(job, self.dealt.count, COST_PER_ROW, label_records, &self);
    bg_scratch_free(job, self.dealt.records);
    bg_requests requests = bg_team_ask(job, bg_team_firsts(job, self.source->points.count),
                                       self.rows, self.dealt.count);
    bg_team_store(job, &requests, self.parts, sizeof *own, own);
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
                      options->parts, .parts = call->parts};
    bg_job_stage(job, "label", 1);
    bg_shuffle_colours(options->seed, options->parts, self.part_of_colour);
    if (source.usable < source.points.count)
        memset(call->parts, 0xFF, source.points.count * sizeof *call->parts);
    if (bg_team_size(job) > 1)
        label_together(job, self);
    else
        bg_job_share(job, self.dealt.count, COST_PER_ROW, label_records, &self);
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

/* Renumbers a group's parts, so that its larger ones are those from `first` on, round the circle.
 */
static void turn_parts(const int32_t *parts, uint32_t count, uint64_t first, bg_group_part *group) {
    uint64_t sizes[BG_MAX_PARTS] = {0}, rows = group->count, numbers[BG_MAX_PARTS];
    for (uint64_t row = 0; row < rows; row++)
        sizes[parts[row]]++;
    uint64_t larger = first, smaller = first + rows % count;
    for (uint32_t part = 0; part < count; part++)
        numbers[part] = (sizes[part] > rows / count ? larger++ : smaller++) % count;
    for (uint64_t row = 0; row < rows; row++) {
        group->rows[row] = row;
        group->numbers[row] = (double)numbers[parts[row]];
    }
}

static bg_status split_group(const void *options, bg_group_part *group, bg_context *context,
                             bg_error *error) {
    bg_split_options own = *(const bg_split_options *)options;
    uint64_t first = random_stream(own.seed, RANDOM_GROUPS) % own.parts + group->place;
    int32_t *parts = bg_allocate(group->count, sizeof *parts);
    if (!parts)
        return BG_OUT_OF_MEMORY(error);
    own.size = sizeof own;
    own.seed = group->seed;
    for (uint32_t row = 0; group->count < own.parts && row < group->count; row++)
        parts[row] = (int32_t)row;
    bg_status status =
        group->count < own.parts ? BG_OK : bg_split(context, &group->points, &own, parts, error);
    if (status == BG_OK)
        turn_parts(parts, own.parts, first, group);
    bg_free(parts);
    return status;
}

bg_status bg_split_groups(bg_context *context, const bg_points *points, const bg_groups *groups,
                          const bg_split_options *options, int32_t *parts, bg_error *error) {
    split_call call = {.parts = parts};
    if (context && context->team.member_count > 1)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a team cannot split by groups");
    TRY(check_call(points, options, &call, error));
    bg_grouped_call grouped = {call.points,
                               groups,
                               .seed = call.options.seed,
                               .in_input_order = true,
                               .options = &call.options,
                               .work = work_of_rows,
                               .method = split_group};
    bg_grouped_result made;
    bg_status status = bg_run_each_group(context, &grouped, &made, error);
    for (uint64_t row = 0; status == BG_OK && row < call.points.count; row++)
        parts[row] = -1;
    for (uint64_t index = 0; status == BG_OK && index < made.count; index++)
        parts[made.rows[index]] = (int32_t)made.numbers[index];
    bg_free(made.rows);
    bg_free(made.numbers);
    return status;
}
