#include "formats/text/records.h"

bool could_be_row(const layout *file, const char *begin) {
    if (is_line_end(*begin) || (file->counted && file->width == 1))
        return false;
    return !after_comment_marker(begin, file->text.end) ||
           describe_record(&file->text, begin, file->delimiter).kind != RECORD_COMMENT;
}

filler describe_filler(const layout *file, const char *begin) {
    record line = describe_record(&file->text, begin, file->delimiter);
    if (line.kind == RECORD_COMMENT || line.marked)
        return (filler){FILLER_COMMENT, next_line(begin, file->text.end), 0};
    if (file->counted && line.is_count)
        return (filler){FILLER_COUNT, line.end, line.count};
    if (line.kind != RECORD_BLANK)
        return (filler){FILLER_FAULT, line.end, 0};
    bool is_row = line.width > 1 && !file->counted;
    return (filler){is_row ? FILLER_EMPTY_ROW : FILLER_BLANK, line.end, 0};
}

/* NULL if the record is a filler. */
static const char *skip_row(const layout *file, const char *begin) {
    if (!could_be_row(file, begin))
        return NULL;
    splitter cells = split_at(begin, &file->text, file->delimiter);
    size_t width = 0;
    bool is_filled = false;
    for (cell next; next_cell(&cells, &next); width++)
        is_filled |= cell_length(next) || next.quoted;
    return width == file->width && is_filled && !cells.unclosed ? cells.next : NULL;
}

span find_row(const layout *file, const char *place) {
    while (place < file->text.end) {
        const char *end = skip_row(file, place);
        if (end)
            return (span){place, end};
        filler other = describe_filler(file, place);
        if (other.kind == FILLER_EMPTY_ROW)
            return (span){place, other.end};
        place = other.end;
    }
    return (span){place, place};
}
