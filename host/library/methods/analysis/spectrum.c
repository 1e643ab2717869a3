/* The power spectrum of points, after appendix C of Wei, "Multi-Class Poisson Disk Sampling".
 *
 * A wave in the plane is the product of one along each axis. So with a row of cosines and sines for
 * each point and axis, one real matrix product sums all four combinations, which give all four
 * quadrants. */
#include "library/core/elementary.h"
#include "library/core/parallel.h"
#include "library/jobs/algebra.h"
#include "library/jobs/run.h"
#include "library/methods/analysis/box.h"

enum { POINTS_PER_BLOCK = 256 };

typedef struct spectrum_call {
    bg_points points;
    bg_box box;
    uint32_t side;
    double *power;
} spectrum_call;

typedef struct waves {
    bg_matrix axes[2]; /* a cosine and a sine for each frequency from 0 to side / 2 */
    double (*phases)[2];
    uint32_t frequencies;
} waves;

static bg_status check_side(uint32_t side, bg_error *error) {
    if (side < 4 || side > BG_MAX_SPECTRUM_SIDE || side % 2)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a spectrum's side is even, from 4 to %d",
                       BG_MAX_SPECTRUM_SIDE);
    return BG_OK;
}

static double side_of(const bg_box *box, uint32_t axis) {
    return axis < box->dimensions ? box->high[axis] - box->low[axis] : 0;
}

/* False for a point outside the box. */
static bool find_phases(const spectrum_call *call, uint64_t row, double phases[2]) {
    double point[BG_MAX_DIMENSIONS] = {0};
    bool is_inside = bg_read_in_box(&call->points, row, &call->box, point);
    for (uint32_t axis = 0; axis < 2; axis++)
        phases[axis] = side_of(&call->box, axis) > 0 ? (point[axis] - call->box.low[axis]) /
                                                           side_of(&call->box, axis) * (2 * M_PI)
                                                     : 0;
    return is_inside;
}

/* Each frequency turns the one before by the phase. Both axes go at once, to overlap their latency.
 */
static void fill_waves(void *shared, uint64_t first, uint64_t end) {
    const waves *self = shared;
    for (uint64_t row = first; row < end; row++) {
        const double *phases = self->phases[row];
        const bg_turn turns[] = {bg_turn_by(phases[0]), bg_turn_by(phases[1])};
        double cosines[] = {1, 1}, sines[] = {0, 0};
        for (size_t frequency = 0; frequency < self->frequencies; frequency++) {
            for (int axis = 0; axis < 2; axis++) {
                float *pair =
                    self->axes[axis].values + row * self->axes[axis].width + 2 * frequency;
                double cosine = cosines[axis], sine = sines[axis];
                pair[0] = (float)cosine;
                pair[1] = (float)sine;
                cosines[axis] = cosine * turns[axis].cos - sine * turns[axis].sin;
                sines[axis] = sine * turns[axis].cos + cosine * turns[axis].sin;
            }
        }
    }
}

static void write_power(const spectrum_call *call, const double *sums, size_t width,
                        uint64_t count) {
    int64_t half = call->side / 2;
    double *power = call->power;
    for (int64_t x = -half; x < half; x++) {
        for (int64_t y = -half; y < half; y++) {
            const double *by_cosine = sums + 2 * ((size_t)(x < 0 ? -x : x) * width +
                                                  (size_t)(y < 0 ? -y : y)),
                         *by_sine = by_cosine + width;
            double sign = (x < 0) == (y < 0) ? 1 : -1;
            double real = by_cosine[0] - sign * by_sine[1],
                   imaginary = by_sine[0] + sign * by_cosine[1];
            *power++ = count ? (real * real + imaginary * imaginary) / (double)count : 0;
        }
    }
}

static void find_spectrum(bg_job *job, void *argument) {
    const spectrum_call *call = argument;
    uint32_t width = bg_matrix_width(call->side + 2),
             most_rows = (uint32_t)MIN(BG_MATRIX_ROWS, call->points.count);
    bg_job_stage(job, "spectrum", 1);
    waves self = {{{bg_scratch_zeros(job, most_rows, width * sizeof(float)), width},
                   {bg_scratch_zeros(job, most_rows, width * sizeof(float)), width}},
                  bg_scratch_new(job, most_rows, sizeof *self.phases),
                  call->side / 2 + 1};
    double *sums = bg_scratch_zeros(job, width, width * sizeof *sums);
    uint64_t count = 0;
    for (uint64_t row = 0; row < call->points.count && bg_job_ok(job);) {
        uint32_t rows = 0;
        for (; row < call->points.count && rows < most_rows; row++)
            rows += find_phases(call, row, self.phases[rows]);
        bg_parallel_for(job->threads, rows, POINTS_PER_BLOCK, fill_waves, &self);
        bg_add_product(job, self.axes[0], self.axes[1], rows, sums);
        count += rows;
        bg_job_progress(job, (double)row / (double)call->points.count);
    }
    if (bg_job_ok(job))
        write_power(call, sums, width, count);
}

bg_status bg_power_spectrum(bg_context *context, const bg_points *points, const bg_box *box,
                            uint32_t side, double *power, bg_error *error) {
    spectrum_call call = {.side = side, .power = power};
    TRY(bg_analysis_check(points, box, &call.points, error));
    TRY(check_side(side, error));
    if (!power)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "power is NULL");
    call.box = *box;
    return bg_job_run(context, 1 + (double)points->count * side * side / 4, find_spectrum, &call,
                      error);
}

/* A ring is as wide as the coarser axis's step, unless that would leave only a few. A side of no
 * length has the frequency zero alone. */
bg_status bg_spectrum_rings(const double *power, const bg_box *box, uint32_t side, bg_ring *rings,
                            uint32_t *count, bg_error *error) {
    TRY(bg_analysis_check(NULL, box, NULL, error));
    TRY(check_side(side, error));
    if (!power || !rings || !count)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "power, rings or count is NULL");
    double sides[] = {side_of(box, 0), side_of(box, 1)}, longer = fmax(sides[0], sides[1]),
           shorter = fmin(sides[0], sides[1]);
    double length = shorter > 0 ? fmax(shorter, longer / 4) : longer,
           members[BG_MAX_SPECTRUM_SIDE / 2] = {0};
    int half = (int)side / 2;
    *count = longer > 0 ? (uint32_t)((half - 1) * (length / longer)) : 0;
    memset(rings, 0, *count * sizeof *rings);
    for (int index = 0; *count && index < (int)(side * side); index++) {
        int x = index / (int)side - half, y = index % (int)side - half;
        double ring =
            round(bg_hypot(x ? x * length / sides[0] : 0, y ? y * length / sides[1] : 0)) - 1;
        if (ring < 0 || ring >= *count)
            continue;
        members[(int)ring]++;
        rings[(int)ring].mean += power[index];
        rings[(int)ring].anisotropy += power[index] * power[index];
    }
    for (uint32_t ring = 0; ring < *count; ring++) {
        double mean = rings[ring].mean / members[ring],
               variance =
                   (rings[ring].anisotropy - members[ring] * mean * mean) / (members[ring] - 1);
        rings[ring] =
            (bg_ring){(ring + 1) / length, mean,
                      shorter > 0 ? 10 * M_LOG10E * bg_log(variance / (mean * mean)) : NAN};
    }
    return BG_OK;
}
