/* The vertices of a PLY file, as a table; see docs/formats/ply.md. */
#ifndef BG_FORMATS_PLY_PLY_H
#define BG_FORMATS_PLY_PLY_H

#include "formats/common/polygons.h"

mesh_parser ply_parse;

bg_status ply_read(const char *path, const read_options *options, table *out, bg_error *error);

bg_status ply_write(FILE *stream, const char *path, const table *plain,
                    const write_options *options, bg_error *error);

#endif
