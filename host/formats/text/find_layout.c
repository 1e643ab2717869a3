/* The rows start where the columns that hold numbers further down stop holding words. */
#include "formats/text/find_layout.h"

#include "formats/text/names.h"
#include "formats/text/probe.h"
#include "formats/text/records.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct survey {
    probe top;
    int numeric_votes[MAX_COLUMNS]; /* positive for a column of numbers */
    bool has_integers[MAX_COLUMNS];
    bool has_numbers;
    bool last_column_is_empty; /* rows end with a delimiter, which the header may lack */
} survey;

/* Only the later half votes, because titles and headers come first. */
static void survey_columns(const layout *self, survey *found) {
    found->last_column_is_empty = true;
    for (size_t index = found->top.count / 2; index < found->top.count; index++) {
        const record *row = &found->top.records[index];
        if (row->width != self->width)
            continue;
        found->last_column_is_empty &= row->filled < row->width;
        found->has_numbers |= row->numbers > 0;
        splitter cells = split_at(row->begin, &self->text, self->delimiter);
        int *votes = found->numeric_votes;
        for (cell next; next_cell(&cells, &next); votes++) {
            double value;
            content held = cell_content(next, &value);
            *votes += 2 * ((held & HOLDS_NUMBER) != 0) - ((held & HOLDS_TEXT) != 0);
        }
    }
}

static bool spans_columns(const layout *self, const survey *found, const record *line) {
    return line->filled <= self->width && line->width + found->last_column_is_empty >= self->width;
}

/* "0,1,2", which pandas writes above a frame without names; `has_index` puts an empty cell first.
 */
static bool numbers_the_columns(const layout *self, const record *line, bool has_index) {
    splitter cells = split_at(line->begin, &self->text, self->delimiter);
    cell next;
    if (has_index && (line->width < 3 || !next_cell(&cells, &next) || cell_length(next)))
        return false;
    for (double expected = 0, value; next_cell(&cells, &next);) {
        content held = cell_content(next, &value) & ~(content)HOLDS_BEYOND_BYTE;
        if (held != HOLDS_INTEGER || value != expected++)
            return false;
    }
    return true;
}

/* Names may be numbers, as in "lon,lat,2019,2020", but not below another line of names. */
static bool is_heading(const layout *self, const survey *found, const record *line, bool first) {
    if (!found->has_numbers)
        return first && !line->numbers;
    size_t words = 0, numbers = 0, index = 0;
    splitter cells = split_at(line->begin, &self->text, self->delimiter);
    for (cell next; index < self->width && next_cell(&cells, &next); index++) {
        double value;
        content held = found->numeric_votes[index] > 0 ? cell_content(next, &value) : 0;
        words += (held & HOLDS_TEXT) != 0;
        numbers += (held & HOLDS_NUMBER) != 0;
    }
    if (!numbers)
        return words > 0;
    return first && (words >= 2 || numbers_the_columns(self, line, true));
}

/* Spreadsheets fill up "Report" or "Year,2020" with delimiters. It is a row unless names follow. */
static bool could_be_padded_title(const layout *self, const survey *found, const record *line) {
    return line->filled <= 2 && line->numbers <= 1 &&
           line->filled + found->last_column_is_empty < self->width;
}

/* One cell of words and then bare delimiters names no columns. */
static bool is_lone_title(const layout *self, const survey *found, const record *line) {
    return line->filled == 1 && !line->numbers && could_be_padded_title(self, found, line) &&
           (found->numeric_votes[0] > 0 || line->end != line[1].begin);
}

/* Picks the names from among titles, groups and units. Returns the record after all of those. */
static size_t choose_header(layout *self, const survey *found) {
    size_t after = 0;
    int best = -1;
    bool first = true;
    for (size_t index = 0; index < found->top.count; index++) {
        const record *line = &found->top.records[index];
        if (!spans_columns(self, found, line) || line->unclosed_quote ||
            (first && index + 1 < found->top.count && is_lone_title(self, found, line)))
            continue;
        if (!is_heading(self, found, line, first)) {
            if (first && could_be_padded_title(self, found, line))
                continue;
            break;
        }
        splitter names = split_at(line->begin, &self->text, self->delimiter);
        int merit = header_merit(names);
        /* Units touch the names above them; a title is set off. */
        bool set_off = index && found->top.records[index - 1].end != line->begin;
        if (merit > best || (merit == best && set_off)) {
            best = merit;
            self->header = names;
        }
        first &= line->numbers > 0 || could_be_padded_title(self, found, line);
        after = index + 1;
    }
    return after;
}

