/* ASCII elements, one row a line. They are translated to binary and then read as that. */
#include "formats/ply/element.h"

#include "formats/values/typed_word.h"
#include "formats/values/value.h"
#include "formats/values/words.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

enum { FIRST_CAPACITY = 1 << 12 };

typedef struct translator {
    ply_body *body;
    const ply_element *element;
    span line; /* what is left of the current line */
    unsigned char *bytes;
    size_t size, capacity;
    bool warn_of_rounding;
    bg_error *error;
} translator;

/* Moves to the next line that is not blank; false if there is none. */
static bool find_line(translator *self) {
    ply_body *body = self->body;
    while (body->next < body->end) {
        const unsigned char *end =
            memchr(body->next, body->line_end, (size_t)(body->end - body->next));
        self->line.begin = (const char *)body->next;
        body->next = end ? end + 1 : body->end;
        self->line.end = (const char *)body->next;
        body->line++;
        if (span_find_word(&self->line))
            return true;
    }
    return false;
}

static bool make_room_for_value(translator *self) {
    if (self->size + sizeof(double) <= self->capacity)
        return true;
    size_t capacity = self->capacity ? 2 * self->capacity : FIRST_CAPACITY;
    unsigned char *grown = capacity > self->capacity ? realloc(self->bytes, capacity) : NULL;
    if (!grown)
        return false;
    self->bytes = grown;
    self->capacity = capacity;
    return true;
}

static bg_status translate_value(translator *self, const char *name, value_type type) {
    const ply_body *body = self->body;
    if (!span_find_word(&self->line))
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s line %" PRIu64 ": too few values; the line ends at %s property \"%s\"",
                       body->path, body->line, self->element->name, name);
    if (!make_room_for_value(self))
        return BG_OUT_OF_MEMORY(self->error);
    span word = span_take_word(&self->line);
    word_fit fit = parse_typed_word(word.begin, span_length(word), type, self->bytes + self->size);
    if (fit == WORD_DOES_NOT_FIT)
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s line %" PRIu64
                       ": property \"%s\" holds \"%.*s\", which is not a number of type %s",
                       body->path, body->line, name, QUOTED(word), value_type_name(type));
    if (fit == WORD_ROUNDED && self->warn_of_rounding) {
        notify(body->notices,
               "%s line %" PRIu64 ": property \"%s\" holds %.*s, with more digits than its type "
               "float keeps; declare it double in the header to keep them",
               body->path, body->line, name, QUOTED(word));
        self->warn_of_rounding = false;
    }
    self->size += value_size(type);
    return BG_OK;
}

static bg_status translate_list(translator *self, const ply_property *list) {
    size_t start = self->size;
    bg_status status = translate_value(self, list->name, list->length_type);
    if (status != BG_OK)
        return status;
    if (value_load(list->length_type, self->bytes + start, false) < 0)
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s line %" PRIu64 ": list \"%s\" has a negative length", self->body->path,
                       self->body->line, list->name);
    uint64_t length = value_load_integer(list->length_type, self->bytes + start, false);
    for (; length && status == BG_OK; length--)
        status = translate_value(self, list->name, list->type);
    return status;
}

static bg_status translate_row(translator *self, uint64_t row) {
    const ply_body *body = self->body;
    const ply_element *element = self->element;
    if (!find_line(self))
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s is truncated: it ends at line %" PRIu64 ", after %" PRIu64 " of %" PRIu64
                       " %s rows",
                       body->path, body->line, row, element->count, element->name);
    for (size_t index = 0; index < element->property_count; index++) {
        const ply_property *property = &element->properties[index];
        bg_status status = property->is_list
                               ? translate_list(self, property)
                               : translate_value(self, property->name, property->type);
        if (status != BG_OK)
            return status;
    }
    if (span_find_word(&self->line))
        return BG_FAIL(self->error, BG_ERROR_DATA,
                       "%s line %" PRIu64 ": more values than the header gives a %s row",
                       body->path, body->line, element->name);
    return BG_OK;
}

static bg_status translate_rows(translator *self, bool keep) {
    uint64_t rows = self->element->property_count ? self->element->count : 0;
    if (!make_room_for_value(self))
        return BG_OUT_OF_MEMORY(self->error);
    for (uint64_t row = 0; row < rows; row++) {
        bg_status status = translate_row(self, row);
        if (status != BG_OK)
            return status;
        if (!keep)
            self->size = 0;
    }
    if (keep && self->line.end && !is_white_space(self->line.end[-1]))
        notify(self->body->notices,
               "%s line %" PRIu64
               " has no line end; if the file was cut, its last number may be too",
               self->body->path, self->body->line);
    return BG_OK;
}

bg_status ply_read_ascii(ply_body *body, const ply_element *element, table *out, bg_error *error) {
    translator self = {.body = body, .element = element, .error = error};
    self.warn_of_rounding = strcasecmp(element->name, "vertex") == 0;
    bg_status status = translate_rows(&self, out != NULL);
    if (status != BG_OK || !out) {
        free(self.bytes);
        return status;
    }
    ply_body binary = {.path = body->path, .next = self.bytes, .end = self.bytes + self.size};
    status = table_adopt(out, self.bytes, free, error);
    return status == BG_OK ? ply_read_binary(&binary, element, out, error) : status;
}
