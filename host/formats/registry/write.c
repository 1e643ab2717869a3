#include "formats/las/las.h"
#include "formats/registry.h"
#include "formats/registry/known.h"
#include "formats/table/take.h"

#include <string.h>

static bg_status find_writer(const char *path, const file_format **out, bg_error *error) {
    for (*out = known_formats; is_format(*out); ++*out)
        if ((*out)->written_endings && has_ending(path, (*out)->written_endings))
            return BG_OK;
    if (has_ending(path, ".stl"))
        return BG_FAIL(
            error, BG_ERROR_ARGUMENT,
            "cannot write %s: STL holds only triangles, not points; use .ply, .obj or .off", path);
    return BG_FAIL(error, BG_ERROR_ARGUMENT, "cannot write %s: its extension is none of %s", path,
                   list_endings(true).text);
}

bg_status table_check_writable(const char *path, bg_error *error) {
    const file_format *format = NULL;
    TRY(find_writer(path, &format, error));
    return las_check_writable(path, error);
}

static bool is_from(const table *source, const char *family) {
    return family && source->format && !source->is_recast &&
           strncmp(source->format, family, strlen(family)) == 0;
}

/* The columns that the format may see, with their roles. Those that serve as coordinates have none.
 */
static bg_status show_columns(const table *source, const file_format *format,
                              const write_options *options, table *out, bg_error *error) {
    bool is_own = source->origin_format && format->origin_format &&
                  strcmp(source->origin_format, format->origin_format) == 0;
    *out = table_like(source, source->rows);
    for (size_t index = 0; index < source->column_count; index++)
        if (is_own || !source->columns[index].is_private)
            TRY(table_add_column(out, &source->columns[index], error));
    table_recognise_roles(out);
    for (column *next = out->columns; next < out->columns + out->column_count; next++)
        for (uint32_t axis = 0; axis < options->dimensions; axis++)
            if (strncmp(options->coordinates[axis], next->name, strlen(next->name)) == 0 &&
                (next->components > 1 || !options->coordinates[axis][strlen(next->name)]))
                next->meaning = (column_meaning){0};
    return BG_OK;
}

static bg_status make_plain(const table *lazy, table *out, bg_error *error) {
    *out = table_like(lazy, lazy->rows);
    for (const column *next = lazy->columns; next < lazy->columns + lazy->column_count; next++)
        TRY(next->fetch ? table_take_column(next, (row_set){.count = lazy->rows}, out, error)
                        : table_add_column(out, next, error));
    return BG_OK;
}

enum { SHOWN, CONFORMED, PLAIN, STAGES };

static bg_status write_by_stages(output *file, const table *source, const write_options *options,
                                 table *stages, bg_error *error) {
    const file_format *format = NULL;
    TRY(find_writer(file->path, &format, error));
    const convention *wanted =
        is_from(source, format->convention.family) ? &(convention){0} : &format->convention;
    TRY(show_columns(source, format, options, stages + SHOWN, error));
    TRY(table_conform(stages + SHOWN, wanted, file->path, &options->notices, stages + CONFORMED,
                      error));
    TRY(make_plain(stages + CONFORMED, stages + PLAIN, error));
    if (source->space.crs[0] && !format->holds_crs)
        notify(&options->notices, "%s: the coordinate system, %s, is left out; LAS and LAZ keep it",
               file->path, source->space.crs);
    return format->write(file->stream, file->path, stages + PLAIN, options, error);
}

bg_status table_write_stream(output *destination, const table *source, const write_options *options,
                             bg_error *error) {
    static const write_options defaults;
    table stages[STAGES] = {0};
    bg_status status =
        write_by_stages(destination, source, options ? options : &defaults, stages, error);
    for (int stage = STAGES; stage-- > 0;)
        table_free(stages + stage);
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
