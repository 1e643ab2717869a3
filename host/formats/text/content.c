#include "formats/text/content.h"

#include "formats/values/decimal.h"
#include "formats/values/grouped_number.h"
#include "formats/values/labels.h"
#include "formats/values/number.h"
#include "formats/values/styled_number.h"

#include "library/core/labels.h"

#include <math.h>
#include <string.h>

static const char TYPOGRAPHIC_MINUS[] = "\xE2\x88\x92";
enum { MINUS_BYTES = sizeof TYPOGRAPHIC_MINUS - 1 };

static bool has_typographic_minus(const char *text, size_t length) {
    return length > MINUS_BYTES && memcmp(text, TYPOGRAPHIC_MINUS, MINUS_BYTES) == 0;
}

static content large_integer_content(cell digits, bool negative) {
    uint64_t exact;
    if (number_parse_uint64(digits.begin, cell_length(digits), &exact) != NUMBER_OK)
        return HOLDS_BEYOND_DOUBLE | HOLDS_BEYOND_UINT64;
    return HOLDS_BEYOND_DOUBLE | (exact - negative > INT64_MAX ? HOLDS_BEYOND_INT64 : 0);
}

ALWAYS_INLINE content integer_content(cell digits, bool negative, double size) {
    bool padded = *digits.begin == '0' && cell_length(digits) > 1;
    return HOLDS_INTEGER | (padded ? HOLDS_LEADING_ZERO : 0U) | (negative ? HOLDS_NEGATIVE : 0U) |
           (size > UINT8_MAX ? HOLDS_BEYOND_BYTE : 0U) |
           (size < 0x1p53 ? 0U : large_integer_content(digits, negative));
}

ALWAYS_INLINE content marked_content(const decimal *number, const char *stop) {
    bool groups = (stop == number->last) & (number->exponent == -3) & (number->digits > 3) &
                  (number->digits <= 6) & (*number->first != '0');
    if (*number->mark == '.')
        return groups ? HOLDS_POINT_OR_THOUSANDS : HOLDS_POINT;
    if (number->mark + 1 == number->last)
        return HOLDS_TEXT;
    return groups ? HOLDS_COMMA_OR_THOUSANDS : HOLDS_COMMA;
}

/* For a number that was scanned up to `stop`. */
ALWAYS_INLINE content decimal_content(const decimal *number, const char *stop, bool negative,
                                      double *value) {
    double size = decimal_round(number);
    *value = with_sign(size, negative);
    if (size > DBL_MAX)
        return HOLDS_TEXT;
    if (number->mark)
        return marked_content(number, stop);
    if (stop != number->last)
        return HOLDS_UNMARKED_REAL;
    return integer_content((cell){number->first, stop, false}, negative, size);
}

static content group_content(char mark) {
    switch (mark) {
    case ',':
        return HOLDS_COMMA_GROUPS;
    case '.':
        return HOLDS_POINT_GROUPS;
    case ' ':
        return HOLDS_SPACE_GROUPS;
    default:
        return HOLDS_OTHER_GROUPS;
    }
}

static content grouped_content(span digits, bool negative, double *value) {
    grouped_number number;
    if (!grouped_number_parse(digits, &number))
        return 0;
    *value = with_sign(number.size, negative);
    content groups = group_content(number.group_mark);
    if (number.decimal_mark)
        return groups | (number.decimal_mark == '.' ? HOLDS_POINT : HOLDS_COMMA);
    return groups | HOLDS_INTEGER | HOLDS_BEYOND_BYTE | (negative ? HOLDS_NEGATIVE : 0U);
}

/* Zero if the cell, which is not empty, is no number. */
static content number_content(cell self, double *value) {
    bool negative = has_typographic_minus(self.begin, cell_length(self));
    const char *digits =
        negative ? self.begin + MINUS_BYTES : scan_sign(self.begin, self.end, &negative);
    decimal number;
    const char *stop = scan_decimal(digits, self.end, ',', &number);
    if (stop == self.end)
        return decimal_content(&number, stop, negative, value);
    if (stop)
        return grouped_content((span){digits, self.end}, negative, value);
    if (number_parse_double(self.begin, cell_length(self), value) != NUMBER_OK)
        return 0;
    return isnan(*value) ? HOLDS_NA : HOLDS_UNMARKED_REAL;
}

static content styled_content(span text, double *value) {
    char usual[LONGEST_STYLED_NUMBER];
    size_t length = unstyle_number(text, usual);
    content found = length ? number_content((cell){usual, usual + length, false}, value) : 0;
    return found & HOLDS_NUMBER ? found | HOLDS_STYLED : 0;
}

/* Of the letters, only these two start a number or a missing value: inf, nan, NA, null. */
static bool starts_as_word(cell self) {
    int letter = *self.begin | ('a' - 'A');
    return letter >= 'a' && letter <= 'z' && letter != 'i' && letter != 'n';
}

content cell_content(cell self, double *value) {
    *value = NAN;
    if (self.begin == self.end)
        return self.quoted ? HOLDS_EMPTY_QUOTES : HOLDS_NOTHING;
    if (starts_as_word(self))
        return HOLDS_TEXT;
    span trimmed = label_trim((span){self.begin, self.end});
    self = (cell){trimmed.begin, trimmed.end, self.quoted};
    if (self.begin == self.end)
        return HOLDS_EMPTY_QUOTES;
    content found = number_content(self, value);
    if (!found)
        found = styled_content(trimmed, value);
    if (found)
        return found;
    return bg_is_missing(self.begin, cell_length(self), false) ? HOLDS_NA : HOLDS_TEXT;
}

/* Reads a bare number without first finding the end of its cell. Zero, and no step, for others. */
ALWAYS_INLINE content take_number(splitter *cells, double *value) {
    bool negative;
    decimal number;
    const char *digits = scan_sign(skip_blanks(cells->next, cells), cells->end, &negative);
    const char *stop =
        scan_decimal(digits, cells->end, cells->delimiter == ',' ? '.' : ',', &number);
    if (!stop || stop == cells->end || !ends_cell(*stop, cells->delimiter))
        return 0;
    leave_cell(cells, stop);
    return decimal_content(&number, stop, negative, value);
}

bool take_contents(splitter *cells, size_t count, content *held, double *values) {
    splitter rest = *cells; /* a copy can stay in registers */
    for (size_t index = 0; index < count; index++) {
        if (rest.done)
            return false;
        held[index] = take_number(&rest, &values[index]);
        if (!held[index]) {
            cell next;
            *cells = rest;
            next_cell(cells, &next);
            rest = *cells;
            held[index] = cell_content(next, &values[index]);
        }
    }
    *cells = rest;
    return true;
}

static bool is_dropped(char character, char group_mark) {
    return character == group_mark || character == '\'' || (unsigned char)character <= ' ' ||
           (unsigned char)character >= 0x80;
}

size_t standardise_number(char *text, size_t length, char group_mark) {
    char usual[LONGEST_STYLED_NUMBER];
    size_t unstyled = unstyle_number(label_trim((span){text, text + length}), usual);
    if (unstyled) {
        memcpy(text, usual, unstyled);
        length = unstyled;
    }
    size_t kept = 0;
    for (size_t index = 0; index < length; index++) {
        if (has_typographic_minus(text + index, length - index)) {
            text[kept++] = '-';
            index += MINUS_BYTES - 1;
        } else if (!is_dropped(text[index], group_mark)) {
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
        found.spaced |= (held & HOLDS_SPACE_GROUPS) != 0;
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
