/* Boxes whose opposite faces are one. */
#ifndef BG_CORE_PERIODIC_H
#define BG_CORE_PERIODIC_H

#include "library/core/error.h"

#include <math.h>

enum { BG_MAX_PERIODIC_DIMENSIONS = 6 };

/* Accepts NULL. */
bg_status bg_periodic_check(const bg_box *box, uint32_t dimensions, bg_error *error);

/* From 0 to `side`: where an offset from the low face lies once it is brought into the box. */
static inline double bg_wrap(double offset, double side) {
    if (offset >= 0 && offset < side)
        return offset;
    double rest = isfinite(offset) ? fmod(offset, side) : 0;
    return rest < 0 ? rest + side : rest;
}

#endif
