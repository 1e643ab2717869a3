/* How well samples stand for their data. */
#include "kernels/core/random.h"
#include "library/core/elementary.h"
#include "library/core/options.h"
#include "library/core/parallel.h"
#include "library/jobs/run.h"
#include "library/methods/analysis/outskirts.h"
#include "library/spatial/ball.h"
#include "library/spatial/nearest.h"

/* A probe's radius is the distance to this neighbour among so few random rows that it holds about
 * PROBE_SAMPLES samples. It must not depend on the samples themselves. */
enum { PROBES = 600, PROBE_SAMPLES = 30, PROBE_RANK = BG_MAX_NEAREST, STRETCH_ROWS = 1 << 20 };

typedef struct coverage_call {
    bg_points data, samples;
    bg_coverage coverage;
} coverage_call;

typedef struct bump {
    double sum, squares;
} bump;

typedef struct probing {
    bg_point_tree trees[2]; /* of the data, and of the samples */
    bg_points centres;
    double distances[PROBES][PROBE_RANK];
    bump bumps[PROBES][2];
} probing;

static double covering_radius(bg_job *job, const coverage_call *call,
                              const bg_point_tree *samples) {
    double *distances = bg_scratch_new(job, MIN(call->data.count, STRETCH_ROWS), sizeof *distances),
           radius = 0;
    for (uint64_t first = 0; first < call->data.count && bg_job_ok(job); first += STRETCH_ROWS) {
        bg_points rows = call->data;
        rows.data = (const char *)rows.data + (ptrdiff_t)first * rows.stride;
        rows.count = MIN(rows.count - first, STRETCH_ROWS);
        bg_site_tree_search(
            job, samples, &(bg_nearest_query){.queries = rows, .count = 1, .distances = distances});
        for (uint64_t row = 0; row < rows.count && bg_job_ok(job); row++)
            radius = isinf(distances[row]) ? radius : MAX(radius, distances[row]);
    }
    return radius;
}

static bg_points draw_rows(bg_job *job, const bg_points *data, uint64_t count, u64 stream) {
    uint64_t *rows = bg_scratch_new(job, count, sizeof *rows);
    for (uint64_t index = 0; rows && index < count; index++)
        rows[index] = random64(stream, index) % data->count;
    return bg_gather_points(job, data, rows, rows ? count : 0);
}

static void add_to_bump(void *state, double share2) {
    bump *own = state;
    double weight = (1 - share2) * (1 - share2);
    own->sum += weight;
    own->squares += weight * weight;
}

static void sum_bumps(void *shared, uint64_t first, uint64_t end) {
    probing *self = shared;
    for (uint64_t probe = first; probe < end; probe++) {
        double centre[BG_MAX_DIMENSIONS], radius = self->distances[probe][PROBE_RANK - 1];
        if (bg_point_read(&self->centres, probe, centre) && isfinite(radius))
            for (int side = 0; side < 2; side++)
                bg_visit_ball(self->trees + side, self->centres.dimensions, centre, radius,
                              add_to_bump, &self->bumps[probe][side]);
    }
}

/* Choosing each row with probability 1 / share has the variance (share - 1) times the squared
 * weights. */
static double density_error(bg_job *job, const coverage_call *call, probing *self, double share) {
    u64 stream = random_stream(0, RANDOM_MEASURE);
    bg_points few = draw_rows(
        job, &call->data, (uint64_t)((double)call->data.count / share * PROBE_RANK / PROBE_SAMPLES),
        stream);
    self->centres = draw_rows(job, &call->data, PROBES, ~stream);
    self->trees[0] = bg_ball_tree(job, &call->data, NULL);
    bg_find_nearest(job, &(bg_nearest_query){few, self->centres, .count = PROBE_RANK,
                                             .distances = self->distances[0]});
    if (!bg_job_ok(job))
        return NAN;
    bg_parallel_for(job->threads, PROBES, 8, sum_bumps, self);
    double errors = 0, variance = 0;
    for (int probe = 0; probe < PROBES; probe++) {
        errors += bg_square(share * self->bumps[probe][1].sum - self->bumps[probe][0].sum);
        variance += (share - 1) * self->bumps[probe][0].squares;
    }
    return sqrt(errors / variance);
}

static void measure_coverage(bg_job *job, void *argument) {
    coverage_call *call = argument;
    bg_job_stage(job, "coverage", 1);
    uint64_t rows = bg_points_survey(&call->data, job->threads).usable,
             samples = bg_points_survey(&call->samples, job->threads).usable;
    if (!rows || !samples)
        bg_job_fail(job, BG_ERROR_DATA, "the data and the samples each need a usable row");
    probing *self = bg_scratch_zeros(job, 1, sizeof *self);
    if (!self)
        return;
    self->trees[1] = bg_ball_tree(job, &call->samples, &call->data);
    call->coverage.radius = covering_radius(job, call, self->trees + 1);
    bg_measure_outskirts(job, &call->data, &call->samples, &call->coverage);
    bool is_measurable = samples >= 3 * PROBE_SAMPLES && samples < rows;
    call->coverage.density_error =
        is_measurable ? density_error(job, call, self, (double)rows / (double)samples) : NAN;
}

bg_status bg_measure_coverage(bg_context *context, const bg_points *data, const bg_points *samples,
                              bg_coverage *coverage, bg_error *error) {
    coverage_call call;
    TRY(bg_points_check(data, &call.data, error));
    TRY(bg_points_check(samples, &call.samples, error));
    if (!BG_COPY_OPTIONS(bg_coverage, density_error, &call.coverage, coverage, error))
        return BG_ERROR_ARGUMENT;
    if (data->dimensions != samples->dimensions)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the data has %u dimensions, and the samples %u",
                       data->dimensions, samples->dimensions);
    call.coverage.size = coverage->size;
    TRY(bg_job_run(context, 0, measure_coverage, &call, error));
    memcpy(coverage, &call.coverage, MIN(coverage->size, sizeof *coverage));
    return BG_OK;
}
