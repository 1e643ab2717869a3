#include "formats/values/styled_number.h"

#include "formats/values/utf8.h"

#include <string.h>

enum { FIRST_WIDE = 0xFF01, LAST_WIDE = 0xFF5E };

/* Zero if a character is neither ASCII nor its full-width form. */
static size_t narrow(span text, char *out) {
    size_t length = 0;
    while (text.begin < text.end) {
        uint32_t character;
        size_t step = utf8_decode((const void *)text.begin, span_length(text), &character);
        if (character >= FIRST_WIDE && character <= LAST_WIDE)
            character -= FIRST_WIDE - '!';
        if (!step || character >= 0x80)
            return 0;
        out[length++] = (char)character;
        text.begin += step;
    }
    return length;
}

size_t unstyle_number(span text, char out[LONGEST_STYLED_NUMBER]) {
    if (!span_length(text) || span_length(text) > LONGEST_STYLED_NUMBER)
        return 0;
    if (text.end[-1] != ')' && text.end[-1] != '-' && (unsigned char)text.end[-1] < 0x80)
        return 0;
    size_t length = narrow(text, out);
    /* Without a point, "(1)" may number a column, and "(1,2)" be a pair. */
    if (length > 2 && out[0] == '(' && out[length - 1] == ')' && memchr(out, '.', length)) {
        out[0] = '-';
        return length - 1;
    }
    if (length > 1 && out[length - 1] == '-') {
        memmove(out + 1, out, length - 1);
        out[0] = '-';
        return length;
    }
    return length < span_length(text) ? length : 0;
}
