#include "io/text/content.h"

#include "io/number.h"

#include <math.h>
#include <string.h>

static const char TYPOGRAPHIC_MINUS[] = "\xE2\x88\x92";
enum { MINUS_BYTES = sizeof TYPOGRAPHIC_MINUS - 1 };

static bool has_typographic_minus(const char *text, size_t length) {
    return length > MINUS_BYTES && memcmp(text, TYPOGRAPHIC_MINUS, MINUS_BYTES) == 0;
}

static const char *skip_digits(const char *place, const char *end) {
    while (place < end && *place >= '0' && *place <= '9')
        place++;
    return place;
}

static content integer_content(cell digits, bool negative, double size) {
    content found = HOLDS_INTEGER;
    if (*digits.begin == '0' && cell_length(digits) > 1)
        found |= HOLDS_LEADING_ZERO;
    if (negative)
        found |= HOLDS_NEGATIVE;
    if (size > UINT8_MAX)
        found |= HOLDS_BEYOND_BYTE;
    if (size < 0x1p53)
        return found;
    uint64_t exact;
    if (number_parse_uint64(digits.begin, cell_length(digits), &exact) != NUMBER_OK)
        return found | HOLDS_BEYOND_DOUBLE | HOLDS_BEYOND_UINT64;
    return found | HOLDS_BEYOND_DOUBLE | (exact - negative > INT64_MAX ? HOLDS_BEYOND_INT64 : 0);
}

static content marked_content(cell digits, const char *mark) {
    bool groups = digits.end - mark == 4 && mark > digits.begin && mark - digits.begin <= 3 &&
                  *digits.begin != '0' && skip_digits(mark + 1, digits.end) == digits.end;
    if (*mark == '.')
        return groups ? HOLDS_POINT_OR_THOUSANDS : HOLDS_POINT;
    return groups ? HOLDS_COMMA_OR_THOUSANDS : HOLDS_COMMA;
}

/* Zero if the cell, which is not empty, is no number. */
static content number_content(cell self, double *value) {
    bool typographic = has_typographic_minus(self.begin, cell_length(self));
    bool negative = typographic || *self.begin == '-';
    self.begin += typographic ? MINUS_BYTES : negative || *self.begin == '+';
    if (self.begin == self.end || *self.begin == '-' || *self.begin == '+')
        return 0;
    const char *mark = skip_digits(self.begin, self.end);
    bool comma = self.end - mark > 1 && *mark == ',';
    double size;
    if (number_scan_double(self.begin, self.end, comma ? ',' : '.', &size) != self.end)
        return 0;
    *value = copysign(size, 0.5 - negative);
    if (mark == self.end)
        return integer_content(self, negative, size);
    if (comma || *mark == '.')
        return marked_content(self, mark);
    return isnan(size) ? HOLDS_NA : HOLDS_UNMARKED_REAL;
}

content cell_content(cell self, double *value) {
    while (self.quoted && self.begin < self.end && *self.begin == ' ')
        self.begin++;
    while (self.quoted && self.begin < self.end && self.end[-1] == ' ')
        self.end--;
    *value = NAN;
    if (self.begin == self.end)
        return HOLDS_NOTHING;
    content found = number_content(self, value);
    if (found)
        return found;
    bool missing = cell_length(self) <= 4 && cell_is_one_of(self, "NA N/A #N/A <NA> null None");
    return missing ? HOLDS_NA : HOLDS_TEXT;
}

size_t standardise_number(char *text, size_t length) {
    size_t kept = 0;
    for (size_t index = 0; index < length; index++) {
        if (has_typographic_minus(text + index, length - index)) {
            text[kept++] = '-';
            index += MINUS_BYTES - 1;
        } else if (text[index] != ' ') {
            text[kept++] = (char)(text[index] == ',' ? '.' : text[index]);
        }
    }
    return kept;
}

static record describe_cells(const document *text, const char *begin, char delimiter) {
    record found = {.begin = begin};
    splitter cells = split_at(begin, text, delimiter);
    for (cell next; next_cell(&cells, &next);) {
        double value;
        content held = cell_content(next, &value);
        if (!found.width++)
            found.is_count =
                number_parse_uint64(next.begin, cell_length(next), &found.count) == NUMBER_OK;
        if (cell_length(next) || next.quoted)
            found.filled = found.width;
        found.numbers += (held & HOLDS_NUMBER) != 0;
        found.unclosed_quote = cells.unclosed ? next.begin : NULL;
    }
    found.end = cells.next;
    found.kind = found.filled ? RECORD_CELLS : RECORD_BLANK;
    found.is_count &= found.width == 1;
    return found;
}

record describe_record(const document *text, const char *begin, char delimiter) {
    record found = describe_cells(text, begin, delimiter);
    const char *rest = after_comment_marker(begin, text->end);
    found.marked = rest != NULL;
    if (rest && (delimiter == ' ' || !found.numbers || (rest < text->end && *rest == ' ')))
        return (record){.begin = begin, .end = next_line(begin, text->end), .kind = RECORD_COMMENT};
    return found;
}
