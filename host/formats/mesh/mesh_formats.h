/* OBJ, OFF and STL; see docs/formats/meshes.md. */
#ifndef BG_FORMATS_MESH_MESH_FORMATS_H
#define BG_FORMATS_MESH_MESH_FORMATS_H

#include "formats/common/polygons.h"

mesh_parser obj_parse, off_parse, stl_parse;

bg_status obj_write(FILE *stream, const char *path, const table *plain,
                    const write_options *options, bg_error *error);
bg_status off_write(FILE *stream, const char *path, const table *plain,
                    const write_options *options, bg_error *error);

#endif
