/* The columns of samples that lie on a mesh. */
#ifndef BG_COMMAND_DARTS_SURFACE_COLUMNS_H
#define BG_COMMAND_DARTS_SURFACE_COLUMNS_H

#include "programs/command/shared/input/dataset.h"

/* Adds `face`, the barycentric coordinates, the normal and the vertices' attributes to `out`. */
bg_status surface_add_columns(session *run, const dataset *input, const bg_poisson_result *samples,
                              table *out, bg_error *error);

#endif
