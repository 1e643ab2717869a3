/* Rows that share a place. */
#ifndef BG_COMMAND_INPUT_PLACES_H
#define BG_COMMAND_INPUT_PLACES_H

#include "programs/command/shared/input/dataset.h"

/* The different places among the usable rows; of a mesh, among its triangles' corners. */
bg_status count_distinct_places(const dataset *input, uint64_t *count, bg_error *error);

#endif
