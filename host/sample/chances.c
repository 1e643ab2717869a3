#include "sample/chances.h"

#include "random.h"
#include "spatial/heap.h"

#include <float.h>
#include <inttypes.h>

double *bg_read_importance(bg_job *job, const bg_source *source, const double *importance,
                           uint64_t *eligible) {
    double *values = bg_scratch_new(job, source->points.count, sizeof *values);
    uint64_t positive = 0;
    for (uint64_t row = 0; values && row < source->points.count; row++) {
        values[row] = !bg_source_is_usable(source, row) ? 0 : importance ? importance[row] : 1;
        if (!(values[row] >= 0 && values[row] <= DBL_MAX)) {
            bg_job_fail(job, BG_ERROR_DATA,
                        "the importance of row %" PRIu64
                        " (from zero) is %g; it must be finite and not negative",
                        row, values[row]);
            return NULL;
        }
        positive += values[row] > 0;
    }
    *eligible = positive;
    return values;
}

/* The values below a ceiling. */
typedef struct remainder_below {
    double ceiling, largest;
    double sum;       /* in units of the largest, so that it neither overflows nor vanishes */
    uint64_t certain; /* the number of values from the ceiling up */
} remainder_below;

static remainder_below measure_below(const double *values, uint64_t rows, double ceiling) {
    remainder_below rest = {.ceiling = ceiling, .largest = DBL_MIN};
    double unit = 1 / rest.largest;
    for (uint64_t row = 0; row < rows; row++) {
        if (values[row] >= ceiling) {
            rest.certain++;
            continue;
        }
        if (values[row] > rest.largest) {
            rest.sum *= rest.largest / values[row];
            rest.largest = values[row];
            unit = 1 / rest.largest;
        }
        rest.sum += values[row] * unit;
    }
    return rest;
}

/* Making rows certain raises the chances of the rest, so this repeats until none passes 1. */
uint32_t bg_scale_to_chances(bg_job *job, double *values, uint64_t rows, uint32_t count,
                             uint64_t *certain) {
    if (!bg_job_ok(job))
        return 0;
    remainder_below rest = measure_below(values, rows, INFINITY);
    while (rest.certain < count && rest.sum <= (double)(count - rest.certain)) {
        double ceiling = rest.largest * (rest.sum / (double)(count - rest.certain));
        rest = measure_below(values, rows, fmax(ceiling, DBL_TRUE_MIN));
    }
    double scale = rest.certain < count ? (double)(count - rest.certain) / rest.sum : 0;
    uint32_t listed = 0;
    for (uint64_t row = 0; row < rows; row++) {
        if (values[row] >= rest.ceiling && listed < count) {
            certain[listed++] = row;
            values[row] = 1;
        } else if (values[row] > 0) {
            double chance = values[row] / rest.largest * scale;
            values[row] = MAX(MIN(chance, 1 - DBL_EPSILON), 0x1p-200);
        }
    }
    return listed;
}

/* Sequential Poisson sampling: the least values of a random number over the chance. */
uint32_t bg_draw_rows(bg_job *job, const bg_source *source, const double *chances, uint32_t count,
                      uint64_t *rows) {
    bg_heap drawn = bg_heap_new(job, count);
    u64 stream = random_stream(source->seed, RANDOM_DRAW);
    for (uint64_t row = 0; drawn.capacity && row < source->points.count; row++) {
        if (chances ? chances[row] == 0 : !bg_source_is_usable(source, row))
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
