/* Synthetic clouds in the unit cube, with attributes. */
#ifndef BG_CLI_SYNTHETIC_H
#define BG_CLI_SYNTHETIC_H

#include "cli/command.h"
#include "io/table.h"

enum { SYNTHETIC_UNIFORM, SYNTHETIC_CLUSTERS, SYNTHETIC_TERRAIN, SYNTHETIC_PATHLINES };

/* The names of the kinds, ending with NULL. */
extern const char *const synthetic_kinds[];

/* x, y, z, x3 and so on. */
extern const char *const axis_names[BG_MAX_DIMENSIONS];

typedef struct synthetic {
    int kind;
    uint64_t count, seed;
    uint32_t dimensions;
    uint64_t steps; /* of pathlines */
} synthetic;

/* Fills an empty table: the coordinates, then the attributes. */
bg_status synthetic_make(const synthetic *recipe, table *out, bg_error *error);

/* The same for `count` tracks, in 2 or 3 dimensions. */
bg_status pathlines_make(const synthetic *recipe, table *out, bg_error *error);

/* Adds the coordinates of `out->rows` rows, for the caller to fill. */
bg_status synthetic_add_axes(const synthetic *recipe, table *out, float **axes, bg_error *error);

#endif
