/* Fast marching over triangles, after Kimmel and Sethian. */
#ifndef BG_FARTHEST_MARCHING_WEDGES_H
#define BG_FARTHEST_MARCHING_WEDGES_H

#include "library/methods/farthest/marching/triangles.h"

/* Sets the terrain's `spread` and `layout` for distinct triangles over its nodes. */
void bg_lay_wedges(bg_job *job, const bg_vector *places, const u32 *corners, uint64_t count,
                   bg_terrain *terrain);

#endif
