#include "library/methods/sample/chances.h"

#include "kernels/core/random.h"
#include "library/jobs/team.h"
#include "library/spatial/heap.h"

#include <float.h>
#include <inttypes.h>

double *bg_read_importance(bg_job *job, const bg_framed *source, const double *importance,
                           uint64_t *eligible) {
    double *values = bg_scratch_by_row(job, source->points.count, sizeof *values);
    uint64_t positive = 0;
    for (uint64_t row = 0; values && row < source->points.count; row++) {
        values[row] = !bg_framed_is_usable(source, row) ? 0 : importance ? importance[row] : 1;
        if (!(values[row] >= 0 && values[row] <= DBL_MAX)) {
            bg_job_fail(job, BG_ERROR_DATA,
                        "the importance of row %" PRIu64
                        " (from zero) is %g; it must be finite and not negative",
                        source->first_row + row, values[row]);
            return NULL;
        }
        positive += values[row] > 0;
        bg_pager_pass(job->pager, row);
    }
    *eligible = positive;
    return values;
}

/* The values below a ceiling. */
typedef struct remainder_below {
    double ceiling, largest;
    double sum; /* in units of the largest, so that it neither overflows nor vanishes */
    uint64_t certain, own_certain; /* the number of values from the ceiling up */
} remainder_below;

/* The sum is in fixed point, and so does not depend on how a team shares the rows. */
static remainder_below measure_below(bg_job *job, const double *values, uint64_t rows,
                                     double ceiling) {
    remainder_below rest = {.ceiling = ceiling, .largest = DBL_TRUE_MIN};
    for (uint64_t row = 0; row < rows; row++) {
        rest.own_certain += values[row] >= ceiling;
        rest.largest = values[row] < ceiling ? MAX(rest.largest, values[row]) : rest.largest;
        bg_pager_pass(job->pager, row);
    }
    uint64_t bits = 0, low = 0, high = 0;
    memcpy(&bits, &rest.largest, sizeof bits);
    bg_team_reduce(job, &bits, 1, BG_REDUCE_MAX);
    memcpy(&rest.largest, &bits, sizeof bits);
    for (uint64_t row = 0; row < rows; row++) {
        uint64_t part =
            values[row] < ceiling ? (uint64_t)(int64_t)(values[row] / rest.largest * 0x1p62) : 0;
        low += part;
        high += low < part;
        bg_pager_pass(job->pager, row);
    }
    uint64_t sums[] = {rest.own_certain, (u32)low, low >> 32, high};
    bg_team_reduce(job, sums, 4, BG_REDUCE_SUM);
    sums[2] += sums[1] >> 32;
    rest.certain = sums[0];
    rest.sum =
        4 * (double)(sums[3] + (sums[2] >> 32)) + 0x1p-62 * (double)(sums[2] << 32 | (u32)sums[1]);
    return rest;
}

/* Making rows certain raises the chances of the rest, so this repeats until none passes 1, or none
 * is left. */
uint32_t bg_scale_to_chances(bg_job *job, double *values, uint64_t rows, uint32_t count,
                             uint64_t *certain) {
    if (!bg_job_ok(job))
        return 0;
    remainder_below rest = measure_below(job, values, rows, INFINITY);
    while (bg_job_ok(job) && rest.certain < count && rest.sum > 0 &&
           rest.sum <= (double)(count - rest.certain)) {
        double ceiling = rest.largest * (rest.sum / (double)(count - rest.certain));
        rest = measure_below(job, values, rows, fmax(ceiling, DBL_TRUE_MIN));
    }
    double scale = rest.certain < count ? (double)(count - rest.certain) / rest.sum : 0;
    const uint64_t *before = bg_team_firsts(job, rest.own_certain);
    if (!before)
        return 0;
    uint32_t listed = 0;
    for (uint64_t row = 0; row < rows; row++) {
        if (values[row] >= rest.ceiling && before[bg_team_rank(job)] + listed < count) {
            certain[listed++] = row;
            values[row] = 1;
        } else if (values[row] > 0) {
            double chance = values[row] / rest.largest * scale;
            values[row] = MAX(MIN(chance, 1 - DBL_EPSILON), 0x1p-200);
        }
        bg_pager_pass(job->pager, row);
    }
    return listed;
}

void bg_scale_weights(double *weights, uint32_t count, uint64_t eligible) {
    double others = 0, unchosen = (double)(eligible - count);
    for (uint32_t index = 0; index < count; index++)
        others += weights[index] = fmax(weights[index] - 1, 0);
    for (uint32_t index = 0; index < count; index++)
        weights[index] = 1 + (others > 0 ? weights[index] / others * unchosen : unchosen / count);
}

/* Sequential Poisson sampling: the least values of a random number over the chance. */
uint32_t bg_draw_rows(bg_job *job, const bg_framed *source, const double *chances, uint32_t count,
                      uint64_t *rows) {
    bg_heap drawn = bg_heap_new(job, count);
    u64 stream = random_stream(source->seed, RANDOM_DRAW);
    for (uint64_t row = 0; drawn.capacity && row < source->points.count; row++) {
        if (chances ? chances[row] == 0 : !bg_framed_is_usable(source, row))
            continue;
        u32 priority = random32(stream, (u32)row);
        if (chances)
            priority = float_bits((float)MIN(priority / chances[row], FLT_MAX));
        bg_heap_offer(&drawn, (u64)priority << 32 | row);
    }
    bg_heap_sort(&drawn);
    for (u32 index = 0; index < drawn.count; index++)
        rows[index] = (u32)drawn.keys[index];
    bg_scratch_free(job, drawn.keys);
    return drawn.count;
}
