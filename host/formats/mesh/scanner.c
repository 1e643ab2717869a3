#include "formats/mesh/scanner.h"

#include "formats/common/growing_buffer.h"
#include "formats/values/decimal.h"
#include "formats/values/number.h"
#include "formats/values/words.h"

#include <inttypes.h>

static inline bool is_blank(char letter) {
    return letter == ' ' || letter == '\t' || letter == '\f' || letter == '\v';
}

/* The start of the next line if the backslash at `place` ends this one, or NULL. */
static const char *continuation(const char *place, const char *end) {
    for (place++; place < end && is_blank(*place);)
        place++;
    return place == end || is_line_end(*place) ? next_line(place, end) : NULL;
}

static inline bool ends_word(const char *place, const char *end) {
    return place == end || is_blank(*place) || is_line_end(*place) || *place == '#' ||
           (*place == '\\' && continuation(place, end));
}

bool scanner_find_word(scanner *self) {
    const char *end = self->text.end;
    const char *place = self->next;
    do {
        while (place < end && is_blank(*place))
            place++;
        self->next = place;
        if (place == end || is_line_end(*place) || *place == '#')
            return false;
        place = *place == '\\' ? continuation(place, end) : NULL;
    } while (place);
    return true;
}

bool scanner_find_line(scanner *self) {
    while (!scanner_find_word(self)) {
        if (self->next == self->text.end)
            return false;
        self->next = next_line(self->next, self->text.end);
    }
    return true;
}

span scanner_take_word(scanner *self) {
    scanner_find_word(self);
    span taken = {self->next, self->next};
    while (!ends_word(taken.end, self->text.end))
        taken.end++;
    self->next = taken.end;
    return taken;
}

void scanner_skip_line(scanner *self) {
    while (scanner_find_word(self))
        scanner_take_word(self);
}

static bg_status fail_as_missing(const scanner *self, const char *what) {
    return SCANNER_FAIL(self, "%s ends where %s should be",
                        self->next == self->text.end ? "the file is truncated: it" : "the line",
                        what);
}

static bg_status take_unusual_number(scanner *self, double *out) {
    span text = scanner_take_word(self);
    if (text.begin == text.end)
        return fail_as_missing(self, "a number");
    size_t length = (size_t)(text.end - text.begin);
    number_status status = number_parse_double(text.begin, length, out);
    if (status == NUMBER_OK)
        return BG_OK;
    return SCANNER_FAIL(self, "\"%.*s\" is %s%s", QUOTED(text),
                        status == NUMBER_MALFORMED ? "not a number" : "too large a number",
                        memchr(text.begin, ',', length)
                            ? "; the format has decimal points, and spaces between numbers"
                            : "");
}

bg_status scanner_take_number(scanner *self, double *out) {
    const char *end = self->text.end;
    bool negative;
    decimal number;
    scanner_find_word(self);
    const char *after = scan_decimal(scan_sign(self->next, end, &negative), end, '.', &number);
    if (!after || !ends_word(after, end))
        return take_unusual_number(self, out);
    *out = with_sign(decimal_round(&number), negative);
    if (isinf(*out))
        return take_unusual_number(self, out);
    self->next = after;
    return BG_OK;
}

bg_status scanner_take_count(scanner *self, const char *what, uint64_t *out) {
    if (!scanner_find_word(self))
        return fail_as_missing(self, what);
    *out = 0;
    const char *after = scan_digits(self->next, self->text.end, out);
    if (after - self->next <= EXACT_DIGITS && ends_word(after, self->text.end)) {
        self->next = after;
        return BG_OK;
    }
    span text = scanner_take_word(self);
    if (number_parse_uint64(text.begin, (size_t)(text.end - text.begin), out) == NUMBER_OK)
        return BG_OK;
    return SCANNER_FAIL(self, "\"%.*s\" is not %s", QUOTED(text), what);
}

bg_status scanner_take_numbers(scanner *self, double *out, size_t capacity, size_t *count) {
    for (*count = 0; scanner_find_word(self); ++*count) {
        if (*count == capacity)
            return SCANNER_FAIL(self, "too many values on the line");
        TRY(scanner_take_number(self, &out[*count]));
    }
    return BG_OK;
}

void scanner_check_line_end(const scanner *self) {
    if (self->next == self->text.end && !is_line_end(self->next[-1]))
        notify(self->notices,
               "%s line %" PRIu64 " has no line end; if the file was cut, this line may be too",
               self->text.name, document_line_number(&self->text, self->next));
}

span scanner_take_rest(scanner *self) {
    span rest = scanner_take_word(self);
    for (span word = rest; span_length(word); word = scanner_take_word(self))
        rest.end = word.end;
    return rest;
}
