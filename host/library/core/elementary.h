/* Elementary functions with the same bits everywhere. Those of the C library differ in their last
 * bit between systems, which would change the rows chosen. These use only operations that IEEE 754
 * defines exactly, and are within a few units in the last place. */
#ifndef BG_CORE_ELEMENTARY_H
#define BG_CORE_ELEMENTARY_H

#include <math.h>

double bg_exp(double x);
double bg_exp2(double x);
double bg_log(double x);

/* The base is not negative, or the exponent is a small integer. Unless it is that or a half, the
 * error grows with the size of the result's logarithm. */
double bg_pow(double base, double exponent);

static inline double bg_square(double x) {
    return x * x;
}

double bg_hypot(double x, double y);

/* The point at this angle on the unit circle. Beyond a million radians, the error grows as that of
 * the angle does. */
typedef struct bg_turn {
    double cos, sin;
} bg_turn;

bg_turn bg_turn_by(double radians);

#endif
