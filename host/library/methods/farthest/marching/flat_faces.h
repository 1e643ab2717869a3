/* Samples along a straight crease give triangles without area. */
#ifndef BG_FARTHEST_MARCHING_FLAT_FACES_H
#define BG_FARTHEST_MARCHING_FLAT_FACES_H

#include "library/methods/farthest/marching/triangles.h"

/* Each such triangle splits the one across its longest edge, which keeps the mesh closed; failing
 * that it is dropped. The corners are places in `places`. Returns how many triangles are left. */
uint64_t bg_mend_flat_faces(bg_job *job, const bg_vector *places, u32 *corners, uint64_t count);

#endif
