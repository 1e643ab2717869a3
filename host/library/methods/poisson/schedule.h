/* How many darts each round throws, and when to stop. */
#ifndef BG_POISSON_SCHEDULE_H
#define BG_POISSON_SCHEDULE_H

#include "library/methods/poisson/board.h"

/* Fills the domain with one class. `expected` is about how many samples that takes. */
void bg_fill_domain(bg_board *board, double expected);

/* Throws until each class has its target, keeping the classes equally full. When the least full one
 * finds no more room, all radii shrink if `may_shrink`; otherwise it stops and returns false. */
bool bg_reach_targets(bg_board *board, const uint64_t *targets, bool may_shrink);

#endif
