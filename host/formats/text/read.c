#include "formats/text/text.h"

#include "formats/common/text_file.h"
#include "formats/table/axis_names.h"
#include "formats/text/columns.h"
#include "formats/text/find_layout.h"
#include "formats/text/names.h"

enum { USUAL_AXES = 3 };

/* A delimiter at the end of every row makes no column, unless the header names one there. */
static size_t count_columns(const grid *cells) {
    size_t named = 0, count = cells->file.width, index = cells->file.has_row_names;
    splitter header = cells->file.header;
    for (cell name; header.next && next_cell(&header, &name); index++)
        named = cell_length(name) ? index + 1 : named;
    while (count > 1 && count > named && !(cells->contents[count - 1] & ~(content)HOLDS_EMPTY))
        count--;
    return count;
}

static bool names_axis(const char *name) {
    const table alone = {.columns = &(column){.name = name, .components = 1}, .column_count = 1};
    const column *found;
    for (axis_naming naming = 0; naming < AXIS_NAMINGS; naming++)
        for (uint32_t axis = 0; axis < USUAL_AXES; axis++)
            if (match_axis(&alone, naming, axis, &found))
                return true;
    return false;
}

static void tell_thousands(const layout *file, const char *name, content held, typing chosen,
                           const notices *sink) {
    if (chosen.refused & HOLDS_POINT_OR_THOUSANDS)
        notify(sink,
               "%s: in column \"%s\", the point of a cell such as 1.234 could be a decimal mark or "
               "a thousands separator, so the column is text",
               file->text.name, name);
    else if (chosen.type == VALUE_TEXT && !chosen.refused &&
             (chosen.thousands || held & HOLDS_GROUPS))
        notify(sink,
               "%s: column \"%s\" may hold lists or numbers with thousands separators, so it is "
               "copied as text",
               file->text.name, name);
    else if (chosen.thousands && !(held & HOLDS_GROUPS))
        notify(sink,
               "%s: in column \"%s\", a cell such as 1%c234 is read as 1234, with a thousands "
               "separator",
               file->text.name, name, chosen.group_mark);
}

static bg_status add_columns(text_source *from, const notices *sink, table *out, bg_error *error) {
    const grid *cells = &from->cells;
    size_t count = count_columns(cells);
    const char **names = table_allocate(out, count, sizeof *names);
    bool *is_axis = table_allocate(out, count, sizeof *is_axis);
    if (!names || !is_axis)
        return BG_OUT_OF_MEMORY(error);
    TRY(name_columns(&cells->file, count, sink, out, names, error));
    if (cells->file.is_numbered)
        out->coordinate_columns = count < USUAL_AXES ? count : USUAL_AXES;
    for (size_t index = 0; index < count; index++)
        is_axis[index] = index < out->coordinate_columns || names_axis(names[index]);
    notation numbers = find_notation(cells, is_axis, count);
    for (size_t index = 0; index < count; index++) {
        typing chosen = choose_type(names[index], is_axis[index], cells->contents[index], numbers);
        tell_thousands(&cells->file, names[index], cells->contents[index], chosen, sink);
        TRY(add_text_column(from, index, names[index], chosen, out, error));
    }
    return BG_OK;
}

static const char *delimiter_name(char delimiter) {
    switch (delimiter) {
    case ',':
        return "comma-separated";
    case ';':
        return "semicolon-separated";
    case '\t':
        return "tab-separated";
    case ' ':
        return "space-separated";
    default:
        return "delimited";
    }
}

static bg_status describe(const layout *file, table *out, bg_error *error) {
    const char *encoding = file->text.encoding;
    out->path = file->text.name;
    out->format =
        table_print(out, "%s text%s%s%s", delimiter_name(file->delimiter), encoding ? ", " : "",
                    encoding ? encoding : "", file->text.gzipped ? ", gzipped" : "");
    return out->format ? BG_OK : BG_OUT_OF_MEMORY(error);
}

bg_status text_read(const char *path, const read_options *options, table *out, bg_error *error) {
    text_source *from = text_source_create(out);
    if (!from)
        return BG_OUT_OF_MEMORY(error);
    layout *file = &from->cells.file;
    TRY(document_open_input(path, options, out, &file->text, error));
    TRY(find_layout(file, &options->notices, error));
    TRY(grid_scan(&from->cells, options, out, error));
    out->rows = from->cells.rows;
    TRY(add_columns(from, &options->notices, out, error));
    return describe(file, out, error);
}
