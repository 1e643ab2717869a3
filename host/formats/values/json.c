#include "formats/values/json.h"

#include "formats/values/number.h"
#include "formats/values/utf8.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static void write_string(FILE *stream, const char *text) {
    const unsigned char *next = (const unsigned char *)text, *end = next + strlen(text);
    fputc('"', stream);
    while (next < end) {
        uint32_t character = 0;
        size_t length = utf8_decode(next, (size_t)(end - next), &character);
        if (!length || character < ' ' || (character >= 0xD800 && character <= 0xDFFF))
            fprintf(stream, "\\u%04x", length ? character : *next);
        else if (character == '"' || character == '\\')
            fprintf(stream, "\\%c", *next);
        else
            fwrite(next, 1, length, stream);
        next += length ? length : 1;
    }
    fputc('"', stream);
}

static void start_value(json *self, const char *key) {
    if (self->depth)
        fprintf(self->stream, "%s\n%*s", self->needs_comma ? "," : "", 2 * self->depth, "");
    if (key) {
        write_string(self->stream, key);
        fputs(": ", self->stream);
    }
    self->needs_comma = true;
}

static void write_word(json *self, const char *key, const char *word) {
    start_value(self, key);
    fputs(word, self->stream);
}

void json_open(json *self, const char *key, char bracket) {
    start_value(self, key);
    fputc(bracket, self->stream);
    self->depth++;
    self->needs_comma = false;
}

void json_close(json *self, char bracket) {
    self->depth--;
    if (self->needs_comma)
        fprintf(self->stream, "\n%*s", 2 * self->depth, "");
    fprintf(self->stream, "%c%s", bracket, self->depth ? "" : "\n");
    self->needs_comma = true;
}

void json_text(json *self, const char *key, const char *text) {
    write_word(self, key, text ? "" : "null");
    if (text)
        write_string(self->stream, text);
}

void json_integer(json *self, const char *key, uint64_t value) {
    start_value(self, key);
    fprintf(self->stream, "%" PRIu64, value);
}

void json_number(json *self, const char *key, double value) {
    char text[NUMBER_TEXT_SIZE] = "null";
    if (isfinite(value))
        number_print(VALUE_F64, &value, text);
    write_word(self, key, text);
}

void json_flag(json *self, const char *key, bool value) {
    write_word(self, key, value ? "true" : "false");
}

void json_numbers(json *self, const char *key, const double *values, size_t count, size_t stride) {
    json_open(self, key, '[');
    for (size_t index = 0; index < count; index++)
        json_number(self, NULL, values[index * stride]);
    json_close(self, ']');
}
