/* Splitting a record into cells. A record is a line, or several if a quoted cell spans them. */
#ifndef BG_FORMATS_TEXT_CELLS_H
#define BG_FORMATS_TEXT_CELLS_H

#include "formats/common/document.h"

enum { MAX_COLUMNS = 1 << 16, MAX_QUOTED_MIB = 64 };

#define UNCLOSED_QUOTE_MESSAGE \
    "a quote opens a cell, and none closes it (within %d MiB)", MAX_QUOTED_MIB

/* Without the blanks or quotes around it. If `quoted`, quotes inside are still doubled. */
typedef struct cell {
    const char *begin, *end;
    bool quoted;
} cell;

typedef struct splitter {
    const char *next; /* the next cell; once `done`, the next record */
    const char *end;
    char delimiter; /* a space stands for any run of spaces and tabs */
    bool done;
    bool unclosed; /* the last cell opens a quote that does not close */
} splitter;

static inline splitter split_at(const char *place, const document *text, char delimiter) {
    return (splitter){.next = place, .end = text->end, .delimiter = delimiter};
}

static inline bool is_blank(char character, char delimiter) {
    return character == ' ' || (character == '\t' && delimiter != '\t');
}

static inline const char *skip_blanks(const char *place, const splitter *self) {
    while (place < self->end && is_blank(*place, self->delimiter))
        place++;
    return place;
}

static inline bool ends_cell(char character, char delimiter) {
    return character == delimiter || is_line_end(character) ||
           (character == '\t' && delimiter == ' ');
}

/* Moves on from a cell that ends at `stop`. */
static inline void leave_cell(splitter *self, const char *stop) {
    if (self->delimiter == ' ')
        stop = skip_blanks(stop, self);
    self->done = stop == self->end || is_line_end(*stop) || self->unclosed;
    self->next = self->done ? next_line(stop, self->end) : stop + (self->delimiter != ' ');
}

/* False after the record's last cell. Every record has at least one. */
bool next_cell(splitter *self, cell *out);

/* next_line, for long stretches. */
const char *skip_line(const char *place, const document *text);

static inline size_t cell_length(cell self) {
    return (size_t)(self.end - self.begin);
}

/* Writes at most cell_length bytes, with doubled quotes made single, and returns how many. */
size_t cell_copy(cell self, char *out);

/* Whether the cell is one of the space-separated `words`, in any letter case. */
bool cell_is_one_of(cell self, const char *words);

/* What follows the comment marker that starts a line; NULL if there is no marker. */
const char *after_comment_marker(const char *line, const char *end);

#endif
