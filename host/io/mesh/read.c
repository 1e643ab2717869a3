/* Choosing the parser for a mesh file. */
#include "io/mesh.h"

#include "io/mesh/parsers.h"
#include "io/mesh/points.h"

#include <inttypes.h>
#include <strings.h>

/* NULL for a format that has no faces. */
static mesh_parser *find_parser(const char *path) {
    static const struct {
        const char *extension;
        mesh_parser *parse;
    } parsers[] = {
        {".obj", obj_parse}, {".off", off_parse}, {".ply", ply_parse}, {".stl", stl_parse}};
    const char *extension = strrchr(path, '.');
    for (size_t index = 0; extension && index < sizeof parsers / sizeof *parsers; index++)
        if (strcasecmp(extension, parsers[index].extension) == 0)
            return parsers[index].parse;
    return NULL;
}

bg_status mesh_read_vertices(const char *path, const read_options *options, table *out,
                             bg_error *error) {
    mesh_parser *parse = find_parser(path);
    if (!parse)
        return BG_FAIL(error, BG_ERROR_ARGUMENT, "%s is not named as a mesh file", path);
    polygons faces = {.keep = false};
    TRY(parse(path, options, out, &faces, error));
    if (faces.count)
        notify(&options->notices, "%s: only the vertices are used, not the %" PRIu64 " faces", path,
               faces.count);
    return BG_OK;
}

bg_status mesh_read(const char *path, const read_options *options, mesh *out, bg_error *error) {
    static const read_options defaults;
    *out = (mesh){.vertices.path = path};
    options = options ? options : &defaults;
    mesh_parser *parse = find_parser(path);
    if (!parse)
        return table_read(path, options, &out->vertices, error);
    polygons faces = {.keep = true};
    bg_status status = parse(path, options, &out->vertices, &faces, error);
    if (status == BG_OK)
        status = polygons_triangulate(&faces, &options->notices, out, error);
    polygons_free(&faces);
    if (status != BG_OK) {
        table_free(&out->vertices);
        *out = (mesh){0};
    }
    return status;
}
