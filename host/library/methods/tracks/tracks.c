/* Sampling trajectories: void-and-cluster at each time step, starting from the last step's choice.
 */
#include "library/core/options.h"
#include "library/jobs/context.h"
#include "library/jobs/run.h"
#include "library/methods/sample/classic/classic.h"
#include "library/methods/sample/sample.h"
#include "library/methods/tracks/timeline.h"
#include "library/methods/tracks/whole.h"

#include "kernels/core/random.h"

typedef struct tracks_call {
    bg_points points;
    const uint64_t *ids;
    const double *times;
    bg_tracks_options options;
    int64_t *segments;
} tracks_call;

typedef struct track_state {
    uint32_t row;    /* its position: the earliest row of its latest step */
    uint32_t seen;   /* one more than the last step at which it had a row */
    int64_t segment; /* negative while it is not shown */
} track_state;

typedef struct stepper {
    const tracks_call *call;
    const bg_timeline *timeline;
    track_state *tracks;
    uint32_t *alive; /* in order of first step, then of id; those that ended stay until a choice */
    uint32_t alive_count;
    uint32_t living, shown; /* of those, the ones that have not ended; and of these, the chosen */
    int64_t segment_count;
    double *positions; /* of the alive tracks */
    uint64_t *chosen;  /* places in `alive` */
    bool *is_chosen;
} stepper;

static void drop_ended(stepper *self, uint32_t step) {
    uint32_t lasting = 0;
    for (uint32_t index = 0; index < self->alive_count; index++)
        if (self->timeline->last_steps[self->alive[index]] >= step)
            self->alive[lasting++] = self->alive[index];
    self->alive_count = lasting;
}

/* Adds the tracks that start, moves the rest, and returns how many have a row. */
static uint32_t advance(stepper *self, uint32_t step) {
    const bg_timeline *timeline = self->timeline;
    uint32_t present = 0;
    for (uint32_t index = timeline->starts[step]; index < timeline->starts[step + 1]; index++) {
        bg_fix fix = timeline->fixes[index];
        track_state *track = self->tracks + fix.track;
        if (!track->seen) {
            self->alive[self->alive_count++] = fix.track;
            self->living++;
            track->segment = -1;
        }
        if (track->seen != step + 1 || self->call->times[fix.row] < self->call->times[track->row])
            track->row = fix.row;
        present += track->seen != step + 1;
        track->seen = step + 1;
    }
    return present;
}

/* Gives the step's rows their segments, and counts off the tracks that end with it. */
static void finish_step(stepper *self, uint32_t step) {
    const bg_timeline *timeline = self->timeline;
    for (uint32_t index = timeline->starts[step]; index < timeline->starts[step + 1]; index++) {
        bg_fix fix = timeline->fixes[index];
        int64_t segment = self->call->segments[fix.row] = self->tracks[fix.track].segment;
        bool is_first =
            index == timeline->starts[step] || timeline->fixes[index - 1].track != fix.track;
        if (is_first && timeline->last_steps[fix.track] == step) {
            self->living--;
            self->shown -= segment >= 0;
        }
    }
}

static void open_positions(bg_job *job, const stepper *self, uint32_t step, bg_framed *source) {
    const bg_points *all = &self->call->points;
    for (uint32_t index = 0; index < self->alive_count; index++)
        bg_point_read(all, self->tracks[self->alive[index]].row,
                      self->positions + (size_t)index * all->dimensions);
    bg_points now = {self->positions,
                     BG_F64,
                     self->alive_count,
                     all->dimensions,
                     (ptrdiff_t)(all->dimensions * sizeof(double)),
                     sizeof(double)};
    bg_framed_open(job, &now, random64(self->call->options.seed, step), source);
}

/* The first `carried` of `chosen` stay, but for swaps. */
static void choose_among_alive(bg_job *job, const stepper *self, uint32_t step, uint32_t carried) {
    uint32_t count = (uint32_t)self->call->options.count;
    bg_framed source;
    open_positions(job, self, step, &source);
    if (!carried) {
        bg_sample_options options = {
            .size = sizeof options, .count = count, .order = BG_ORDER_INPUT};
        bg_sample_rows(job, &source, &options, self->chosen, NULL);
        return;
    }
    bg_classic plan = {.count = count,
                       .given = carried,
                       .others_only = true,
                       .swaps = self->call->options.swaps,
                       .batch = BG_DEFAULT_BATCH,
                       .radius = bg_classic_estimate_reach(job, &source, NULL, count).radius};
    bg_classic_run(job, &source, &plan, self->chosen);
}

