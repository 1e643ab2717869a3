/* The one mesh type behind every format; see docs/formats/meshes.md. */
#ifndef BG_IO_MESH_H
#define BG_IO_MESH_H

#include "io/formats.h"

/* `vertices` owns all the memory, and may be moved by value: table_free releases the mesh. */
typedef struct mesh {
    table vertices;
    const uint32_t *triangles; /* 3 vertex rows each */
    const uint32_t *faces;     /* each triangle's face number in the file, from 0 */
    uint64_t triangle_count;
} mesh;

/* Reads any format that table_read knows; a point format gives no triangles. A polygon of n corners
 * gives n - 2 triangles that keep its winding, some perhaps of no area. Leaves `out` empty on
 * failure. The mesh borrows `path`, and `options` may be NULL. */
bg_status mesh_read(const char *path, const read_options *options, mesh *out, bg_error *error);

#endif
