/* The count that a fraction stands for. */
#ifndef BG_CORE_AMOUNT_H
#define BG_CORE_AMOUNT_H

#include "library/core/error.h"

bg_status bg_fraction_check(double fraction, bg_error *error);

#endif
