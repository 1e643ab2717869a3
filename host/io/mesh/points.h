/* OBJ, OFF and STL as formats of points; see docs/formats/meshes.md. */
#ifndef BG_IO_MESH_POINTS_H
#define BG_IO_MESH_POINTS_H

#include "io/formats.h"

/* The table_reader of all three. */
bg_status mesh_read_vertices(const char *path, const read_options *options, table *out,
                             bg_error *error);

bg_status obj_write(FILE *stream, const char *path, const table *plain,
                    const write_options *options, bg_error *error);
bg_status off_write(FILE *stream, const char *path, const table *plain,
                    const write_options *options, bg_error *error);

#endif
