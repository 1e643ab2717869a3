/* Quoting follows RFC 4180. A quote that does not enclose a whole cell is an ordinary character. */
#include "formats/text/cells.h"

#include "formats/values/value.h"

#include <strings.h>

/* Passes eight bytes at a time while none is the delimiter or a control character up to CR. */
static inline const char *skip_ordinary(const char *place, const splitter *self) {
    const uint64_t ones = UINT64_MAX / 0xFF;
    for (uint64_t word; self->end - place >= (ptrdiff_t)sizeof word; place += sizeof word) {
        value_copy(&word, place, sizeof word, HOST_IS_BIG_ENDIAN);
        uint64_t differences = word ^ ones * (unsigned char)self->delimiter;
        uint64_t borrows = ((differences - ones) | (word - ones * ('\r' + 1))) & ~word & ones << 7;
        if (borrows)
            return place + __builtin_ctzll(borrows) / 8;
    }
    return place;
}

static inline const char *take_bare(const splitter *self, const char *begin, cell *out) {
    const char *stop = skip_ordinary(begin, self);
    while (stop < self->end && !ends_cell(*stop, self->delimiter))
        stop++;
    const char *end = stop;
    while (end > begin && is_blank(end[-1], self->delimiter))
        end--;
    *out = (cell){begin, end, false};
    return stop;
}

static const char *find_closing_quote(const char *place, const char *end) {
    const ptrdiff_t limit = (ptrdiff_t)MAX_QUOTED_MIB << 20;
    const char *last = end - place > limit ? place + limit : end;
    for (; place < last && (place = memchr(place, '"', (size_t)(last - place))); place += 2)
        if (place + 1 == end || place[1] != '"')
            return place;
    return NULL;
}

static const char *take_quoted(splitter *self, const char *opening, cell *out) {
    const char *closing = find_closing_quote(opening + 1, self->end);
    if (closing) {
        const char *stop = self->delimiter == ' ' ? closing + 1 : skip_blanks(closing + 1, self);
        *out = (cell){opening + 1, closing, true};
        if (stop == self->end || ends_cell(*stop, self->delimiter))
            return stop;
    }
    self->unclosed = !closing || count_line_ends(opening, closing);
    return take_bare(self, opening, out);
}

bool next_cell(splitter *self, cell *out) {
    if (self->done)
        return false;
    const char *begin = skip_blanks(self->next, self);
    const char *stop = begin < self->end && *begin == '"' ? take_quoted(self, begin, out)
                                                          : take_bare(self, begin, out);
    leave_cell(self, stop);
    return true;
}

const char *skip_line(const char *place, const document *text) {
    const splitter lines = split_at(place, text, '\n');
    while ((place = skip_ordinary(place, &lines)) < text->end && !is_line_end(*place))
        place++;
    return next_line(place, text->end);
}

size_t cell_copy(cell self, char *out) {
    size_t length = 0;
    for (const char *place = self.begin; place < self.end; place++) {
        out[length++] = *place;
        place += self.quoted && *place == '"';
    }
    return length;
}

bool cell_is_one_of(cell self, const char *words) {
    while (*words) {
        size_t length = strcspn(words, " ");
        if (length == cell_length(self) && strncasecmp(words, self.begin, length) == 0)
            return true;
        words += length + (words[length] == ' ');
    }
    return false;
}

const char *after_comment_marker(const char *line, const char *end) {
    while (line < end && *line == ' ')
        line++;
    if (line == end || (*line != '#' && *line != '%' && *line != '/' && *line != '`'))
        return NULL;
    const char *rest = line;
    while (rest < end && *rest == *line)
        rest++;
    ptrdiff_t shortest = 1 + (*line == '/') + 2 * (*line == '`');
    return rest - line >= shortest ? rest : NULL;
}
