#include "library/core/amount.h"

#include <math.h>

/* To the nearest, a half upward, and at least 1. A decimal such as 0.29 is a little less as a
 * double, which must not take 29% of 50 from 15 to 14. */
uint64_t bg_amount_count(bg_amount wanted, uint64_t total) {
    if (wanted.fraction == 0)
        return wanted.count;
    return (uint64_t)fmax(floor((double)total * wanted.fraction * (1 + 0x1p-50) + 0.5), 1);
}

bg_status bg_fraction_check(double fraction, bg_error *error) {
    if (!(fraction >= 0 && fraction <= 1))
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "a fraction is from 0 to 1, not %g", fraction);
    return BG_OK;
}
