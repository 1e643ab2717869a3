#include "formats/ply/header.h"

#include "formats/values/value.h"

#include <errno.h>
#include <stdlib.h>

enum { MAX_HEADER_LINES = 1 << 16, MAX_PROPERTIES = 1 << 14, MAX_WORDS = 5 };

#define BLANKS " \t\r"

/* The first name of each type is the one written. The 64-bit integers are an extension. */
static const struct {
    const char *name;
    value_type type;
} type_names[] = {
    /* The first name of a type is the one written: that which the most readers know. */
    {"int8", VALUE_I8},   {"uchar", VALUE_U8},   {"int16", VALUE_I16},   {"uint16", VALUE_U16},
    {"int", VALUE_I32},   {"uint", VALUE_U32},   {"float", VALUE_F32},   {"double", VALUE_F64},
    {"char", VALUE_I8},   {"uint8", VALUE_U8},   {"short", VALUE_I16},   {"ushort", VALUE_U16},
    {"int32", VALUE_I32}, {"uint32", VALUE_U32}, {"float32", VALUE_F32}, {"float64", VALUE_F64},
    {"int64", VALUE_I64}, {"uint64", VALUE_U64},
};

enum { TYPE_NAME_COUNT = sizeof type_names / sizeof *type_names };

/* The functions that parse a line return what is wrong with it, or NULL. */
typedef struct parser {
    ply_header *header;
    ply_property *next_property;
    bool has_format;
} parser;

const char *ply_type_name(value_type type) {
    for (int index = 0; index < TYPE_NAME_COUNT; index++)
        if (type_names[index].type == type)
            return type_names[index].name;
    return NULL;
}

static bool parse_type(const char *word, value_type *type) {
    for (int index = 0; index < TYPE_NAME_COUNT; index++)
        if (strcmp(type_names[index].name, word) == 0) {
            *type = type_names[index].type;
            return true;
        }
    return false;
}

static const char *parse_format(parser *self, char **words, int count) {
    static const char *const encodings[] = {"ascii", "binary_little_endian", "binary_big_endian"};
    if (self->has_format)
        return "the format is given twice";
    if (count != 3 || (strcmp(words[2], "1.0") != 0 && strcmp(words[2], "1") != 0))
        return "expected \"format ENCODING 1.0\"";
    for (int encoding = PLY_ASCII; encoding <= PLY_BIG_ENDIAN; encoding++)
        if (strcmp(words[1], encodings[encoding]) == 0) {
            self->header->encoding = (ply_encoding)encoding;
            self->has_format = true;
            return NULL;
        }
    return "the encoding must be ascii, binary_little_endian or binary_big_endian";
}

static const char *parse_element(parser *self, char **words, int count) {
    if (count != 3 || words[2][strspn(words[2], "0123456789")])
        return "expected \"element NAME COUNT\"";
    errno = 0;
    uint64_t rows = strtoull(words[2], NULL, 10);
    if (errno)
        return "the count is too large";
    self->header->elements[self->header->element_count++] =
        (ply_element){.name = words[1], .count = rows, .properties = self->next_property};
    return NULL;
}

static const char *parse_property(parser *self, char **words, int count) {
    if (!self->header->element_count)
        return "a property comes before any element";
    ply_element *element = &self->header->elements[self->header->element_count - 1];
    ply_property property = {.is_list = count > 1 && strcmp(words[1], "list") == 0};
    if (count != (property.is_list ? 5 : 3))
        return "expected \"property TYPE NAME\" or \"property list TYPE TYPE NAME\"";
    if (!parse_type(words[count - 2], &property.type) ||
        (property.is_list && !parse_type(words[2], &property.length_type)))
        return "the type is unknown";
    if (!value_is_integer(property.length_type))
        return "the length of a list must have an integer type";
    if (element->property_count == MAX_PROPERTIES)
        return "the element has too many properties";
    property.name = words[count - 1];
    *self->next_property++ = property;
    element->property_count++;
    return NULL;
}

