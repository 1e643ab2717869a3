#include "formats/pcd/header.h"

#include "formats/values/number.h"
#include "formats/values/value.h"
#include "formats/values/words.h"

#include <inttypes.h>
#include <strings.h>

const char *const pcd_encoding_names[PCD_ENCODINGS] = {"ascii", "binary", "binary_compressed"};

typedef enum keyword {
    VERSION,
    FIELDS,
    SIZE,
    TYPE,
    COUNT,
    WIDTH,
    HEIGHT,
    VIEWPOINT,
    POINTS,
    DATA,
    KEYWORDS
} keyword;

static const char *const keyword_names[KEYWORDS] = {
    "VERSION", "FIELDS", "SIZE", "TYPE", "COUNT", "WIDTH", "HEIGHT", "VIEWPOINT", "POINTS", "DATA"};

enum { VIEWPOINT_NUMBERS = 7 };

typedef struct parser {
    pcd_reader *reader;
    span values[KEYWORDS];    /* what follows each keyword */
    uint64_t lines[KEYWORDS]; /* zero if it is absent */
} parser;

bool pcd_is_padding(const column *field) {
    return strcmp(field->name, "_") == 0;
}

static bool is_word(span text, const char *word) {
    return span_length(text) == strlen(word) && strncasecmp(text.begin, word, strlen(word)) == 0;
}

static bg_status complain(const parser *self, keyword key, const char *problem) {
    return BG_FAIL(self->reader->error, BG_ERROR_DATA, "%s line %" PRIu64 ": %s %s",
                   self->reader->path, self->lines[key], keyword_names[key], problem);
}

static keyword keyword_of(span word) {
    int key = 0;
    while (key < KEYWORDS && !is_word(word, keyword_names[key]))
        key++;
    return is_word(word, "COLUMNS") ? FIELDS : (keyword)key; /* its name before version 0.5 */
}

static bg_status collect_lines(parser *self) {
    pcd_reader *reader = self->reader;
    while (!self->lines[DATA]) {
        span line = pcd_take_line(reader), word = span_take_word(&line);
        if (!span_length(word) || line.end == reader->rest.end)
            return BG_FAIL(reader->error, BG_ERROR_DATA,
                           "%s is cut short: it ends at line %" PRIu64 ", inside the PCD header",
                           reader->path, reader->line);
        keyword key = keyword_of(word);
        if (key == KEYWORDS)
            return BG_FAIL(reader->error, BG_ERROR_DATA,
                           "%s line %" PRIu64 ": \"%.*s\" is no keyword of a PCD header",
                           reader->path, reader->line, QUOTED(word));
        bool is_repeated = self->lines[key] != 0;
        self->values[key] = line;
        self->lines[key] = reader->line;
        if (is_repeated)
            return complain(self, key, "comes a second time");
    }
    return BG_OK;
}

/* Leaves `out` as it is if the keyword is absent. */
static bg_status take_number(parser *self, keyword key, uint64_t *out) {
    if (!self->lines[key])
        return BG_OK;
    span word = span_take_word(&self->values[key]);
    if (number_parse_uint64(word.begin, span_length(word), out) != NUMBER_OK)
        return complain(self, key, "needs whole numbers that are not negative");
    return BG_OK;
}

static bg_status take_type(parser *self, value_type *out) {
    uint64_t size = sizeof(float);
    bg_status status = take_number(self, SIZE, &size);
    if (status != BG_OK)
        return status;
    span word = span_take_word(&self->values[TYPE]);
    for (*out = VALUE_I8; *out < VALUE_TEXT; ++*out) {
        const char *kind = !value_is_integer(*out)         ? "F"
                           : value_is_signed_integer(*out) ? "I"
                                                           : "U";
        if (value_size(*out) == size && (self->lines[TYPE] ? is_word(word, kind) : *kind == 'F'))
            return BG_OK;
    }
    return complain(self, self->lines[TYPE] ? TYPE : SIZE,
                    "must give I or U of 1, 2, 4 or 8 bytes, or F of 4 or 8");
}

static bg_status take_field(parser *self, column *out) {
    span name = span_take_word(&self->values[FIELDS]);
    *out = (column){
        .name = table_print(self->reader->table, "%.*s", (int)span_length(name), name.begin)};
    if (!out->name)
        return BG_OUT_OF_MEMORY(self->reader->error);
    uint64_t count = 1;
    bg_status status = take_number(self, COUNT, &count);
    if (status != BG_OK)
        return status;
    if (count > UINT32_MAX)
        return complain(self, COUNT, "is too large");
    out->components = (uint32_t)count;
    return take_type(self, &out->type);
}

