/* The one mesh type behind every format; see docs/formats/meshes.md. */
#ifndef BG_FORMATS_COMMON_MESH_H
#define BG_FORMATS_COMMON_MESH_H

#include "formats/common/format.h"

typedef struct material {
    const char *name;
    const char *texture; /* an image's path as the file gives it; may be NULL */
    const char *source;  /* that file's own path */
    float colour[3];     /* where there is no texture */
} material;

/* What belongs to the corners of the triangles and to the faces. Each is NULL if the file has none,
 * and a corner that lacks its values has NaN. */
typedef struct mesh_finish {
    const float *places;  /* in the texture: u and v */
    const float *normals; /* 3 a corner */
    const material *materials;
    uint32_t material_count;
    const uint32_t
        *face_materials; /* by face; one beyond the list is none. NULL for all the first */
} mesh_finish;

/* `vertices` owns all the memory, and may be moved by value: table_free releases the mesh. */
typedef struct mesh {
    table vertices;
    const uint32_t *triangles; /* 3 vertex rows each */
    const uint32_t *faces;     /* each triangle's face number in the file, from 0 */
    uint64_t triangle_count;
    mesh_finish finish;
} mesh;

#endif
