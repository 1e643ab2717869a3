#include "formats/npy/header.h"

#include "formats/npy/literal.h"
#include "formats/values/value.h"

#include <stdlib.h>

enum { MAX_HEADER_SIZE = 1 << 24, MAX_NESTING = 16, MAX_ITEM_SIZE = INT32_MAX };

/* Parsing functions return false to stop. Those that set no `problem` have met bad syntax. */
typedef struct parser {
    literal text;
    table *owner;
    npy_header *header;
    size_t field_capacity;
    const char *problem;
} parser;

typedef struct shape {
    uint32_t rank;
    uint64_t axes[BG_MAX_DIMENSIONS];
    uint64_t elements; /* UINT64_MAX if the product overflows */
} shape;

static const struct {
    const char *code;
    value_type type;
} numeric_codes[] = {
    {"b1", VALUE_U8},  {"i1", VALUE_I8},  {"u1", VALUE_U8},  {"i2", VALUE_I16}, {"u2", VALUE_U16},
    {"i4", VALUE_I32}, {"u4", VALUE_U32}, {"i8", VALUE_I64}, {"u8", VALUE_U64}, {"f2", VALUE_F32},
    {"f4", VALUE_F32}, {"f8", VALUE_F64}, {"M8", VALUE_I64}, {"m8", VALUE_I64},
};

static bool refuse(parser *self, const char *problem) {
    self->problem = problem ? problem : "out of memory";
    return false;
}

static bool is_time_unit(const char *text) {
    size_t length = strspn(text + 1, "0123456789YMWDhmsunpfa");
    return text[0] == '[' && strcmp(text + 1 + length, "]") == 0;
}

/* Sets the type and size that go with `field->code`. Raw bytes become a vector of uint8. */
static bool interpret_code(npy_field *field) {
    char kind = field->code[0];
    if (!kind || field->code[1] < '0' || field->code[1] > '9')
        return false;
    char *rest;
    unsigned long long size = strtoull(field->code + 1, &rest, 10);
    if (size > MAX_ITEM_SIZE / NPY_CHARACTER_SIZE ||
        (*rest && !(strchr("Mm", kind) && is_time_unit(rest))))
        return false;
    field->type = kind == 'V' ? VALUE_U8 : VALUE_TEXT;
    field->size = kind == 'V' ? 1 : (size_t)size * (kind == 'U' ? NPY_CHARACTER_SIZE : 1);
    field->components = kind == 'V' ? (uint32_t)size : 1;
    for (size_t index = 0; index < sizeof numeric_codes / sizeof *numeric_codes; index++)
        if (rest == field->code + 2 && strncmp(field->code, numeric_codes[index].code, 2) == 0) {
            field->type = numeric_codes[index].type;
            return true;
        }
    return strchr("SUV", kind) != NULL;
}

static bool parse_type(parser *self, npy_field *field) {
    const char *text = literal_string(&self->text);
    if (!text)
        return false;
    field->swapped = text[0] == (HOST_IS_BIG_ENDIAN ? '<' : '>');
    field->code = text + (text[0] && strchr("<>|=", text[0]));
    if (field->code[0] == 'O')
        return refuse(self, "the array holds pickled Python objects; convert them with astype()");
    return interpret_code(field) ||
           refuse(self,
                  table_print(self->owner,
                              "the type '%s' is not supported; convert it with astype()", text));
}

/* After an item: true if a comma or `closer` follows. Only the comma is consumed. */
static bool item_ends(parser *self, const char *closer) {
    literal ahead = self->text;
    return literal_accept(&ahead, closer) || literal_accept(&self->text, ",");
}

static bool parse_shape(parser *self, shape *out) {
    *out = (shape){.elements = 1};
    if (!literal_accept(&self->text, "("))
        return false;
    for (; !literal_accept(&self->text, ")"); out->rank++) {
        uint64_t length;
        if (!literal_integer(&self->text, &length) || !item_ends(self, ")"))
            return refuse(self, "a shape is not a tuple of counts below 2^64");
        if (out->rank < BG_MAX_DIMENSIONS)
            out->axes[out->rank] = length;
        if (__builtin_mul_overflow(out->elements, length, &out->elements))
            out->elements = UINT64_MAX;
    }
    return true;
}

/* Places `repeats` of `field` at the end of the item. Padding and empty fields get no entry. */
static bool add_field(parser *self, npy_field field, uint64_t repeats) {
    npy_header *header = self->header;
    size_t size = field.size * field.components;
    if (repeats > MAX_ITEM_SIZE || repeats * size > MAX_ITEM_SIZE - header->item_size)
        return refuse(self, "the type describes a record of more than 2 GB");
    if (field.type == VALUE_TEXT && repeats != 1)
        return refuse(self, "a field holds several strings a row, which is not supported");
    field.offset = header->item_size;
    field.components *= (uint32_t)repeats;
    header->item_size += (size_t)repeats * size;
    if (!field.components || (field.code[0] == 'V' && !field.name[0]))
        return true;
    if (header->field_count == self->field_capacity)
        return refuse(self, "the type has too many fields");
    header->fields[header->field_count++] = field;
    return true;
}

/* A name, or a pair of a title and a name. */
static const char *parse_name(parser *self) {
    literal *text = &self->text;
    if (!literal_accept(text, "("))
        return literal_string(text);
    const char *name =
        literal_string(text) && literal_accept(text, ",") ? literal_string(text) : NULL;
    return name && literal_accept(text, ")") ? name : NULL;
}

static bool parse_fields(parser *self, const char *parent, int depth);

