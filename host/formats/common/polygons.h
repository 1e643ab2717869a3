/* The faces of a file, as its reader finds them. */
#ifndef BG_FORMATS_COMMON_POLYGONS_H
#define BG_FORMATS_COMMON_POLYGONS_H

#include "formats/common/growing_buffer.h"
#include "formats/common/mesh.h"

/* All zero is an empty list that only counts. */
typedef struct polygons {
    bool keep;
    uint64_t count;
    buffer corners, sizes; /* uint32_t: vertex rows, and how many of them each face has */
    uint64_t open_corners; /* of the face that is being added */

    /* As in mesh_finish, but for the polygons' corners. Each is empty or complete at the end. */
    buffer places, normals, face_materials;
    const material *materials; /* owned by the table of vertices */
    uint32_t material_count;
} polygons;

/* The reader must check, before it succeeds, that `vertex` is a row of its table. */
static inline bg_status polygons_add_corner(polygons *self, uint64_t vertex, bg_error *error) {
    uint32_t row = (uint32_t)vertex;
    self->open_corners++;
    return self->keep ? buffer_append(&self->corners, &row, sizeof row, error) : BG_OK;
}

/* Makes a face of the corners that were added since the last one. */
bg_status polygons_close(polygons *self, bg_error *error);

/* Sets the triangles of `out`, whose vertices are read. Only polygons_free may follow. */
bg_status polygons_triangulate(polygons *self, const notices *sink, mesh *out, bg_error *error);

void polygons_free(polygons *self);

/* Fills an empty table and an empty list, which the caller frees whether or not it succeeds. */
typedef bg_status mesh_parser(const char *path, const read_options *options, table *vertices,
                              polygons *faces, bg_error *error);

#endif