static const char *parse_line(parser *self, char *line) {
    line += strspn(line, BLANKS);
    if (strncmp(line, "comment", 7) == 0 || strncmp(line, "obj_info", 8) == 0) {
        self->header->comments[self->header->comment_count++] = line;
        return NULL;
    }
    char *words[MAX_WORDS + 1], *rest = NULL;
    int count = 0;
    while (count <= MAX_WORDS && (words[count] = strtok_r(count ? NULL : line, BLANKS, &rest)))
        count++;
    if (!count)
        return NULL;
    if (strcmp(words[0], "format") == 0)
        return parse_format(self, words, count);
    if (strcmp(words[0], "element") == 0)
        return parse_element(self, words, count);
    if (strcmp(words[0], "property") == 0)
        return parse_property(self, words, count);
    return "expected format, element, property, comment, obj_info or end_header";
}

/* The line that starts at `*offset`, without its end and the blanks before that. Moves `*offset` to
 * the next line. The bytes are NULL if the line has no end. */
static source take_line(source file, unsigned char line_end, size_t *offset) {
    const unsigned char *start = file.bytes + *offset;
    const unsigned char *end = memchr(start, line_end, file.size - *offset);
    if (!end)
        return (source){0};
    *offset = (size_t)(end + 1 - file.bytes);
    while (end > start && end[-1] && strchr(BLANKS, end[-1]))
        end--;
    return (source){start, (size_t)(end - start)};
}

static bool line_is(source line, const char *word) {
    return line.bytes && line.size == strlen(word) && memcmp(line.bytes, word, line.size) == 0;
}

/* Sets the line end, the size and the line count. */
static bg_status measure(const char *path, source file, ply_header *header, bg_error *error) {
    size_t start = file.size > 3 && memcmp(file.bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    const unsigned char *magic = file.bytes + start;
    bool bare_return =
        file.size > start + 4 && magic[3] == '\r' && magic[4] != '\n' && magic[4] != '\r';
    *header = (ply_header){.line_end = bare_return ? '\r' : '\n', .size = start, .line_count = 1};
    source line = take_line(file, header->line_end, &header->size);
    if (!line_is(line, "ply") && !line_is(line, "PLY"))
        return BG_FAIL(error, BG_ERROR_DATA, "%s is not a PLY file: its first line is not \"ply\"",
                       path);
    for (; !line_is(line, "end_header"); header->line_count++) {
        line = take_line(file, header->line_end, &header->size);
        if (!line.bytes || header->line_count == MAX_HEADER_LINES)
            return BG_FAIL(
                error, BG_ERROR_DATA,
                "%s is truncated or damaged: there is no end_header in its first %zu lines", path,
                header->line_count);
    }
    return BG_OK;
}

/* Parses the lines between "ply" and "end_header". `text` is a copy of them to cut into words. */
static bg_status parse_lines(parser *self, const char *path, source file, char *text,
                             bg_error *error) {
    size_t offset = 0;
    take_line(file, self->header->line_end, &offset);
    for (size_t number = 2; number < self->header->line_count; number++) {
        char *words = text + offset;
        source line = take_line(file, self->header->line_end, &offset);
        words[line.size] = '\0';
        const char *problem = parse_line(self, words);
        if (problem)
            return BG_FAIL(error, BG_ERROR_DATA, "%s line %zu: %s (the line is \"%.*s\")", path,
                           number, problem, line.size < 80 ? (int)line.size : 80, line.bytes);
    }
    if (!self->has_format)
        return BG_FAIL(error, BG_ERROR_DATA, "%s: the header has no format line", path);
    return BG_OK;
}

bg_status ply_parse_header(const char *path, source file, table *owner, ply_header *out,
                           bg_error *error) {
    bg_status status = measure(path, file, out, error);
    if (status != BG_OK)
        return status;
    char *text = table_allocate(owner, out->size, 1);
    out->elements = table_allocate(owner, out->line_count, sizeof *out->elements);
    out->comments = table_allocate(owner, out->line_count, sizeof *out->comments);
    parser self = {out, table_allocate(owner, out->line_count, sizeof(ply_property)), false};
    if (!text || !out->elements || !out->comments || !self.next_property)
        return BG_OUT_OF_MEMORY(error);
    return parse_lines(&self, path, file, memcpy(text, file.bytes, out->size), error);
}
