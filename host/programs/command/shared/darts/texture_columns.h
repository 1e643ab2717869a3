/* What samples on a mesh get from its triangles' corners and its textures. */
#ifndef BG_COMMAND_DARTS_TEXTURE_COLUMNS_H
#define BG_COMMAND_DARTS_TEXTURE_COLUMNS_H

#include "programs/command/shared/input/dataset.h"

/* Adds vertex_nx, vertex_ny and vertex_nz, u and v, and red, green and blue, as far as the mesh has
 * them. */
bg_status texture_add_columns(session *run, const dataset *input, const bg_poisson_result *samples,
                              table *out, bg_error *error);

#endif
