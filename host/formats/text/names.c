#include "formats/text/names.h"

#include <string.h>

enum { COORDINATE_MERIT = MAX_COLUMNS + 1, LONGEST_PTS_ROW = 10 };

static bool starts_like_name(cell name) {
    int first = cell_length(name) ? (unsigned char)*name.begin | ('a' - 'A') : 0;
    return (first >= 'a' && first <= 'z') || first >= 0x80;
}

bool names_coordinate(splitter cells) {
    for (cell next; next_cell(&cells, &next);)
        if (cell_is_one_of(next, "x y z lon long lat longitude latitude easting"))
            return true;
    return false;
}

int header_merit(splitter cells) {
    int bonus = names_coordinate(cells) ? COORDINATE_MERIT : 0, merit = 0;
    for (cell next; next_cell(&cells, &next) && merit < MAX_COLUMNS;)
        merit += starts_like_name(next) && !cell_is_one_of(next, "m mm cm km ft s deg degrees");
    return merit + bonus;
}

/* Passes a label such as "Columns:". */
static splitter after_label(splitter cells) {
    splitter words = cells;
    words.delimiter = ' ';
    cell first;
    if (next_cell(&words, &first) && !words.done && cell_length(first) && first.end[-1] == ':')
        cells.next = words.next;
    return cells;
}

static bool could_name_columns(splitter cells, size_t width) {
    size_t count = 0;
    for (cell next; next_cell(&cells, &next); count++) {
        double value;
        if (cell_content(next, &value) & HOLDS_NUMBER)
            return false;
        if (cells.delimiter == ' ' &&
            (cell_is_one_of(next, "and by for from in is of on the to with") ||
             (cell_length(next) && next.end[-1] == ',')))
            return false;
    }
    return count == width && !cells.unclosed;
}

/* After a label, only coordinate names tell "Columns: x y z" from "Source: North Sea survey". */
static int comment_merit(splitter *cells, size_t width) {
    splitter unlabelled = after_label(*cells);
    bool labelled = unlabelled.next != cells->next;
    *cells = unlabelled;
    int merit = could_name_columns(*cells, width) ? header_merit(*cells) : 0;
    return labelled && merit < COORDINATE_MERIT ? 0 : merit;
}

splitter find_comment_header(const layout *file, const char *begin, const char *end) {
    const char delimiters[] = {' ', ',', file->delimiter};
    splitter header = {0};
    int best = 1;
    for (const char *line = begin; line < end; line = next_line(line, end)) {
        const char *rest = after_comment_marker(line, end);
        for (size_t index = 0; rest && index < sizeof delimiters; index++) {
            splitter cells = {rest, next_line(line, end), .delimiter = delimiters[index]};
            int merit = comment_merit(&cells, file->width);
            if (merit >= best) {
                best = merit;
                header = cells;
            }
        }
    }
    return header;
}

/* NULL if PTS has no usual layout with this many columns. */
static const char *pts_name(size_t index, size_t count) {
    static const char *const names[LONGEST_PTS_ROW] = {"x",     "y",    "z",  "intensity", "red",
                                                       "green", "blue", "nx", "ny",        "nz"};
    if (count < 3 || count == 5 || count == 8 || count > LONGEST_PTS_ROW)
        return NULL;
    bool lacks_intensity = count % 3 == 0;
    return names[index + (lacks_intensity && index >= 3)];
}

static const char *default_name(size_t index, table *owner) {
    return index < 3 ? table_print(owner, "%c", "xyz"[index]) : table_print(owner, "x%zu", index);
}

static const char *header_name(splitter *header, size_t index, table *owner) {
    cell name;
    if (!next_cell(header, &name) || !cell_length(name))
        return table_print(owner, "column_%zu", index + 1);
    char *copy = table_allocate(owner, cell_length(name) + 1, 1);
    if (copy)
        copy[cell_copy(name, copy)] = '\0';
    return copy;
}

/* A repeated name gets its column's number. `seen` has the earlier names, and gets this one. */
static const char *make_distinct(const char *name, table *seen, table *owner) {
    while (name && table_find(seen, name))
        name = table_print(owner, "%s_%zu", name, seen->column_count + 1);
    return name && table_add_column(seen, &(column){.name = name}, NULL) == BG_OK ? name : NULL;
}

bg_status name_columns(const layout *file, size_t count, const notices *sink, table *out,
                       const char **names, bg_error *error) {
    splitter header = file->header;
    table seen = {0};
    bool is_pts = has_ending(file->text.name, ".pts .pts.gz") ||
                  (file->counted && !has_ending(file->text.name, ".xyz .xyz.gz"));
    out->unnamed = !header.next && !(is_pts && pts_name(0, count));
    for (size_t index = 0; index < count; index++) {
        const char *name;
        if (file->has_row_names && !index)
            name = "column_1";
        else if (header.next)
            name = header_name(&header, index, out);
        else
            name = out->unnamed ? default_name(index, out) : pts_name(index, count);
        names[index] = header.next ? make_distinct(name, &seen, out) : name;
        if (!names[index]) {
            table_free(&seen);
            return BG_OUT_OF_MEMORY(error);
        }
        if (names[index] != name)
            notify(sink, "%s: the name \"%s\" is repeated, so column %zu is called \"%s\"",
                   file->text.name, name, index + 1, names[index]);
    }
    table_free(&seen);
    return BG_OK;
}
