/* Synthetic clouds in the unit cube, with attributes. */
#ifndef BG_SYNTHETIC_CLOUDS_H
#define BG_SYNTHETIC_CLOUDS_H

#include "programs/synthetic/recipe.h"

/* The names of the kinds, ending with NULL. */
extern const char *const synthetic_kinds[];

/* Fills an empty table: the coordinates, then the attributes. */
bg_status synthetic_make(const synthetic *recipe, table *out, bg_error *error);

#endif
