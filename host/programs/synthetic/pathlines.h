/* Synthetic tracks. */
#ifndef BG_SYNTHETIC_PATHLINES_H
#define BG_SYNTHETIC_PATHLINES_H

#include "programs/synthetic/recipe.h"

/* Fills an empty table with `count` tracks, in 2 or 3 dimensions. */
bg_status pathlines_make(const synthetic *recipe, table *out, bg_error *error);

#endif