/* Where times are irregular, most steps change nothing, and must not cost a pass over the tracks.
 */
static void update_choice(bg_job *job, stepper *self, uint32_t step) {
    uint64_t count = self->call->options.count;
    uint32_t carried = 0, wanted = (uint32_t)MIN(self->living, count);
    if (self->shown == wanted && (self->living <= count || !self->call->options.swaps))
        return;
    self->shown = wanted;
    drop_ended(self, step);
    for (uint32_t index = 0; index < self->alive_count; index++) {
        if (self->tracks[self->alive[index]].segment >= 0)
            self->chosen[carried++] = index;
        self->is_chosen[index] = self->alive_count <= count;
    }
    if (self->alive_count > count && (carried < count || self->call->options.swaps))
        choose_among_alive(job, self, step, carried);
    for (uint64_t index = 0; self->alive_count > count && index < count && bg_job_ok(job); index++)
        self->is_chosen[self->chosen[index]] = true;
    for (uint32_t index = 0; index < self->alive_count; index++) {
        int64_t *segment = &self->tracks[self->alive[index]].segment;
        *segment = !self->is_chosen[index] ? -1 : *segment < 0 ? self->segment_count++ : *segment;
    }
}

/* Returns how often a track had no row at a step of its life. */
static uint64_t go_through_steps(bg_job *job, const tracks_call *call,
                                 const bg_timeline *timeline) {
    uint32_t tracks = timeline->track_count;
    stepper self = {.call = call,
                    .timeline = timeline,
                    .tracks = bg_scratch_zeros(job, tracks, sizeof(track_state)),
                    .alive = bg_scratch_new(job, tracks, sizeof(uint32_t)),
                    .positions =
                        bg_scratch_new(job, tracks, call->points.dimensions * sizeof(double)),
                    .chosen = bg_scratch_new(job, tracks, sizeof(uint64_t)),
                    .is_chosen = bg_scratch_new(job, tracks, sizeof(bool))};
    uint64_t gaps = 0;
    for (uint32_t step = 0; step < timeline->step_count && bg_job_ok(job); step++) {
        bg_job_progress(job, (double)step / timeline->step_count);
        uint32_t present = advance(&self, step);
        gaps += self.living - present;
        job->muted++;
        update_choice(job, &self, step);
        job->muted--;
        finish_step(&self, step);
    }
    return gaps;
}

static void sample_tracks(bg_job *job, void *argument) {
    const tracks_call *call = argument;
    bg_report *report = &job->context->report;
    bg_job_stage(job, "timeline", 0.1);
    bg_timeline timeline =
        bg_timeline_build(job, &call->points, call->ids, call->times, call->options.step);
    for (uint64_t row = 0; row < call->points.count && bg_job_ok(job); row++)
        call->segments[row] = -1;
    bg_job_stage(job, "steps", 1);
    if (call->options.total)
        bg_choose_whole_tracks(job, &timeline, &call->points, &call->options, call->segments);
    else
        report->gaps = go_through_steps(job, call, &timeline);
    report->skipped = call->points.count - timeline.fix_count;
    report->time_steps = timeline.step_count;
}

bg_status bg_sample_tracks(bg_context *context, const bg_tracks *tracks,
                           const bg_tracks_options *options, int64_t *segments, bg_error *error) {
    if (!tracks || !tracks->ids || !tracks->times || !segments)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "the tracks, their ids or times, or segments is NULL");
    tracks_call call = {.ids = tracks->ids, .times = tracks->times, .segments = segments};
    if (bg_points_check(&tracks->points, &call.points, error) != BG_OK ||
        !BG_COPY_OPTIONS(bg_tracks_options, step, &call.options, options, error))
        return BG_ERROR_ARGUMENT;
    if (call.options.total && (call.options.count || call.options.swaps))
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "a total of tracks goes with neither a count nor swaps");
    if (!call.options.count && !call.options.total)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the number of tracks must be at least 1");
    if (!(call.options.step >= 0) || isinf(call.options.step))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the time step must be finite and not negative");
    /* A device pays only if each step is large, which the count is the only early sign of. */
    double work = 30000 * (double)MIN(call.options.count + call.options.total, call.points.count);
    return bg_job_run(context, 1 + work, sample_tracks, &call, error);
}
