/* The delimiter is the one that splits the most records into equally many cells. */
#include "formats/text/probe.h"

#include <string.h>
#include <strings.h>

enum { PROBED_BYTES = 1 << 22, FEWEST_RECORDS = 16 };

/* Earlier fields count for more. */
typedef struct evidence {
    bool splits_numbers; /* several columns, and a number in them */
    bool splits;
    size_t agreeing;
    bool only_numbers; /* tells "1,5 2,5" from three cells between commas */
} evidence;

static bool is_stronger(evidence one, evidence other) {
    if (one.splits_numbers != other.splits_numbers)
        return one.splits_numbers;
    if (one.splits != other.splits)
        return one.splits;
    if (one.agreeing != other.agreeing)
        return one.agreeing > other.agreeing;
    return one.only_numbers && !other.only_numbers;
}

static void collect_records(const document *text, const char *limit, probe *self) {
    self->count = 0;
    for (const char *place = self->begin; place < limit && self->count < PROBED_RECORDS;) {
        record next = describe_record(text, place, self->delimiter);
        if (next.kind == RECORD_CELLS)
            self->records[self->count++] = next;
        place = next.end;
    }
}

/* All delimiters are judged on the same stretch, so that their counts compare. */
static const char *probe_limit(const document *text, const char *begin) {
    const char *place = begin;
    for (size_t lines = 0; place < text->end && lines < PROBED_RECORDS;) {
        if (lines >= FEWEST_RECORDS && place - begin > PROBED_BYTES)
            break;
        lines += !is_line_end(*place) && !after_comment_marker(place, text->end);
        place = next_line(place, text->end);
    }
    return place;
}

static evidence weigh_width(const probe *self, size_t width) {
    evidence found = {.splits = width > 1};
    for (const record *next = self->records; next < self->records + self->count; next++) {
        if (next->width != width)
            continue;
        found.agreeing++;
        found.splits_numbers |= found.splits && next->numbers;
        found.only_numbers |= next->numbers == width && !next->spaced;
    }
    return found;
}

static evidence try_delimiter(const document *text, const char *limit, char delimiter,
                              probe *self) {
    evidence best = {0};
    self->delimiter = delimiter;
    self->width = 0;
    collect_records(text, limit, self);
    for (size_t index = 0; index < self->count; index++) {
        size_t width = self->records[index].width;
        evidence next = width == self->width ? best : weigh_width(self, width);
        if (is_stronger(next, best)) {
            best = next;
            self->width = width;
        }
    }
    return best;
}

/* Zero if the first line declares none. */
static char declared_delimiter(const document *text) {
    const char *line = text->begin;
    bool declares = text->end - line > 5 && strncasecmp(line, "sep=", 4) == 0 &&
                    strchr("\t ,;:|^~!@$&*", line[4]) && is_line_end(line[5]);
    return (char)(declares ? line[4] : 0);
}

void probe_document(const document *text, probe *out) {
    char declared = declared_delimiter(text), chosen = (char)(declared ? declared : ',');
    out->begin = declared ? next_line(text->begin, text->end) : text->begin;
    const char *limit = probe_limit(text, out->begin);
    evidence best = {0};
    /* A tie goes to the character that is least likely to be part of a cell. */
    for (const char *candidate = declared ? "" : "\t;|, "; *candidate; candidate++) {
        evidence next = try_delimiter(text, limit, *candidate, out);
        if (next.splits && is_stronger(next, best)) {
            best = next;
            chosen = *candidate;
        }
    }
    try_delimiter(text, limit, chosen, out);
}