/* A line of numbers is a row even if it is ragged, so that it is reported and not passed over. */
static size_t skip_titles(const layout *self, const survey *found) {
    size_t index = 0;
    for (; index + 1 < found->top.count; index++) {
        const record *line = &found->top.records[index];
        bool is_ragged = line->width != self->width && line->numbers != line->width;
        if (!is_ragged && !is_lone_title(self, found, line))
            break;
    }
    return index;
}

/* "North field, May 2024", against names that are too few or a row that is too short. */
static bool is_prose(const layout *self, const record *line) {
    splitter cells = split_at(line->begin, &self->text, self->delimiter);
    const char pause[] = {self->delimiter, ' '};
    const char *first_pause =
        memmem(line->begin, (size_t)(line->end - line->begin), pause, sizeof pause);
    if (!first_pause || names_coordinate(cells))
        return false;
    return line->numbers <= 1 && memchr(line->begin, ' ', (size_t)(first_pause - line->begin));
}

/* Spaces split any title into cells; other delimiters suggest a header or row that does not fit. */
static bool could_be_title(const layout *self, const record *line, const record *below) {
    if (line->marked || line->end != below->begin)
        return true;
    if (self->delimiter == ' ')
        return line->numbers * 2 <= line->width;
    return line->filled == 1 || is_prose(self, line);
}

/* Whether each column has whole numbers below this record, so that it would fit in as a row. */
static bool fits_rows_below(const layout *self, survey *found, size_t first) {
    size_t fitting = 0;
    for (size_t row = first + 1; row < found->top.count; row++) {
        splitter cells = split_at(found->top.records[row].begin, &self->text, self->delimiter);
        cell next;
        for (size_t index = 0; index < self->width && next_cell(&cells, &next); index++) {
            bool is_integer = cell_content(next, &(double){0}) & HOLDS_INTEGER;
            fitting += is_integer && !found->has_integers[index];
            found->has_integers[index] |= is_integer;
        }
    }
    return fitting == self->width;
}

/* pandas seldom writes spaces or one column, so there the rows below have to bear it out. */
static bool take_numbered_header(layout *self, survey *found, size_t first, const notices *sink) {
    const record *line = &found->top.records[first];
    if (first + 1 == found->top.count || line->width != self->width ||
        has_ending(self->text.name, ".xyz .xyz.gz .pts .pts.gz") ||
        !numbers_the_columns(self, line, false))
        return false;
    bool could_be_row = fits_rows_below(self, found, first);
    if (could_be_row && (self->delimiter == ' ' || self->width == 1))
        return false;
    if (could_be_row)
        notify(sink,
               "%s line %" PRIu64 ": the numbers from 0 up are taken as the header that pandas "
               "writes; if they are a row, put a line of names above them",
               self->text.name, document_line_number(&self->text, line->begin));
    self->header = split_at(line->begin, &self->text, self->delimiter);
    self->is_numbered = true;
    return true;
}

/* R quotes the names of the columns and of the rows, and puts none above the latter. */
static bool lacks_first_name(const record *line, const record *row) {
    return line->end == row->begin && line->width + 1 == row->width && *line->begin == '"' &&
           *row->begin == '"';
}

