/* The columns of samples that lie on a mesh. */
#ifndef BG_CLI_SURFACE_H
#define BG_CLI_SURFACE_H

#include "cli/dataset.h"

/* Adds `face`, the barycentric coordinates, the normal and the vertices' attributes to `out`. */
bg_status surface_add_columns(const dataset *input, const bg_poisson_result *samples, table *out,
                              bg_error *error);

#endif
