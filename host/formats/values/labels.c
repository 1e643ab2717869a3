#include "formats/values/labels.h"

#include "formats/values/utf8.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

typedef enum look { VISIBLE, SPACE, INVISIBLE } look;

static look look_of(uint32_t character) {
    if (character < 0x80)
        return is_white_space((char)character) ? SPACE : VISIBLE;
    switch (character) {
    case 0x00AD: /* soft hyphen */
    case 0x200B: /* zero-width space */
    case 0x200E: /* marks of direction */
    case 0x200F:
    case 0x2060: /* word joiner */
    case 0xFEFF: /* byte-order mark */
        return INVISIBLE;
    default:
        return utf8proc_category((int32_t)character) == UTF8PROC_CATEGORY_ZS ? SPACE : VISIBLE;
    }
}

/* Passes the first character, or one byte that starts none. */
static look take_character(span *rest) {
    uint32_t character;
    size_t length = utf8_decode((const void *)rest->begin, span_length(*rest), &character);
    rest->begin += length ? length : 1;
    return length ? look_of(character) : VISIBLE;
}

static bool is_visible_ascii(char byte) {
    return (unsigned char)byte > ' ' && (unsigned char)byte < 0x80;
}

span label_trim(span text) {
    if (span_length(text) && is_visible_ascii(*text.begin) && is_visible_ascii(text.end[-1]))
        return text;
    span kept = {text.end, text.end};
    while (text.begin < text.end) {
        const char *place = text.begin;
        if (take_character(&text) != VISIBLE)
            continue;
        kept.begin = place < kept.begin ? place : kept.begin;
        kept.end = text.begin;
    }
    return kept;
}

static size_t unify_spaces(span text, char *out) {
    size_t length = 0;
    while (text.begin < text.end) {
        const char *place = text.begin;
        look found = take_character(&text);
        if (found == SPACE && length && out[length - 1] != ' ')
            out[length++] = ' ';
        while (found == VISIBLE && place < text.begin)
            out[length++] = *place++;
    }
    return length;
}

static bool is_ascii(const char *text, size_t length) {
    for (size_t index = 0; index < length; index++)
        if ((unsigned char)text[index] >= 0x80)
            return false;
    return true;
}

static bool compose(char *text, size_t *length, bool folds_case) {
    utf8proc_uint8_t *composed = NULL;
    utf8proc_ssize_t size = utf8proc_map((const void *)text, (utf8proc_ssize_t)*length, &composed,
                                         UTF8PROC_COMPOSE | (folds_case ? UTF8PROC_CASEFOLD : 0));
    if (size >= 0 && (size_t)size <= *length * LABEL_GROWTH) {
        *length = (size_t)size;
        memcpy(text, composed, *length);
    }
    free(composed);
    return size != UTF8PROC_ERROR_NOMEM;
}

bool label_normalise(span text, bool folds_case, char *out, size_t *length) {
    *length = unify_spaces(label_trim(text), out);
    if (!is_ascii(out, *length))
        return compose(out, length, folds_case);
    for (size_t index = 0; folds_case && index < *length; index++)
        out[index] = (char)utf8proc_tolower(out[index]);
    return true;
}
