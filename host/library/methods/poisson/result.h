/* From a finished board to the caller's result. */
#ifndef BG_POISSON_RESULT_H
#define BG_POISSON_RESULT_H

#include "library/methods/poisson/board.h"

/* `radii` are those that the board was opened with. NULL if the job has failed. */
bg_poisson_result *bg_collect_samples(const bg_board *board, const double *radii);

/* These rows of a cloud, all of class 0, and without the radii. NULL if there is no memory. */
bg_poisson_result *bg_poisson_of_rows(const bg_points *points, const uint64_t *rows, uint64_t count,
                                      uint32_t classes);

#endif
