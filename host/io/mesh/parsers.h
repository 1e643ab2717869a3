/* The readers of the formats that have faces. */
#ifndef BG_IO_MESH_PARSERS_H
#define BG_IO_MESH_PARSERS_H

#include "io/mesh/polygons.h"

/* Fills an empty table and an empty list, which the caller frees whether or not it succeeds. */
typedef bg_status mesh_parser(const char *path, const read_options *options, table *vertices,
                              polygons *faces, bg_error *error);

mesh_parser obj_parse, off_parse, ply_parse, stl_parse;

#endif
