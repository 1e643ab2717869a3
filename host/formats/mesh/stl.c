#include "formats/mesh/stl_encodings.h"

#include "formats/mesh/mesh_formats.h"

bg_status stl_parse(const char *path, const read_options *options, table *vertices, polygons *faces,
                    bg_error *error) {
    source file;
    TRY(source_open(path, vertices, &file, error));
    return (stl_is_binary(file) ? stl_parse_binary : stl_parse_ascii)(path, file, &options->notices,
                                                                      vertices, faces, error);
}
