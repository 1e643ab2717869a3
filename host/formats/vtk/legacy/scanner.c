#include "formats/vtk/legacy/scanner.h"

#include "formats/values/number.h"
#include "formats/values/words.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

void legacy_set_error(const legacy_scanner *self, const char *format, ...) {
    bg_error cause;
    va_list arguments;
    va_start(arguments, format);
    bg_set_error_list(&cause, BG_ERROR_DATA, format, arguments);
    va_end(arguments);
    uint64_t place = self->binary ? (uint64_t)(self->rest.begin - self->whole.begin)
                                  : vtk_line_at(self->whole, self->rest.begin);
    bg_set_error(self->file.error, BG_ERROR_DATA, "%s %s %" PRIu64 ": %s", self->file.path,
                 self->binary ? "byte" : "line", place, cause.message);
}

span legacy_take_line(legacy_scanner *self) {
    const char *end = memchr(self->rest.begin, self->line_end, span_length(self->rest));
    span line = {self->rest.begin, end ? end : self->rest.end};
    self->rest.begin = end ? end + 1 : self->rest.end;
    if (line.begin < line.end && line.end[-1] == '\r')
        line.end--;
    return line;
}

bool legacy_accept(legacy_scanner *self, const char *keyword) {
    span rest = self->rest;
    if (!span_is(span_take_word(&rest), keyword))
        return false;
    self->rest = rest;
    return true;
}

bg_status legacy_take_word(legacy_scanner *self, const char *what, span *out) {
    *out = span_take_word(&self->rest);
    return out->begin < out->end ? BG_OK
                                 : LEGACY_FAIL(self, "the file is cut short, before %s", what);
}

bg_status legacy_take_count(legacy_scanner *self, const char *what, uint64_t *out) {
    span word;
    TRY(legacy_take_word(self, what, &word));
    if (number_parse_uint64(word.begin, span_length(word), out) != NUMBER_OK)
        return LEGACY_FAIL(self, "expected %s, but found \"%s\"", what, vtk_quoted(word).text);
    return BG_OK;
}

bg_status legacy_take_type(legacy_scanner *self, vtk_type *out) {
    span word;
    TRY(legacy_take_word(self, "a type", &word));
    if (!vtk_find_legacy_type(word, out))
        return LEGACY_FAIL(self, "expected a type such as float, but found \"%s\"",
                           vtk_quoted(word).text);
    return BG_OK;
}

bg_status legacy_take_name(legacy_scanner *self, const char **out) {
    span word;
    TRY(legacy_take_word(self, "a name", &word));
    char *name = vtk_allocate(&self->file, span_length(word) + 1, 1);
    if (!name)
        return BG_ERROR_MEMORY;
    name[legacy_decode(word, name)] = 0;
    *out = name;
    return BG_OK;
}

size_t legacy_decode(span text, char *out) {
    size_t length = 0;
    for (const char *next = text.begin; next < text.end; length++) {
        if (*next == '%' && text.end - next >= 3 && isxdigit((unsigned char)next[1]) &&
            isxdigit((unsigned char)next[2])) {
            out[length] = (char)strtol((char[]){next[1], next[2], 0}, NULL, 16);
            next += 3;
        } else {
            out[length] = *next++;
        }
    }
    return length;
}
