/* Synthetic clouds in the unit cube, with attributes. */
#ifndef BG_CLI_SYNTHETIC_H
#define BG_CLI_SYNTHETIC_H

#include "cli/command.h"
#include "io/table.h"

/* The names of the kinds, ending with NULL. */
extern const char *const synthetic_kinds[];

/* x, y, z, x3 and so on. */
extern const char *const axis_names[BG_MAX_DIMENSIONS];

typedef struct synthetic {
    int kind;
    uint64_t count, seed;
    uint32_t dimensions;
} synthetic;

/* Fills an empty table: the coordinates, then the attributes. */
bg_status synthetic_make(const synthetic *recipe, table *out, bg_error *error);

#endif
