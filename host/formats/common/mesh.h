/* The one mesh type behind every format; see docs/formats/meshes.md. */
#ifndef BG_FORMATS_COMMON_MESH_H
#define BG_FORMATS_COMMON_MESH_H

#include "formats/common/format.h"

/* `vertices` owns all the memory, and may be moved by value: table_free releases the mesh. */
typedef struct mesh {
    table vertices;
    const uint32_t *triangles; /* 3 vertex rows each */
    const uint32_t *faces;     /* each triangle's face number in the file, from 0 */
    uint64_t triangle_count;
} mesh;

#endif
