/* --scale: columns whose sums must hold are multiplied by the weights. */
#ifndef BG_COMMAND_OUTPUT_SCALING_H
#define BG_COMMAND_OUTPUT_SCALING_H

#include "programs/command/shared/input/dataset.h"

/* Finds a wrong name before the work is done. */
bg_status scaling_check(const request *asked, const dataset *input, bg_error *error);

/* Floats keep their type, and integers become float64. */
bg_status scaling_apply(const request *asked, const double *weights, table *taken, bg_error *error);

/* Whether the options give all samples of a species about the same weight. */
bool scaling_is_even(const request *asked);

#endif
