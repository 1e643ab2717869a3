#include "library/core/elementary.h"

#include <stdint.h>
#include <string.h>

/* Each first part ends in 20 zero bits, so that its products with small integers are exact. */
static const double LN2_FIRST = 0x1.62e42feep-1, LN2_REST = 0x1.a39ef35793c76p-33,
                    QUARTER_FIRST = 0x1.921fb544p0, QUARTER_REST = 0x1.0b4611a626331p-34;

static const double MOST_FACTORS = 16, LARGEST_EXPONENT = 1100;

/* Of 0 to 17. */
static const double INVERSE_FACTORIALS[] = {1,
                                            1,
                                            1 / 2.,
                                            1 / 6.,
                                            1 / 24.,
                                            1 / 120.,
                                            1 / 720.,
                                            1 / 5040.,
                                            1 / 40320.,
                                            1 / 362880.,
                                            1 / 3628800.,
                                            1 / 39916800.,
                                            1 / 479001600.,
                                            1 / 6227020800.,
                                            1 / 87178291200.,
                                            1 / 1307674368000.,
                                            1 / 20922789888000.,
                                            1 / 355687428096000.};

/* The sum of x^k / (first + k step)!, up to the term with `last`. */
static inline double series(double x, int first, int step, int last) {
    double sum = INVERSE_FACTORIALS[last];
    for (int term = last - step; term >= first; term -= step)
        sum = sum * x + INVERSE_FACTORIALS[term];
    return sum;
}

static int nearest_integer(double x) {
    return (int)(x + copysign(0.5, x));
}

static double times_power_of_two(double x, int exponent) {
    if (exponent < -1022 || exponent > 1023)
        return ldexp(x, exponent);
    uint64_t bits = (uint64_t)(exponent + 1023) << 52;
    double power;
    memcpy(&power, &bits, sizeof power);
    return x * power;
}

/* For x beyond the range of results, or NaN. */
static double exp_of_extreme(double x) {
    return x < 0 ? 0 : x * INFINITY;
}

double bg_exp(double x) {
    if (!(fabs(x) < LARGEST_EXPONENT))
        return exp_of_extreme(x);
    int halvings = nearest_integer(x * M_LOG2E);
    double rest = x - halvings * LN2_FIRST - halvings * LN2_REST;
    return times_power_of_two(series(rest, 0, 1, 13), halvings);
}

double bg_exp2(double x) {
    if (!(fabs(x) < LARGEST_EXPONENT))
        return exp_of_extreme(x);
    int whole = nearest_integer(x);
    return times_power_of_two(series((x - whole) * M_LN2, 0, 1, 13), whole);
}

/* Near 1, log(m) = 2 (s + s^3 / 3 + s^5 / 5 + ...) with s = (m - 1) / (m + 1). */
double bg_log(double x) {
    if (x == 0)
        return -INFINITY;
    if (!(x > 0 && x < INFINITY))
        return x < 0 ? NAN : x;
    int exponent = 0;
    double near_one = frexp(x, &exponent);
    if (near_one < M_SQRT1_2) {
        near_one *= 2;
        exponent--;
    }
    double ratio = (near_one - 1) / (near_one + 1), sum = 0;
#pragma GCC unroll 10
    for (int odd = 21; odd > 1; odd -= 2)
        sum = (sum + 1.0 / odd) * (ratio * ratio);
    return exponent * LN2_FIRST + (2 * ratio + (2 * ratio * sum + exponent * LN2_REST));
}

double bg_pow(double base, double exponent) {
    if (exponent == 0.5)
        return sqrt(base);
    if (!(fabs(exponent) <= MOST_FACTORS) || exponent != (int)exponent)
        return base == 1 ? 1 : bg_exp(exponent * bg_log(base));
    double product = 1;
    for (int factor = (int)fabs(exponent); factor > 0; factor--)
        product *= base;
    return exponent < 0 ? 1 / product : product;
}

double bg_hypot(double x, double y) {
    double larger = fmax(fabs(x), fabs(y)), scale = 1;
    if (larger > 0x1p500)
        scale = 0x1p-600;
    if (larger < 0x1p-500)
        scale = 0x1p600;
    return sqrt(bg_square(x * scale) + bg_square(y * scale)) / scale;
}

bg_turn bg_turn_by(double radians) {
    if (!isfinite(radians))
        return (bg_turn){NAN, NAN};
    double angle = fabs(radians) < 1e6 ? radians : fmod(radians, 2 * M_PI);
    int quarters = nearest_integer(angle * M_2_PI);
    double rest = angle - quarters * QUARTER_FIRST - quarters * QUARTER_REST;
    bg_turn turn = {series(-rest * rest, 0, 2, 16), rest * series(-rest * rest, 1, 2, 17)};
    if ((unsigned)quarters & 1)
        turn = (bg_turn){-turn.sin, turn.cos};
    return (unsigned)quarters & 2 ? (bg_turn){-turn.cos, -turn.sin} : turn;
}
