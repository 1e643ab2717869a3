/* One word of a text file, as a value of its declared type. */
#ifndef BG_FORMATS_VALUES_TYPED_WORD_H
#define BG_FORMATS_VALUES_TYPED_WORD_H

#include "formats/values/value.h"

typedef enum word_fit {
    WORD_FITS,
    WORD_ROUNDED, /* stored, but a float differs from it within the digits that were written */
    WORD_DOES_NOT_FIT
} word_fit;

/* Stores the value at `out` in host byte order. `length` is at least one. */
word_fit parse_typed_word(const char *word, size_t length, value_type type, unsigned char *out);

#endif
