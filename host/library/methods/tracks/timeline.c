#include "library/methods/tracks/timeline.h"

#include "library/core/sort.h"
#include "library/spatial/cloud.h"

#include <float.h>

/* A time that is below a bin's start only by its rounding is in that bin: 0.3 / 0.1 is not quite 3.
 * Times that are all floats, and not all whole, are taken to have been rounded as floats. */
static double find_rounding(const double *times, const bg_keyed *rows, uint32_t count) {
    double largest = 0;
    bool floats = true, whole = true;
    for (uint32_t index = 0; index < count; index++) {
        double time = times[rows[index].item];
        largest = MAX(largest, fabs(time));
        floats = floats && fabs(time) <= FLT_MAX && (double)(float)time == time;
        whole = whole && floor(time) == time;
    }
    return largest * (floats && !whole ? 2 * FLT_EPSILON : 8 * DBL_EPSILON);
}

/* Numbers the distinct keys of sorted rows, and returns how many there are. */
static uint32_t number_keys(const bg_keyed *sorted, uint32_t count, uint32_t *by_row) {
    uint32_t distinct = 0;
    for (uint32_t index = 0; index < count; index++) {
        distinct += !index || sorted[index].key != sorted[index - 1].key;
        by_row[sorted[index].item] = distinct - 1;
    }
    return distinct;
}

bg_timeline bg_timeline_build(bg_job *job, const bg_points *points, const uint64_t *ids,
                              const double *times, double step) {
    bg_check_row_count(job, points->count);
    bg_keyed *order = bg_scratch_new(job, 2 * points->count, sizeof *order);
    uint32_t *track_of_row = bg_scratch_new(job, points->count, sizeof *track_of_row);
    uint32_t *step_of_row = bg_scratch_new(job, points->count, sizeof *step_of_row);
    bg_timeline timeline = {0};
    if (!bg_job_ok(job))
        return timeline;
    uint32_t count = 0;
    double point[BG_MAX_DIMENSIONS], earliest = INFINITY;
    for (uint32_t row = 0; row < points->count; row++) {
        if (isfinite(times[row]) && bg_point_read(points, row, point)) {
            order[count++] = (bg_keyed){ids[row], row};
            earliest = MIN(earliest, times[row]);
        }
    }
    double tolerance = step > 0 ? fmin(find_rounding(times, order, count) / step + 1e-9, 0.25) : 0;
    bg_keyed *spare = order + points->count;
    bg_sort_keyed(order, spare, count);
    uint32_t track_count = number_keys(order, count, track_of_row);

    for (uint32_t index = 0; index < count; index++) {
        double time = times[order[index].item];
        order[index].key =
            bg_double_key(step > 0 ? floor((time - earliest) / step + tolerance) : time);
    }
    bg_sort_keyed(order, spare, count);
    uint32_t step_count = number_keys(order, count, step_of_row);

    timeline.fixes = bg_scratch_new(job, count, sizeof *timeline.fixes);
    timeline.starts = bg_scratch_zeros(job, (uint64_t)step_count + 1, sizeof *timeline.starts);
    timeline.last_steps = bg_scratch_new(job, track_count, sizeof *timeline.last_steps);
    if (!bg_job_ok(job))
        return timeline;
    for (uint32_t index = 0; index < count; index++) {
        uint32_t row = (uint32_t)order[index].item;
        timeline.fixes[index] = (bg_fix){row, track_of_row[row]};
        timeline.starts[step_of_row[row] + 1] = index + 1;
        timeline.last_steps[track_of_row[row]] = step_of_row[row];
    }
    timeline.fix_count = count;
    timeline.track_count = track_count;
    timeline.step_count = step_count;
    bg_scratch_free(job, step_of_row);
    bg_scratch_free(job, track_of_row);
    bg_scratch_free(job, order);
    return timeline;
}
