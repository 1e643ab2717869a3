/* Distances between fields, as |a|^2 + |b|^2 - 2 a.b. The models' mean is taken off first, so that
 * what all have in common does not drown their differences. */
#include "library/jobs/algebra.h"
#include "library/jobs/run.h"

#include <math.h>

enum { MAX_FIELDS = 1 << 14 };

/* A pair that is closer than this share of its norms has lost its digits, and is summed again. */
static const double LEAST_SHARE = 0.05;

typedef struct distances_call {
    bg_fields sets[2]; /* objects, models */
    double *distances;
} distances_call;

static double *mean_model(bg_job *job, const bg_fields *models) {
    double *mean = bg_scratch_zeros(job, models->length, sizeof *mean);
    for (uint64_t model = 0; mean && model < models->count; model++)
        for (uint64_t node = 0; node < models->length; node++)
            mean[node] += models->values[model * models->length + node] / (double)models->count;
    return mean;
}

static double largest_offset(const bg_fields *set, const double *mean) {
    double largest = 1e-300, poison = 0;
    for (uint64_t index = 0; index < set->count * set->length; index++) {
        double offset = fabs(set->values[index] - mean[index % set->length]);
        largest = MAX(largest, offset);
        poison += 0 * offset;
    }
    return largest + poison;
}

static void load_stretch(const bg_fields *set, const double *mean, double unit, uint64_t first,
                         uint32_t rows, bg_matrix to, double *norms2) {
    for (uint64_t index = 0; index < set->count; index++) {
        for (uint64_t row = 0; row < rows; row++) {
            double value =
                (set->values[index * set->length + first + row] - mean[first + row]) / unit;
            to.values[row * to.width + index] = fabs(value) < 1e-15 ? 0 : (float)value;
            norms2[index] += value * value;
        }
    }
}

static double sum_squares(const bg_fields *sets, uint64_t object, uint64_t model, double unit) {
    const double *a = sets[0].values + object * sets->length,
                 *b = sets[1].values + model * sets->length;
    double sum = 0;
    for (uint64_t node = 0; node < sets->length; node++)
        sum += (a[node] - b[node]) / unit * ((a[node] - b[node]) / unit);
    return sum;
}

static void find_distances(bg_job *job, void *argument) {
    const distances_call *call = argument;
    const bg_fields *sets = call->sets;
    bg_matrix matrices[2];
    double *norms2[2], *mean = mean_model(job, sets + 1);
    bg_job_stage(job, "distances", 1);
    for (int side = 0; side < 2; side++) {
        matrices[side].width = bg_matrix_width(sets[side].count);
        matrices[side].values =
            bg_scratch_zeros(job, BG_MATRIX_ROWS, matrices[side].width * sizeof(float));
        norms2[side] = bg_scratch_zeros(job, sets[side].count, sizeof(double));
    }
    double *sums = bg_scratch_zeros(job, matrices[0].width, matrices[1].width * sizeof *sums);
    if (!bg_job_ok(job))
        return;
    double unit = largest_offset(sets, mean) + largest_offset(sets + 1, mean);
    if (!isfinite(unit))
        bg_job_fail(job, BG_ERROR_DATA, "a field has a value that is not finite");
    for (uint64_t first = 0; first < sets->length && bg_job_ok(job); first += BG_MATRIX_ROWS) {
        uint32_t rows = (uint32_t)MIN(BG_MATRIX_ROWS, sets->length - first);
        for (int side = 0; side < 2; side++)
            load_stretch(sets + side, mean, unit, first, rows, matrices[side], norms2[side]);
        bg_add_product(job, matrices[0], matrices[1], rows, sums);
        bg_job_progress(job, (double)first / (double)sets->length);
    }
    for (uint64_t object = 0; object < sets[0].count; object++) {
        for (uint64_t model = 0; model < sets[1].count; model++) {
            double square =
                norms2[0][object] + norms2[1][model] - 2 * sums[object * matrices[1].width + model];
            if (square < LEAST_SHARE * (norms2[0][object] + norms2[1][model]) && bg_job_ok(job))
                square = sum_squares(sets, object, model, unit);
            call->distances[object * sets[1].count + model] =
                unit * sqrt(square / (double)sets->length);
        }
    }
}

bg_status bg_field_distances(bg_context *context, const bg_fields *objects, const bg_fields *models,
                             double *distances, bg_error *error) {
    if (!objects || !models || !objects->values || !models->values || !distances)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "the fields or distances is NULL");
    if (!objects->length || objects->length != models->length || !objects->count ||
        !models->count || MAX(objects->count, models->count) > MAX_FIELDS)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "there are 1 to %d objects and models, all of one length", MAX_FIELDS);
    double work = (double)objects->count * (double)models->count * (double)models->length / 4;
    return bg_job_run(context, work, find_distances,
                      &(distances_call){{*objects, *models}, distances}, error);
}
