/* The box that points are analysed in. */
#ifndef BG_ANALYSIS_BOX_H
#define BG_ANALYSIS_BOX_H

#include "library/core/points.h"

/* Checks the box, and the points unless `checked` is NULL. */
bg_status bg_analysis_check(const bg_points *points, const bg_box *box, bg_points *checked,
                            bg_error *error);

/* Reads a row, and tells whether it is usable and in the box. */
bool bg_read_in_box(const bg_points *points, uint64_t row, const bg_box *box, double *point);

#endif
