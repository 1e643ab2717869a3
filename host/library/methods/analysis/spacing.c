/* The distances between points: the least, and the histogram of the short ones. */
#include "library/core/elementary.h"
#include "library/core/options.h"
#include "library/core/packing.h"
#include "library/jobs/context.h"
#include "library/jobs/run.h"
#include "library/methods/analysis/box.h"
#include "library/spatial/ball.h"
#include "library/spatial/nearest.h"

/* Pairs are counted around at most this many points, and around fewer once this many are found. */
enum { MOST_CENTRES = 50000, LEAST_CENTRES = 100, MOST_PAIRS = 1 << 26 };

typedef struct spacing_call {
    bg_points points;
    bg_box box;
    bg_spacing spacing;
} spacing_call;

/* The copies of a point beyond the sides of a periodic box that it is within `margin` of. Calls for
 * `image` from 0 on give the point itself and then each copy; false for a number that has none. */
static bool find_image(const bg_box *bounds, const double *point, double margin, uint32_t image,
                       double *copy) {
    for (uint32_t axis = 0; axis < bounds->dimensions; axis++) {
        double side = bounds->high[axis] - bounds->low[axis],
               inward = point[axis] - bounds->low[axis];
        copy[axis] = point[axis];
        if (!(image >> axis & 1))
            continue;
        if (side == 0 || fmin(inward, side - inward) >= margin)
            return false;
        copy[axis] += 2 * inward < side ? side : -side;
    }
    return true;
}

static uint32_t count_images(const bg_box *bounds) {
    return bounds->periodic ? 1U << bounds->dimensions : 1;
}

/* Counts the usable points and their copies, and writes them unless `places` is NULL. */
static uint64_t list_images(const spacing_call *call, double margin, double *places) {
    uint64_t count = 0;
    for (uint64_t row = 0; row < call->points.count; row++) {
        double point[BG_MAX_DIMENSIONS] = {0}, copy[BG_MAX_DIMENSIONS];
        bool usable = bg_point_read(&call->points, row, point);
        for (uint32_t image = 0; usable && image < count_images(&call->box); image++) {
            if (!find_image(&call->box, point, margin, image, copy))
                continue;
            if (places)
                memcpy(places + count * call->box.dimensions, copy,
                       call->box.dimensions * sizeof *copy);
            count++;
        }
    }
    return count;
}

static bg_points with_images(bg_job *job, const spacing_call *call, double margin) {
    if (!call->box.periodic)
        return call->points;
    double *places =
        bg_scratch_new(job, list_images(call, margin, NULL), call->box.dimensions * sizeof *places);
    return bg_packed_points(places, places ? list_images(call, margin, places) : 0,
                            call->box.dimensions);
}

/* Returns the largest distance to a nearest neighbour. */
static double measure_nearest(bg_job *job, spacing_call *call, bg_points sites) {
    bg_spacing *spacing = &call->spacing;
    double *distances = bg_scratch_new(job, call->points.count, 2 * sizeof *distances), sum = 0,
           largest = 0;
    bg_find_nearest(job,
                    &(bg_nearest_query){sites, call->points, .count = 2, .distances = distances});
    spacing->least = INFINITY;
    for (uint64_t row = 0; row < call->points.count && bg_job_ok(job); row++) {
        double nearest = distances[2 * row + 1];
        spacing->least = fmin(spacing->least, nearest);
        sum += isinf(nearest) ? 0 : nearest;
        largest = isinf(nearest) ? largest : fmax(largest, nearest);
    }
    spacing->mean_nearest = sum / (double)spacing->count;
    bg_scratch_free(job, distances);
    return largest;
}

typedef struct histogram {
    uint64_t bins[BG_PAIR_BINS], total;
} histogram;

static void count_pair(void *state, double share2) {
    histogram *pairs = state;
    pairs->bins[MIN((int)(sqrt(share2) * BG_PAIR_BINS), BG_PAIR_BINS - 1)]++;
    pairs->total++;
}

