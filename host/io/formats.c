#include "io/formats.h"

#include "io/hdf5/hdf5.h"
#include "io/las/las.h"
#include "io/mesh/points.h"
#include "io/npy.h"
#include "io/pcd/pcd.h"
#include "io/ply.h"
#include "io/text/text.h"
#include "io/vtk/vtk.h"

#include <string.h>
#include <strings.h>

typedef struct file_format {
    const char *ending; /* an extension with its dot, or a whole path such as "-" */
    table_reader read;
    table_writer write; /* NULL if the format is only read */
} file_format;

/* The first row that matches is used. */
static const file_format formats[] = {
    {".las", las_read, las_write},
    {".pcd", pcd_read, pcd_write},
    {".npy", npy_read, npy_write},
    {".ply", ply_read, ply_write},
    {".obj", mesh_read_vertices, obj_write},
    {".off", mesh_read_vertices, off_write},
    {".stl", mesh_read_vertices, NULL},
    {".csv", text_read, text_write},
    {".tsv", text_read, text_write},
    {".txt", text_read, text_write},
    {".xyz", text_read, text_write},
    {".pts", text_read, text_write},
    {".csv.gz", text_read, text_write},
    {".tsv.gz", text_read, text_write},
    {".txt.gz", text_read, text_write},
    {".xyz.gz", text_read, text_write},
    {".pts.gz", text_read, text_write},
    {"-", text_read, text_write},
    {".vtk", vtk_legacy_read, vtk_legacy_write},
    {".vtu", vtk_xml_read, vtk_xml_write},
    {".vtp", vtk_xml_read, NULL},
    {".h5", hdf5_read, hdf5_write},
    {".hdf5", hdf5_read, hdf5_write},
    {NULL, NULL, NULL},
};

void notify(const notices *sink, const char *format, ...) {
    if (!sink || !sink->emit)
        return;
    bg_error notice;
    va_list arguments;
    va_start(arguments, format);
    bg_set_error_list(&notice, BG_OK, format, arguments);
    va_end(arguments);
    sink->emit(sink->user, notice.message);
}

bool has_ending(const char *path, const char *ending) {
    size_t length = strlen(path), ending_length = strlen(ending);
    if (ending[0] == '.' && length > ending_length)
        path += length - ending_length;
    return strcasecmp(path, ending) == 0;
}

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

bg_status table_read(const char *path, const read_options *options, table *out, bg_error *error) {
    static const read_options defaults;
    *out = (table){0};
    if (has_ending(path, ".laz")) /* a file that cannot be read, and no wrong usage */
        return las_refuse_compressed(path, false, error);
    const file_format *format = find_format(path, false, error);
    if (!format)
        return BG_ERROR_ARGUMENT;
    out->path = path;
    bg_status status = format->read(path, options ? options : &defaults, out, error);
    if (status != BG_OK)
        table_free(out);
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
