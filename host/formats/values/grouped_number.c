#include "formats/values/grouped_number.h"

#include "formats/values/decimal.h"
#include "formats/values/number.h"

enum { MOST_WHOLE_DIGITS = 15, LONGEST = 64 };

typedef struct reader {
    span rest;
    char plain[LONGEST]; /* the number without its thousands marks */
    size_t length;
} reader;

static size_t take_digits(reader *self) {
    size_t before = self->length;
    while (self->rest.begin < self->rest.end && is_digit(*self->rest.begin))
        self->plain[self->length++] = *self->rest.begin++;
    return self->length - before;
}

static bool take(reader *self, const char *mark) {
    size_t length = strlen(mark);
    if (span_length(self->rest) < length || memcmp(self->rest.begin, mark, length) != 0)
        return false;
    self->rest.begin += length;
    return true;
}

/* NULL if there is none. */
static const char *take_any_mark(reader *self) {
    static const char *const MARKS[] = {",", ".", " ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"};
    for (size_t index = 0; index < sizeof MARKS / sizeof *MARKS; index++)
        if (take(self, MARKS[index]))
            return MARKS[index];
    return NULL;
}

/* In India, all groups but the last have two digits: 12,34,567. */
static bool take_groups(reader *self, const char *mark) {
    size_t digits = take_digits(self);
    while (take(self, mark)) {
        if (digits != 3 && (digits != 2 || *mark != ','))
            return false;
        digits = take_digits(self);
    }
    return digits == 3 && self->length <= MOST_WHOLE_DIGITS;
}

bool grouped_number_parse(span text, grouped_number *out) {
    if (span_length(text) > LONGEST)
        return false;
    reader self = {.rest = text};
    size_t leading = take_digits(&self);
    if (!leading || leading > 3 || *text.begin == '0')
        return false;
    const char *mark = take_any_mark(&self);
    if (!mark || !take_groups(&self, mark))
        return false;
    *out = (grouped_number){.group_mark = *mark};
    if (take(&self, ".") || take(&self, ",")) {
        out->decimal_mark = self.rest.begin[-1];
        self.plain[self.length++] = '.';
        if (!take_digits(&self))
            return false;
    }
    return !span_length(self.rest) &&
           number_parse_double(self.plain, self.length, &out->size) == NUMBER_OK;
}