/* A stride that is prime and above any number of rows visits each once, in a scattered order. */
static void count_pairs(bg_job *job, spacing_call *call) {
    bg_spacing *spacing = &call->spacing;
    bg_points sites = with_images(job, call, spacing->reach);
    bg_point_tree tree = bg_ball_tree(job, &sites, NULL);
    histogram pairs = {{0}, 0};
    uint64_t centres = 0;
    for (uint64_t index = 0; index < call->points.count && bg_job_ok(job); index++) {
        double point[BG_MAX_DIMENSIONS];
        if (centres == MOST_CENTRES || (centres >= LEAST_CENTRES && pairs.total > MOST_PAIRS))
            break;
        if (!bg_point_read(&call->points, index * 2654435761U % call->points.count, point))
            continue;
        bg_visit_ball(&tree, sites.dimensions, point, spacing->reach, count_pair, &pairs);
        centres++;
    }
    pairs.bins[0] -= MIN(centres, pairs.bins[0]); /* each has found itself */
    for (int bin = 0; bin < BG_PAIR_BINS; bin++)
        spacing->pairs[bin] =
            (double)pairs.bins[bin] / 2 * ((double)spacing->count / (double)centres);
}

/* Sides of no length do not count as dimensions. */
static void relate_to_box(spacing_call *call) {
    bg_spacing *spacing = &call->spacing;
    double count = (double)spacing->count, log_volume = 0;
    uint32_t dimensions = 0;
    for (uint32_t axis = 0; axis < call->box.dimensions; axis++) {
        double side = call->box.high[axis] - call->box.low[axis];
        log_volume += side > 0 ? bg_log(side) : 0;
        dimensions += side > 0;
    }
    double side = dimensions ? bg_exp(log_volume / dimensions) : NAN;
    dimensions = MAX(dimensions, 1);
    spacing->rho = spacing->least / side / bg_radius_for_count(dimensions, 1, count, 1);
    for (int bin = 0; bin < BG_PAIR_BINS; bin++) {
        double shell = (bg_pow(bin + 1, dimensions) - bg_pow(bin, dimensions)) *
                       bg_pow(spacing->reach / BG_PAIR_BINS / side, dimensions);
        spacing->correlation[bin] = spacing->pairs[bin] / (count * (count - 1) / 2 * shell *
                                                           bg_unit_ball_volume(dimensions));
    }
}

/* A copy in which the points outside the box are not usable. */
static bg_points inside_box(bg_job *job, const bg_points *points, const bg_box *bounds) {
    double *places = bg_scratch_new(job, points->count, bounds->dimensions * sizeof *places);
    for (uint64_t row = 0; places && row < points->count; row++)
        if (!bg_read_in_box(points, row, bounds, places + row * bounds->dimensions))
            places[row * bounds->dimensions] = NAN;
    return bg_packed_points(places, places ? points->count : 0, bounds->dimensions);
}

static void measure_spacing(bg_job *job, void *argument) {
    spacing_call *call = argument;
    bg_spacing *spacing = &call->spacing;
    bg_job_stage(job, "spacing", 1);
    call->points = inside_box(job, &call->points, &call->box);
    *spacing = (bg_spacing){spacing->size,
                            spacing->reach,
                            bg_points_survey(&call->points, job->threads).usable,
                            NAN,
                            NAN,
                            NAN,
                            {0},
                            {0}};
    if (spacing->count >= 2) {
        double largest = measure_nearest(job, call, call->points);
        if (call->box.periodic)
            measure_nearest(job, call, with_images(job, call, largest));
        spacing->reach = spacing->reach > 0 ? spacing->reach : 4 * spacing->mean_nearest;
        count_pairs(job, call);
    }
    relate_to_box(call);
    job->context->report.skipped = call->points.count - spacing->count;
}

bg_status bg_measure_spacing(bg_context *context, const bg_points *points, const bg_box *bounds,
                             bg_spacing *spacing, bg_error *error) {
    spacing_call call;
    TRY(bg_analysis_check(points, bounds, &call.points, error));
    if (!BG_COPY_OPTIONS(bg_spacing, correlation, &call.spacing, spacing, error))
        return BG_ERROR_ARGUMENT;
    if (!(spacing->reach >= 0) || isinf(spacing->reach))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the reach must be finite and not negative");
    call.box = *bounds;
    call.spacing.size = spacing->size;
    TRY(bg_job_run(context, 0, measure_spacing, &call, error));
    memcpy(spacing, &call.spacing, MIN(spacing->size, sizeof *spacing));
    return BG_OK;
}
