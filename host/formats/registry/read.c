#include "formats/registry.h"
#include "formats/registry/detect.h"

#include <inttypes.h>

static const read_options DEFAULTS;

static bg_status read_vertices(mesh_parser *parse, const char *path, const read_options *options,
                               table *out, bg_error *error) {
    polygons faces = {.keep = false};
    TRY(parse(path, options, out, &faces, error));
    if (faces.count)
        notify(&options->notices, "%s: only the vertices are used, not the %" PRIu64 " faces", path,
               faces.count);
    return BG_OK;
}

static bg_status read_surface(mesh_parser *parse, const char *path, const read_options *options,
                              mesh *out, bg_error *error) {
    polygons faces = {.keep = true};
    bg_status status = parse(path, options, &out->vertices, &faces, error);
    if (status == BG_OK)
        status = polygons_triangulate(&faces, &options->notices, out, error);
    polygons_free(&faces);
    return status;
}

/* `surface`, unless it is NULL, is what holds `out`. */
static bg_status read_as_detected(const char *path, const read_options *options, table *out,
                                  mesh *surface, bg_error *error) {
    const file_format *format = NULL;
    TRY(detect_format(path, out, &format, error));
    if (surface && format->parse && (!format->hides_faces || options->wants_surface))
        return read_surface(format->parse, path, options, surface, error);
    if (format->parse && !format->read)
        return read_vertices(format->parse, path, options, out, error);
    return format->read(path, options, out, error);
}

static bg_status read_file(const char *path, const read_options *options, table *out, mesh *surface,
                           bg_error *error) {
    *out = (table){.path = path};
    options = options ? options : &DEFAULTS;
    bg_status status = read_as_detected(path, options, out, surface, error);
    if (status == BG_OK)
        table_recognise_roles(out);
    if (status == BG_OK && options->wants_all_columns)
        status = table_gauge_colours(out, error);
    if (status != BG_OK)
        table_free(out);
    return status;
}

bg_status table_read(const char *path, const read_options *options, table *out, bg_error *error) {
    return read_file(path, options, out, NULL, error);
}

bg_status mesh_read(const char *path, const read_options *options, mesh *out, bg_error *error) {
    *out = (mesh){0};
    bg_status status = read_file(path, options, &out->vertices, out, error);
    if (status != BG_OK)
        *out = (mesh){0};
    return status;
}
