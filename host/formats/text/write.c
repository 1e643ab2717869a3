/* Writes UTF-8 with LF line ends and decimal points, quoted as RFC 4180 says. */
#include "formats/text/text.h"

#include "formats/common/gzip.h"
#include "formats/text/arrange.h"
#include "formats/text/content.h"
#include "formats/values/number.h"

#include <inttypes.h>
#include <string.h>

enum { BUFFER_BYTES = 1 << 16 };

typedef struct writer {
    FILE *stream;
    gzip_writer *compressor; /* NULL for plain text */
    char delimiter;
    bool is_for_spreadsheets, escapes_formulas;
    uint64_t formulas;
    const char *formula_column; /* the first that has one */
    uint32_t used;
    char pending[BUFFER_BYTES];
} writer;

static void flush(writer *self, bool last) {
    if (self->compressor)
        gzip_write(self->compressor, self->pending, self->used, last);
    else
        fwrite(self->pending, 1, self->used, self->stream);
    self->used = 0;
}

static void put(writer *self, char character) {
    if (self->used == BUFFER_BYTES)
        flush(self, false);
    self->pending[self->used++] = character;
}

static void put_number(writer *self, value_type type, const void *value) {
    if (self->used > BUFFER_BYTES - NUMBER_TEXT_SIZE)
        flush(self, false);
    self->used += (uint32_t)number_print(type, value, self->pending + self->used);
}

/* Also quotes what a reader could trim, take for a comment, or take for the delimiter. */
static bool needs_quotes(const writer *self, const char *text, size_t length) {
    if (!length)
        return false;
    if (text[0] == ' ' || text[length - 1] == ' ' || after_comment_marker(text, text + length))
        return true;
    for (const char *place = text; place < text + length; place++)
        if (*place == self->delimiter || *place == '"' || *place == '\t' || *place == ';' ||
            is_line_end(*place))
            return true;
    return false;
}

static bool is_formula(const char *text, size_t length) {
    if (!length || (*text != '=' && *text != '+' && *text != '-' && *text != '@'))
        return false;
    return cell_content((cell){text, text + length, false}, &(double){0}) == HOLDS_TEXT;
}

static void put_text(writer *self, const column *from, const char *text, size_t length) {
    bool quoted = needs_quotes(self, text, length);
    if (quoted)
        put(self, '"');
    if (self->is_for_spreadsheets && is_formula(text, length)) {
        if (!self->formulas++)
            self->formula_column = from->name;
        if (self->escapes_formulas)
            put(self, '\'');
    }
    for (size_t index = 0; index < length; index++) {
        if (text[index] == '"')
            put(self, '"');
        put(self, text[index]);
    }
    if (quoted)
        put(self, '"');
}

static cell bytes_of(const column *from, uint64_t row) {
    const char *bytes = (const char *)from->data;
    return (cell){bytes + from->offsets[row], bytes + from->offsets[row + 1], false};
}

static void put_list(writer *self, value_type type, cell values) {
    for (const char *value = values.begin; value < values.end; value += value_size(type)) {
        if (value > values.begin)
            put(self, ' ');
        put_number(self, type, value);
    }
}

/* Readers of XYZ and PTS expect a number in every place, so a missing one becomes nan. */
static bool keeps_spelling(const writer *self, const column *from, uint64_t row) {
    if (!from->spelling || self->delimiter != ' ')
        return from->spelling != NULL;
    cell spelled = bytes_of(from->spelling, row);
    double value;
    return number_parse_double(spelled.begin, cell_length(spelled), &value) == NUMBER_OK;
}

/* Returns false if the cell is empty. */
static bool put_cell(writer *self, const column *from, uint64_t row) {
    if (keeps_spelling(self, from, row))
        from = from->spelling;
    if (!from->offsets) {
        put_number(self, from->type, from->data + row * from->stride);
        return true;
    }
    cell bytes = bytes_of(from, row);
    if (from->is_list)
        put_list(self, from->type, bytes);
    else
        put_text(self, from, bytes.begin, cell_length(bytes));
    return cell_length(bytes) > 0;
}

static void put_row(writer *self, const table *fields, uint64_t row) {
    bool filled = false;
    for (size_t index = 0; index < fields->column_count; index++) {
        if (index)
            put(self, self->delimiter);
        filled |= put_cell(self, &fields->columns[index], row);
    }
    /* An empty pair of quotes keeps the row from being a blank line. */
    for (int count = 0; !filled && count < 2; count++)
        put(self, '"');
    put(self, '\n');
}

static void put_header(writer *self, text_kind kind, const table *fields) {
    if (kind == TEXT_XYZ)
        return;
    if (kind == TEXT_PTS)
        put_number(self, VALUE_U64, &fields->rows);
    for (size_t index = 0; kind == TEXT_TABLE && index < fields->column_count; index++) {
        if (index)
            put(self, self->delimiter);
        const column *next = fields->columns + index;
        put_text(self, next, next->name, strlen(next->name));
    }
    put(self, '\n');
}

static text_kind kind_of(const char *path) {
    if (has_ending(path, ".pts .pts.gz"))
        return TEXT_PTS;
    return has_ending(path, ".xyz .xyz.gz") ? TEXT_XYZ : TEXT_TABLE;
}

static char delimiter_of(const char *path) {
    if (kind_of(path) != TEXT_TABLE)
        return ' ';
    return has_ending(path, ".tsv .tsv.gz .txt .txt.gz") ? '\t' : ',';
}

static void warn_of_formulas(const writer *self, const char *path, const notices *sink) {
    if (self->formulas && !self->escapes_formulas)
        notify(sink,
               "%s: a spreadsheet would run %" PRIu64 " %s, first in column \"%s\"; pass "
               "--escape-formulas to write such cells as text",
               strcmp(path, "-") == 0 ? "standard output" : path, self->formulas,
               self->formulas == 1 ? "cell as a formula" : "cells as formulas",
               self->formula_column);
}

static bg_status write_fields(FILE *stream, const char *path, table *fields,
                              const write_options *options, bg_error *error) {
    writer self = {.stream = stream,
                   .delimiter = delimiter_of(path),
                   .is_for_spreadsheets = kind_of(path) == TEXT_TABLE,
                   .escapes_formulas = options->escapes_formulas};
    if (has_ending(path, ".gz")) {
        self.compressor = gzip_start(stream, fields);
        if (!self.compressor)
            return BG_OUT_OF_MEMORY(error);
    }
    put_header(&self, kind_of(path), fields);
    for (uint64_t row = 0; row < fields->rows; row++)
        put_row(&self, fields, row);
    flush(&self, true);
    warn_of_formulas(&self, path, &options->notices);
    return BG_OK;
}

bg_status text_write(FILE *stream, const char *path, const table *from,
                     const write_options *options, bg_error *error) {
    table fields = {0};
    bg_status status = arrange_columns(kind_of(path), path, from, options, &fields, error);
    if (status == BG_OK)
        status = write_fields(stream, path, &fields, options, error);
    table_free(&fields);
    return status;
}
