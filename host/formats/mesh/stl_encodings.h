/* The two encodings of STL. Each is a mesh_parser for a file that is already open. */
#ifndef BG_FORMATS_MESH_STL_ENCODINGS_H
#define BG_FORMATS_MESH_STL_ENCODINGS_H

#include "formats/common/polygons.h"
#include "formats/common/source.h"

bool stl_is_binary(source file);

bg_status stl_parse_binary(const char *path, source file, const notices *sink, table *vertices,
                           polygons *faces, bg_error *error);
bg_status stl_parse_ascii(const char *path, source file, const notices *sink, table *vertices,
                          polygons *faces, bg_error *error);

#endif