static bg_status parse_fields(parser *self, pcd_header *out) {
    out->field_count = span_count_words(self->values[FIELDS]);
    if (!out->field_count)
        return complain(self, DATA, "comes before any FIELDS");
    for (keyword key = SIZE; key <= COUNT; key++)
        if (self->lines[key] && span_count_words(self->values[key]) != out->field_count)
            return complain(self, key, "does not have one value for each of the FIELDS");
    out->fields = table_allocate(self->reader->table, out->field_count, sizeof *out->fields);
    if (!out->fields)
        return BG_OUT_OF_MEMORY(self->reader->error);
    for (column *field = out->fields; field < out->fields + out->field_count; field++) {
        bg_status status = take_field(self, field);
        if (status != BG_OK)
            return status;
        out->record_size += field->components * value_size(field->type);
        if (out->record_size > UINT32_MAX)
            return complain(self, COUNT, "is too large");
    }
    return out->record_size ? BG_OK : complain(self, COUNT, "is zero for every field");
}

static bg_status parse_shape(parser *self, pcd_header *out) {
    if (!self->lines[WIDTH] && !self->lines[POINTS])
        return complain(self, DATA, "comes before WIDTH and POINTS");
    uint64_t width = 0, product;
    out->height = 1;
    bg_status status = take_number(self, WIDTH, &width);
    if (status == BG_OK)
        status = take_number(self, HEIGHT, &out->height);
    if (__builtin_mul_overflow(width, out->height, &product))
        return complain(self, WIDTH, "times HEIGHT is too large");
    out->points = product;
    if (status == BG_OK)
        status = take_number(self, POINTS, &out->points);
    if (status == BG_OK && product && product != out->points)
        return complain(self, POINTS, "is not WIDTH times HEIGHT");
    return status;
}

static bg_status parse_viewpoint(parser *self, pcd_header *out) {
    if (!self->lines[VIEWPOINT])
        return BG_OK;
    span rest = self->values[VIEWPOINT];
    const char *begin = NULL;
    for (int index = 0; index < VIEWPOINT_NUMBERS; index++) {
        span word = span_take_word(&rest);
        begin = index ? begin : word.begin;
        if (number_parse_double(word.begin, span_length(word), &(double){0}) != NUMBER_OK)
            return complain(self, VIEWPOINT, "needs seven numbers");
    }
    out->viewpoint = table_print(self->reader->table, "%.*s", (int)(rest.begin - begin), begin);
    return out->viewpoint ? BG_OK : BG_OUT_OF_MEMORY(self->reader->error);
}

static bg_status parse_encoding(parser *self, pcd_header *out) {
    span word = span_take_word(&self->values[DATA]);
    for (out->encoding = PCD_ASCII; out->encoding < PCD_ENCODINGS; out->encoding++)
        if (is_word(word, pcd_encoding_names[out->encoding]))
            return BG_OK;
    return complain(self, DATA, "must be ascii, binary or binary_compressed");
}

static bg_status skip_byte_order_mark(pcd_reader *reader) {
    const char *start = reader->rest.begin;
    size_t size = span_length(reader->rest);
    if (size >= 3 && memcmp(start, "\xEF\xBB\xBF", 3) == 0)
        reader->rest.begin += 3;
    if (memchr(start, 0, size < 4 ? size : 4))
        return BG_FAIL(reader->error, BG_ERROR_DATA,
                       "%s does not start with a PCD header; if it is UTF-16, save it as UTF-8",
                       reader->path);
    return BG_OK;
}

bg_status pcd_parse_header(pcd_reader *reader, pcd_header *out) {
    static bg_status (*const steps[])(parser *, pcd_header *) = {parse_fields, parse_shape,
                                                                 parse_viewpoint, parse_encoding};
    *out = (pcd_header){0};
    parser self = {.reader = reader};
    bg_status status = skip_byte_order_mark(reader);
    if (status == BG_OK)
        status = collect_lines(&self);
    for (size_t step = 0; step < sizeof steps / sizeof *steps && status == BG_OK; step++)
        status = steps[step](&self, out);
    return status;
}