/* (name, type), (name, type, shape) or (name, [fields]). */
static bool parse_field(parser *self, const char *parent, int depth) {
    literal *text = &self->text;
    npy_field field = {.name = literal_accept(text, "(") ? parse_name(self) : NULL};
    if (!field.name || !literal_accept(text, ","))
        return false;
    if (parent && field.name[0])
        field.name = table_print(self->owner, "%.200s_%s", parent, field.name);
    if (!field.name)
        return refuse(self, NULL);
    if (literal_accept(text, "["))
        return parse_fields(self, field.name, depth + 1) &&
               (literal_accept(text, ")") ||
                refuse(self, "a field holds several records a row, which is not supported"));
    shape repeats = {.elements = 1};
    return parse_type(self, &field) &&
           (!literal_accept(text, ",") || parse_shape(self, &repeats)) &&
           literal_accept(text, ")") && add_field(self, field, repeats.elements);
}

/* Starts after the opening bracket. */
static bool parse_fields(parser *self, const char *parent, int depth) {
    if (depth > MAX_NESTING)
        return refuse(self, "the type is nested too deeply");
    while (!literal_accept(&self->text, "]"))
        if (!parse_field(self, parent, depth) || !item_ends(self, "]"))
            return false;
    return true;
}

static bool parse_description(parser *self) {
    self->header->structured = literal_accept(&self->text, "[");
    if (self->header->structured)
        return parse_fields(self, NULL, 0);
    npy_field field = {.name = ""};
    return parse_type(self, &field) && add_field(self, field, 1);
}

static bool parse_order(parser *self) {
    self->header->fortran_order = literal_accept(&self->text, "True");
    return self->header->fortran_order || literal_accept(&self->text, "False");
}

static bool parse_array_shape(parser *self) {
    shape array;
    if (!parse_shape(self, &array))
        return false;
    self->header->rank = array.rank;
    memcpy(self->header->shape, array.axes, sizeof array.axes);
    return true;
}

static bool parse_dictionary(parser *self) {
    enum { KEYS = 3 };
    struct {
        const char *key;
        bool (*parse)(parser *);
        bool seen;
    } entries[KEYS] = {{"descr", parse_description, false},
                       {"fortran_order", parse_order, false},
                       {"shape", parse_array_shape, false}};
    if (!literal_accept(&self->text, "{"))
        return false;
    for (int parsed = 0; parsed < KEYS; parsed++) {
        const char *key = literal_string(&self->text);
        int index = 0;
        while (key && index < KEYS && strcmp(key, entries[index].key) != 0)
            index++;
        if (!key || index == KEYS || entries[index].seen)
            return refuse(self, "the header must have the keys descr, fortran_order and shape");
        entries[index].seen = true;
        if (!literal_accept(&self->text, ":") || !entries[index].parse(self) ||
            !item_ends(self, "}"))
            return false;
    }
    return literal_accept(&self->text, "}");
}

/* Checks the magic string, the version and the header's length. */
static bg_status locate_dictionary(const char *path, source file, literal *out, bg_error *error) {
    if (file.size >= 2 && memcmp(file.bytes, "PK", 2) == 0)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s is a zip archive, as numpy.savez writes; unzip it to get the NPY files",
                       path);
    if (memcmp(file.bytes, NPY_MAGIC, file.size < NPY_MAGIC_SIZE ? file.size : NPY_MAGIC_SIZE) != 0)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s is not an NPY file: it does not start with \\x93NUMPY", path);
    int version = file.size > NPY_MAGIC_SIZE ? file.bytes[NPY_MAGIC_SIZE] : 1;
    if (version < 1 || version > 3)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has NPY version %d; versions 1 to 3 are known",
                       path, version);
    value_type length_type = version == 1 ? VALUE_U16 : VALUE_U32;
    size_t length_offset = NPY_MAGIC_SIZE + 2, start = length_offset + value_size(length_type);
    uint64_t length =
        file.size < start
            ? 0
            : value_load_integer(length_type, file.bytes + length_offset, HOST_IS_BIG_ENDIAN);
    if (start + length > file.size)
        return BG_FAIL(error, BG_ERROR_DATA, "%s is truncated: it ends at byte %zu, in its header",
                       path, file.size);
    if (length > MAX_HEADER_SIZE)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has a header of more than 16 MB", path);
    *out = (literal){file.bytes + start, file.bytes + start + length, version == 3, NULL};
    return BG_OK;
}

bg_status npy_parse_header(const char *path, source file, table *owner, npy_header *out,
                           bg_error *error) {
    parser self = {.owner = owner, .header = out};
    bg_status status = locate_dictionary(path, file, &self.text, error);
    if (status != BG_OK)
        return status;
    size_t length = (size_t)(self.text.end - self.text.next);
    self.field_capacity = length < NPY_MAX_COLUMNS ? length : NPY_MAX_COLUMNS;
    self.text.strings = table_allocate(owner, length, 2);
    *out = (npy_header){.fields = table_allocate(owner, self.field_capacity, sizeof *out->fields),
                        .data_offset = (size_t)(self.text.end - file.bytes)};
    if (!self.text.strings || !out->fields)
        return BG_OUT_OF_MEMORY(error);
    if (parse_dictionary(&self))
        return BG_OK;
    return BG_FAIL(error, BG_ERROR_DATA, "%s byte %td: %s", path, self.text.next - file.bytes,
                   self.problem ? self.problem : "the header is not a valid NPY dictionary");
}

void npy_axis_name(size_t index, char name[NPY_AXIS_NAME_SIZE]) {
    if (index < 3)
        snprintf(name, NPY_AXIS_NAME_SIZE, "%c", "xyz"[index]);
    else
        snprintf(name, NPY_AXIS_NAME_SIZE, "x%zu", index);
}

const npy_header *npy_origin(const table *self) {
    return self->origin_format && strcmp(self->origin_format, NPY_ORIGIN) == 0 ? self->origin
                                                                               : NULL;
}
