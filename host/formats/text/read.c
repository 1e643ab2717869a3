#include "formats/text/text.h"

#include "formats/common/text_file.h"
#include "formats/text/columns.h"
#include "formats/text/find_layout.h"
#include "formats/text/names.h"

/* A delimiter at the end of every row makes no column, unless the header names one there. */
static size_t count_columns(const grid *cells) {
    size_t named = 0, count = cells->file.width, index = 0;
    splitter header = cells->file.header;
    for (cell name; header.next && next_cell(&header, &name); index++)
        named = cell_length(name) ? index + 1 : named;
    while (count > 1 && count > named && !(cells->contents[count - 1] & ~(content)HOLDS_EMPTY))
        count--;
    return count;
}

static bg_status add_columns(const grid *cells, const notices *sink, table *out, bg_error *error) {
    size_t count = count_columns(cells);
    const char **names = table_allocate(out, count, sizeof *names);
    if (!names)
        return BG_OUT_OF_MEMORY(error);
    bg_status status = name_columns(&cells->file, count, sink, out, names, error);
    content whole_file = numeric_content(cells);
    for (size_t index = 0; index < count && status == BG_OK; index++) {
        typing chosen =
            choose_type(names[index], cells->contents[index], whole_file, cells->file.delimiter);
        status = add_text_column(cells, index, names[index], chosen, out, error);
    }
    return status;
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

static bg_status describe(const layout *file, const notices *sink, table *out, bg_error *error) {
    const char *encoding = file->text.encoding;
    if (file->text.encoding_is_guessed)
        notify(sink, "%s: lines that are not UTF-8 are read as %s", file->text.name, encoding);
    out->path = file->text.name;
    out->format =
        table_print(out, "%s text%s%s%s", delimiter_name(file->delimiter), encoding ? ", " : "",
                    encoding ? encoding : "", file->text.gzipped ? ", gzipped" : "");
    return out->format ? BG_OK : BG_OUT_OF_MEMORY(error);
}

bg_status text_read(const char *path, const read_options *options, table *out, bg_error *error) {
    const notices *sink = &options->notices;
    grid *cells = table_allocate(out, 1, sizeof *cells);
    if (!cells)
        return BG_OUT_OF_MEMORY(error);
    *cells = (grid){0};
    bg_status status = document_open(path, out, &cells->file.text, error);
    if (status == BG_OK)
        status = find_layout(&cells->file, sink, error);
    if (status == BG_OK)
        status = grid_scan(cells, sink, out, error);
    out->rows = cells->rows;
    if (status == BG_OK)
        status = add_columns(cells, sink, out, error);
    return status == BG_OK ? describe(&cells->file, sink, out, error) : status;
}
