#include "formats/registry.h"

#include "formats/hdf5/hdf5.h"
#include "formats/las/las.h"
#include "formats/mesh/mesh_formats.h"
#include "formats/npy/npy.h"
#include "formats/pcd/pcd.h"
#include "formats/ply/ply.h"
#include "formats/text/text.h"
#include "formats/vtk/vtk.h"

#include <inttypes.h>
#include <string.h>

typedef struct file_format {
    const char *ending; /* an extension with its dot, or a whole path such as "-" */
    table_reader read;  /* NULL for the vertices of `parse` */
    table_writer write; /* NULL if the format is only read */
    mesh_parser *parse; /* NULL if it has no faces */
} file_format;

/* The first row that matches is used. */
static const file_format formats[] = {
    {".las", las_read, las_write, NULL},
    {".pcd", pcd_read, pcd_write, NULL},
    {".npy", npy_read, npy_write, NULL},
    {".ply", ply_read, ply_write, ply_parse},
    {".obj", NULL, obj_write, obj_parse},
    {".off", NULL, off_write, off_parse},
    {".stl", NULL, NULL, stl_parse},
    {".csv", text_read, text_write, NULL},
    {".tsv", text_read, text_write, NULL},
    {".txt", text_read, text_write, NULL},
    {".xyz", text_read, text_write, NULL},
    {".pts", text_read, text_write, NULL},
    {".csv.gz", text_read, text_write, NULL},
    {".tsv.gz", text_read, text_write, NULL},
    {".txt.gz", text_read, text_write, NULL},
    {".xyz.gz", text_read, text_write, NULL},
    {".pts.gz", text_read, text_write, NULL},
    {"-", text_read, text_write, NULL},
    {".vtk", vtk_legacy_read, vtk_legacy_write, NULL},
    {".vtu", vtk_xml_read, vtk_xml_write, NULL},
    {".vtp", vtk_xml_read, NULL, NULL},
    {".h5", hdf5_read, hdf5_write, NULL},
    {".hdf5", hdf5_read, hdf5_write, NULL},
    {0},
};

/* NULL, with an error that lists the extensions, if there is none. */
static const file_format *find_format(const char *path, bool writing, bg_error *error) {
    if (has_ending(path, ".laz")) {
        las_refuse_compressed(path, writing, error);
        return NULL;
    }
    if (writing && has_ending(path, ".stl")) {
        bg_set_error(
            error, BG_ERROR_ARGUMENT,
            "cannot write %s: STL holds only triangles, not points; use .ply, .obj or .off", path);
        return NULL;
    }
    char known[512] = "";
    for (const file_format *format = formats; format->ending; format++) {
        if (writing && !format->write)
            continue;
        if (has_ending(path, format->ending))
            return format;
        size_t used = strlen(known);
        if (format->ending[0] == '.')
            snprintf(known + used, sizeof known - used, "%s%s", used ? ", " : "", format->ending);
    }
    bg_set_error(error, BG_ERROR_ARGUMENT, "cannot %s %s: its extension is none of %s",
                 writing ? "write" : "read", path, known);
    return NULL;
}

static bg_status read_vertices(mesh_parser *parse, const char *path, const read_options *options,
                               table *out, bg_error *error) {
    polygons faces = {.keep = false};
    TRY(parse(path, options, out, &faces, error));
    if (faces.count)
        notify(&options->notices, "%s: only the vertices are used, not the %" PRIu64 " faces", path,
               faces.count);
    return BG_OK;
}

bg_status table_read(const char *path, const read_options *options, table *out, bg_error *error) {
    static const read_options defaults;
    *out = (table){0};
    if (has_ending(path, ".laz")) /* a file that cannot be read, and no wrong usage */
        return las_refuse_compressed(path, false, error);
    const file_format *format = find_format(path, false, error);
    if (!format)
        return BG_ERROR_ARGUMENT;
    out->path = path;
    options = options ? options : &defaults;
    bg_status status = format->read ? format->read(path, options, out, error)
                                    : read_vertices(format->parse, path, options, out, error);
    if (status != BG_OK)
        table_free(out);
    return status;
}

bg_status mesh_read(const char *path, const read_options *options, mesh *out, bg_error *error) {
    static const read_options defaults;
    *out = (mesh){.vertices.path = path};
    options = options ? options : &defaults;
    const file_format *format = find_format(path, false, NULL);
    if (!format || !format->parse)
        return table_read(path, options, &out->vertices, error);
    polygons faces = {.keep = true};
    bg_status status = format->parse(path, options, &out->vertices, &faces, error);
    if (status == BG_OK)
        status = polygons_triangulate(&faces, &options->notices, out, error);
    polygons_free(&faces);
    if (status != BG_OK) {
        table_free(&out->vertices);
        *out = (mesh){0};
    }
    return status;
}

bg_status table_check_writable(const char *path, bg_error *error) {
    return find_format(path, true, error) ? BG_OK : BG_ERROR_ARGUMENT;
}

/* Fills `out` with the columns that `format` may see. A module that has private columns names its
 * origin after its extension. */
static bg_status withhold_private(const table *source, const file_format *format, table *out,
                                  bg_error *error) {
    bool is_own = source->origin_format && strcmp(source->origin_format, format->ending + 1) == 0;
    *out = *source;
    out->columns = NULL;
    out->column_count = 0;
    out->resources = NULL;
    out->index = NULL;
    bg_status status = BG_OK;
    for (size_t index = 0; index < source->column_count && status == BG_OK; index++)
        if (is_own || !source->columns[index].is_private)
            status = table_add_column(out, &source->columns[index], error);
    return status;
}

bg_status table_write_stream(output *destination, const table *source, const write_options *options,
                             bg_error *error) {
    static const write_options defaults;
    const file_format *format = find_format(destination->path, true, error);
    if (!format)
        return BG_ERROR_ARGUMENT;
    table visible;
    bg_status status = withhold_private(source, format, &visible, error);
    if (status == BG_OK)
        status = format->write(destination->stream, destination->path, &visible,
                               options ? options : &defaults, error);
    table_free(&visible);
    return status;
}

bg_status table_write(const char *path, const table *source, const write_options *options,
                      bg_error *error) {
    output destination = {0};
    bg_status status = table_check_writable(path, error);
    if (status == BG_OK)
        status = output_open(path, &destination, error);
    if (status == BG_OK)
        status = table_write_stream(&destination, source, options, error);
    if (status == BG_OK)
        status = output_commit(&destination, error);
    output_abandon(&destination);
    return status;
}
