/* What a synthetic cloud is to be. */
#ifndef BG_SYNTHETIC_RECIPE_H
#define BG_SYNTHETIC_RECIPE_H

#include "formats/table/table.h"

enum { SYNTHETIC_UNIFORM, SYNTHETIC_CLUSTERS, SYNTHETIC_TERRAIN, SYNTHETIC_PATHLINES };

typedef struct synthetic {
    int kind;
    uint64_t count, seed;
    uint32_t dimensions;
    uint64_t steps; /* of pathlines */
} synthetic;

/* Adds the coordinates of `out->rows` rows, for the caller to fill. */
bg_status synthetic_add_axes(const synthetic *recipe, table *out, float **axes, bg_error *error);

#endif
