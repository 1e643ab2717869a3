#include "library/methods/sibson/strays.h"

/* A value that lies this many times the others' range beyond them, as a no-data value does, would
 * leave them few bits of the fixed point. */
static const double STRAY_RANGES = 1e4;
enum { MOST_STRAYS = 4 };

/* Finds the greatest or least value if it is such a one, and the nearest of the others. */
static bool find_stray(const double *means, uint64_t count, double *stray, double *nearest) {
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (uint64_t row = 0; row < count; row++) {
        double value = means[row];
        low[1] = value < low[0] ? low[0] : value > low[0] && value < low[1] ? value : low[1];
        high[1] = value > high[0] ? high[0] : value < high[0] && value > high[1] ? value : high[1];
        low[0] = value < low[0] ? value : low[0];
        high[0] = value > high[0] ? value : high[0];
    }
    double below = low[1] / 2 - low[0] / 2, above = high[0] / 2 - high[1] / 2;
    *stray = below > above ? low[0] : high[0];
    *nearest = below > above ? low[1] : high[1];
    /* The other end may be a stray too, and counts only if there are just three values. */
    double inner = high[1] == low[1] ? fmin(below, above) : high[1] / 2 - low[1] / 2;
    return inner > 0 && fmax(below, above) > STRAY_RANGES * inner;
}

/* The result is linear in the values, so a stray one is spread as its share of each node. */
void bg_spread_with_strays(bg_job *job, const bg_sites *sites, bg_node_sites nearest, double *means,
                           double *field, size_t stride) {
    uint64_t scope = bg_scope_open(job);
    double strays[MOST_STRAYS], others[MOST_STRAYS], *shares[MOST_STRAYS];
    int count = 0;
    for (; count < MOST_STRAYS && bg_job_ok(job) &&
           find_stray(means, sites->count, strays + count, others + count);
         count++) {
        shares[count] = bg_scratch_new(job, sites->grid.nodes, sizeof(double));
        double *is_stray = bg_scratch_new(job, sites->count, sizeof *is_stray);
        for (uint64_t row = 0; is_stray && row < sites->count; row++) {
            is_stray[row] = means[row] == strays[count];
            means[row] = is_stray[row] != 0 ? others[count] : means[row];
        }
        bg_spread_values(job, &sites->grid, nearest, is_stray, shares[count], 1);
    }
    bg_spread_values(job, &sites->grid, nearest, means, field, stride);
    while (count-- && bg_job_ok(job)) {
        double low = fmin(strays[count], others[count]), high = fmax(strays[count], others[count]);
        for (size_t node = 0; node < sites->grid.nodes; node++) {
            double share = shares[count][node], *value = field + node * stride;
            double mixed = *value - share * others[count] + share * strays[count];
            if (share > 0)
                *value = share == 1             ? strays[count]
                         : strays[count] == low ? fmax(mixed, low)
                                                : fmin(mixed, high);
        }
    }
    bg_scope_close(job, scope);
}
