/* The face element of a PLY file. */
#ifndef BG_FORMATS_PLY_FACES_H
#define BG_FORMATS_PLY_FACES_H

#include "formats/common/polygons.h"
#include "formats/ply/header.h"

/* Adds the polygons in `element`, the face element read as a table, and checks their indices. */
bg_status ply_collect_faces(const char *path, const table *element, uint64_t vertex_count,
                            polygons *out, bg_error *error);

/* Makes a material of each comment that names a TextureFile. `owner` owns them. */
bg_status ply_collect_textures(const char *path, const ply_header *header, table *owner,
                               polygons *out, bg_error *error);

#endif
