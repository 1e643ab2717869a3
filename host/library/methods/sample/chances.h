/* From importance to each row's chance of being a sample. */
#ifndef BG_SAMPLE_CHANCES_H
#define BG_SAMPLE_CHANCES_H

#include "library/spatial/cloud.h"

/* Copies the importance of the usable rows, or gives them 1 if it is NULL; other rows get 0. Fails
 * on a value that is negative or not finite. `eligible` counts the positive ones. */
double *bg_read_importance(bg_job *job, const bg_framed *source, const double *importance,
                           uint64_t *eligible);

/* Scales values, of which `count` or more are positive, to chances that sum to `count`. Those that
 * would pass 1 become exactly 1; their rows go to `certain`, and their number is returned. In a
 * team, the values, the rows and that number are each member's own. */
uint32_t bg_scale_to_chances(bg_job *job, double *values, uint64_t rows, uint32_t count,
                             uint64_t *certain);

/* A sample stands for itself, and for others. This scales the others so that all add up. */
void bg_scale_weights(double *weights, uint32_t count, uint64_t eligible);

/* Draws up to `count` usable rows at random, in proportion to their chances if there are any, and
 * returns their number. The order is that of the draw, so a prefix is such a draw too. */
uint32_t bg_draw_rows(bg_job *job, const bg_framed *source, const double *chances, uint32_t count,
                      uint64_t *rows);

#endif
