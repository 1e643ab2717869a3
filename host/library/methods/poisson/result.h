/* From a finished board to the caller's result. */
#ifndef BG_POISSON_RESULT_H
#define BG_POISSON_RESULT_H

#include "library/methods/poisson/board.h"

/* `radii` are those that the board was opened with. NULL if the job has failed. */
bg_poisson_result *bg_collect_samples(const bg_board *board, const double *radii);

#endif
