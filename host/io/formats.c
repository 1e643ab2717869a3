#include "io/formats.h"

#include "io/npy.h"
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
    {".npy", npy_read, npy_write},
    {".ply", ply_read, ply_write},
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

static bool has_ending(const char *path, const char *ending) {
    size_t length = strlen(path), ending_length = strlen(ending);
    if (ending[0] == '.' && length > ending_length)
        path += length - ending_length;
    return strcasecmp(path, ending) == 0;
}

/* NULL, with an error that lists the extensions, if there is none. */
static const file_format *find_format(const char *path, bool writing, bg_error *error) {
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

bg_status table_write_stream(output *destination, const table *source, const write_options *options,
                             bg_error *error) {
    static const write_options defaults;
    const file_format *format = find_format(destination->path, true, error);
    if (!format)
        return BG_ERROR_ARGUMENT;
    return format->write(destination->stream, destination->path, source,
                         options ? options : &defaults, error);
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
