#include "library/methods/tracks/whole.h"

#include "library/methods/sample/sample.h"

/* Each track's mean position, and then its mean step. */
static double *find_means(bg_job *job, const bg_timeline *timeline, const bg_points *points) {
    size_t width = points->dimensions + 1;
    double *means = bg_scratch_zeros(job, timeline->track_count, width * sizeof *means);
    uint32_t *sizes = bg_scratch_zeros(job, timeline->track_count, sizeof *sizes);
    if (!bg_job_ok(job))
        return NULL;
    for (uint32_t index = 0; index < timeline->fix_count; index++)
        sizes[timeline->fixes[index].track]++;
    for (uint32_t index = 0, step = 0; index < timeline->fix_count; index++) {
        bg_fix fix = timeline->fixes[index];
        double place[BG_MAX_DIMENSIONS + 1];
        step += index == timeline->starts[step + 1];
        bg_point_read(points, fix.row, place);
        place[points->dimensions] = step;
        for (size_t axis = 0; axis < width; axis++)
            means[fix.track * width + axis] += place[axis] / sizes[fix.track];
    }
    return means;
}

/* The whole time counts as much as the longest side. So it plays no part where all tracks last. */
static bg_points describe_tracks(bg_job *job, const bg_timeline *timeline,
                                 const bg_points *points) {
    uint32_t dimensions = points->dimensions;
    double *means = find_means(job, timeline, points), longest = 0;
    bg_points all = bg_packed_points(means, means ? timeline->track_count : 0, dimensions + 1);
    all.dimensions = dimensions;
    bg_survey bounds = bg_points_survey(&all, 1);
    for (uint32_t axis = 0; axis < dimensions; axis++)
        longest = fmax(longest, bounds.high[axis] - bounds.low[axis]);
    double unit = (isnormal(longest) ? longest : 1) / timeline->step_count;
    for (size_t track = 0; track < all.count; track++)
        means[track * (dimensions + 1) + dimensions] *= unit;
    all.dimensions = MIN(dimensions + 1, BG_MAX_DIMENSIONS);
    return all;
}

void bg_choose_whole_tracks(bg_job *job, const bg_timeline *timeline, const bg_points *points,
                            const bg_tracks_options *options, int64_t *segments) {
    enum { NOT_CHOSEN = -1, NOT_STARTED = -2 };
    bg_sample_options plan = {sizeof plan, MIN(options->total, timeline->track_count),
                              .order = BG_ORDER_INPUT};
    if (!plan.count)
        return;
    bg_framed source;
    bg_points means = describe_tracks(job, timeline, points);
    uint64_t *chosen = bg_scratch_new(job, plan.count, sizeof *chosen);
    int64_t *by_track = bg_scratch_new(job, timeline->track_count, sizeof *by_track), started = 0;
    bg_framed_open(job, &means, options->seed, &source);
    job->muted++;
    bg_sample_rows(job, &source, &plan, chosen, NULL);
    job->muted--;
    if (!bg_job_ok(job))
        return;
    for (uint32_t track = 0; track < timeline->track_count; track++)
        by_track[track] = NOT_CHOSEN;
    for (uint64_t index = 0; index < plan.count; index++)
        by_track[chosen[index]] = NOT_STARTED;
    for (const bg_fix *fix = timeline->fixes; fix < timeline->fixes + timeline->fix_count; fix++) {
        if (by_track[fix->track] == NOT_STARTED)
            by_track[fix->track] = started++;
        segments[fix->row] = by_track[fix->track];
    }
}