static bg_status start_without_names(layout *self, survey *found, size_t *first,
                                     const notices *sink, bg_error *error) {
    const probe *top = &found->top;
    *first = skip_titles(self, found);
    const record *row = &top->records[*first];
    if (*first && row[-1].unclosed_quote)
        return DOCUMENT_FAIL(&self->text, row[-1].unclosed_quote, error, UNCLOSED_QUOTE_MESSAGE);
    if (*first && lacks_first_name(row - 1, row)) {
        self->header = split_at(row[-1].begin, &self->text, self->delimiter);
        self->has_row_names = true;
        return BG_OK;
    }
    if (*first && !could_be_title(self, row - 1, row))
        return DOCUMENT_FAIL(&self->text, row[-1].begin, error,
                             "%zu cells, but the rows below have %zu", row[-1].width, row->width);
    self->header = find_comment_header(self, top->begin, row->begin);
    if (!self->header.next && take_numbered_header(self, found, *first, sink))
        ++*first;
    return BG_OK;
}

/* Empty rows count from the header on. Below a mere title, they only set it off. */
static const char *find_first_row(const layout *self, const probe *top, size_t first) {
    const char *above = first ? top->records[first - 1].end : top->begin;
    if (first == top->count)
        return above;
    const char *filled = top->records[first].begin;
    if (first && !self->header.next)
        return filled;
    while (above < filled && describe_filler(self, above).kind != FILLER_EMPTY_ROW)
        above = next_line(above, filled);
    return above;
}

static void tell_skipped(const layout *self, const probe *top, size_t first, const notices *sink) {
    const char *place = NULL;
    size_t skipped = 0;
    for (const record *line = top->records; line < top->records + first; line++)
        if (line->begin != self->header.next && !skipped++)
            place = line->begin;
    if (skipped)
        notify(sink, "%s line %" PRIu64 ": skipped %zu %s of titles or units above the rows",
               self->text.name, document_line_number(&self->text, place), skipped,
               skipped == 1 ? "line" : "lines");
}

/* The start of the last line that holds more than blanks and delimiters. */
static const char *last_filled_line(const layout *self) {
    const char *place = self->text.end;
    while (place > self->first_row &&
           (is_line_end(place[-1]) || place[-1] == ' ' || place[-1] == self->delimiter))
        place--;
    while (place > self->first_row && !is_line_end(place[-1]))
        place--;
    return place;
}

/* A spreadsheet's sums would otherwise become a point far from all others. */
static void drop_totals(layout *self, const notices *sink) {
    const char *line = last_filled_line(self);
    splitter cells = split_at(line, &self->text, self->delimiter);
    cell label;
    if (line == self->first_row || !next_cell(&cells, &label) ||
        !cell_is_one_of(label, "total totals total:"))
        return;
    notify(sink, "%s line %" PRIu64 ": skipped a row of totals", self->text.name,
           document_line_number(&self->text, line));
    self->text.end = line;
}

/* Spreadsheets write the empty rows below a table, too. They change no row's number. */
static void drop_empty_end(layout *self) {
    const char *line = last_filled_line(self);
    if (describe_record(&self->text, line, self->delimiter).kind != RECORD_BLANK)
        line = next_line(line, self->text.end);
    self->text.end = line;
}

static bg_status place_rows(layout *self, survey *found, const notices *sink, bg_error *error) {
    const probe *top = &found->top;
    self->delimiter = top->delimiter;
    self->width = top->width;
    if (!top->count)
        return BG_FAIL(error, BG_ERROR_DATA, "%s holds no rows", self->text.name);
    if (self->width > MAX_COLUMNS)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has %zu columns, and the limit is %d",
                       self->text.name, self->width, MAX_COLUMNS);
    survey_columns(self, found);
    size_t first = choose_header(self, found);
    bg_status status = first ? BG_OK : start_without_names(self, found, &first, sink, error);
    if (status != BG_OK)
        return status;
    const record *row = first < top->count ? &top->records[first] : NULL;
    self->first_row = find_first_row(self, top, first);
    self->counted =
        row && row->is_count && (self->width > 1 || has_ending(self->text.name, ".pts .pts.gz"));
    tell_skipped(self, top, first, sink);
    drop_totals(self, sink);
    drop_empty_end(self);
    return BG_OK;
}

bg_status find_layout(layout *self, const notices *sink, bg_error *error) {
    survey *found = calloc(1, sizeof *found);
    if (!found)
        return BG_OUT_OF_MEMORY(error);
    probe_document(&self->text, &found->top);
    bg_status status = place_rows(self, found, sink, error);
    free(found);
    return status;
}
