#include "formats/values/utf8.h"

static size_t encoded_length(uint32_t character) {
    return character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
}

size_t utf8_encode(uint32_t character, unsigned char *out) {
    static const unsigned char lead_marks[] = {0x00, 0xC0, 0xE0, 0xF0};
    size_t length = encoded_length(character);
    for (size_t index = length - 1; index; index--, character >>= 6)
        out[index] = (unsigned char)(0x80 | (character & 0x3F));
    out[0] = (unsigned char)(lead_marks[length - 1] | character);
    return length;
}

size_t utf8_decode(const unsigned char *bytes, size_t size, uint32_t *character) {
    *character = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    size_t length = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8 || length > size)
        return 0;
    *character &= 0x7Fu >> length;
    for (size_t index = 1; index < length; index++) {
        if ((bytes[index] & 0xC0) != 0x80)
            return 0;
        *character = *character << 6 | (bytes[index] & 0x3Fu);
    }
    return *character <= UTF8_LAST_CHARACTER && encoded_length(*character) == length ? length : 0;
}
