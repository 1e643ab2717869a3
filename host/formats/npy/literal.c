#include "formats/npy/literal.h"

#include "formats/values/utf8.h"

#include <string.h>

static void skip_space(literal *self) {
    while (self->next < self->end && *self->next && strchr(" \t\r\n", *self->next))
        self->next++;
}

bool literal_accept(literal *self, const char *token) {
    skip_space(self);
    size_t length = strlen(token);
    if ((size_t)(self->end - self->next) < length || memcmp(self->next, token, length) != 0)
        return false;
    self->next += length;
    return true;
}

bool literal_integer(literal *self, uint64_t *out) {
    skip_space(self);
    const unsigned char *start = self->next;
    for (*out = 0; self->next < self->end && *self->next >= '0' && *self->next <= '9'; self->next++)
        if (__builtin_mul_overflow(*out, 10u, out) ||
            __builtin_add_overflow(*out, *self->next - '0', out))
            return false;
    if (self->next == start)
        return false;
    literal_accept(self, "L"); /* Python 2's long integers */
    return true;
}

static uint32_t read_hexadecimal(literal *self, int digits) {
    static const char alphabet[] = "0123456789abcdef";
    uint32_t value = 0;
    for (; digits; digits--) {
        const char *digit = self->next < self->end ? strchr(alphabet, *self->next++ | 0x20) : NULL;
        if (!digit)
            return 0;
        value = value * 16 + (uint32_t)(digit - alphabet);
    }
    return value <= UTF8_LAST_CHARACTER ? value : 0;
}

/* The escapes that Python's repr writes; zero for any other. */
static uint32_t read_escape(literal *self) {
    unsigned char letter = self->next < self->end ? *self->next++ : 0;
    switch (letter) {
    case 'n':
        return '\n';
    case 'r':
        return '\r';
    case 't':
        return '\t';
    case 'x':
        return read_hexadecimal(self, 2);
    case 'u':
        return read_hexadecimal(self, 4);
    case 'U':
        return read_hexadecimal(self, 8);
    default:
        return strchr("\\'\"", letter) ? letter : 0;
    }
}

const char *literal_string(literal *self) {
    literal_accept(self, "u");
    unsigned char quote = literal_accept(self, "'") ? '\'' : literal_accept(self, "\"") ? '"' : 0;
    char *start = self->strings;
    while (quote && self->next < self->end) {
        unsigned char byte = *self->next++;
        if (byte == quote) {
            *self->strings++ = '\0';
            return start;
        }
        uint32_t character = byte == '\\' ? read_escape(self) : byte;
        if (!character)
            break;
        if (byte != '\\' && self->is_utf8)
            *self->strings++ = (char)byte;
        else
            self->strings += utf8_encode(character, (unsigned char *)self->strings);
    }
    return NULL;
}

void literal_print_string(FILE *stream, const char *text) {
    const unsigned char *next = (const unsigned char *)text, *end = next + strlen(text);
    fputc('\'', stream);
    while (next < end) {
        uint32_t character;
        size_t length = utf8_decode(next, (size_t)(end - next), &character);
        if (!length) /* not UTF-8, so taken as Latin-1 */
            character = *next++;
        next += length;
        if (character >= ' ' && character <= '~' && character != '\'' && character != '\\')
            fputc((int)character, stream);
        else
            fprintf(stream, character > 0xFFFF ? "\\U%08x" : "\\u%04x", (unsigned)character);
    }
    fputc('\'', stream);
}
