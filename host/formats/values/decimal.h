/* The steps of parsing a decimal number, inline for readers that take millions of them. Others use
 * number.h. Each scan_ function returns the end of what it read. */
#ifndef BG_FORMATS_VALUES_DECIMAL_H
#define BG_FORMATS_VALUES_DECIMAL_H

#include "formats/values/value.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))

enum {
    EXACT_DIGITS = 19,      /* fit in 64 bits */
    EXACT_POWER_OF_TEN = 22 /* fits in a double */
};

/* The integer that the digits from `first` to `last` spell, times ten to the `exponent`. */
typedef struct decimal {
    const char *first, *last;
    const char *mark;     /* NULL if there is no decimal mark */
    uint64_t significand; /* wraps beyond EXACT_DIGITS */
    int64_t digits, exponent;
} decimal;

ALWAYS_INLINE bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

/* Signs are often random, so neither of these branches on one. */
ALWAYS_INLINE const char *scan_sign(const char *text, const char *end, bool *negative) {
    char first = (char)(text < end ? *text : 0);
    *negative = first == '-';
    return text + (first == '-') + (first == '+');
}

ALWAYS_INLINE double with_sign(double size, bool negative) {
    return copysign(size, 0.5 - negative);
}

ALWAYS_INLINE const char *scan_digits(const char *text, const char *end, uint64_t *value) {
    for (; text < end && is_digit(*text); text++)
        *value = *value * 10 + (uint64_t)(*text - '0');
    return text;
}

/* Takes eight digits at a time, by joining neighbours into pairs, then fours, then the whole. */
ALWAYS_INLINE const char *scan_many_digits(const char *text, const char *end, uint64_t *value) {
    const uint64_t ones = UINT64_MAX / 0xFF;
    for (uint64_t word; end - text >= (ptrdiff_t)sizeof word; text += sizeof word) {
        value_copy(&word, text, sizeof word, HOST_IS_BIG_ENDIAN);
        word ^= ones * '0';
        if ((word | (word + ones * 6)) & ones * 0xF0)
            break;
        word = (word * 10 + (word >> 8)) & UINT64_C(0x00FF00FF00FF00FF);
        word = (word * 100 + (word >> 16)) & UINT64_C(0x0000FFFF0000FFFF);
        *value = *value * 100000000 + (uint32_t)(word * 10000 + (word >> 32));
    }
    return scan_digits(text, end, value);
}

ALWAYS_INLINE const char *scan_exponent(const char *text, const char *end, int64_t *exponent) {
    if (text == end || (*text != 'e' && *text != 'E' && *text != 'D'))
        return text;
    bool negative;
    const char *first = scan_sign(text + 1, end, &negative), *cursor = first;
    int64_t size = 0;
    for (; cursor < end && is_digit(*cursor); cursor++)
        if (size < INT64_MAX / 100)
            size = size * 10 + (*cursor - '0');
    *exponent += negative ? -size : size;
    return cursor == first ? text : cursor;
}

/* An unsigned number, whose decimal mark is a point or `other_mark`; NULL if there is none. */
ALWAYS_INLINE const char *scan_decimal(const char *text, const char *end, char other_mark,
                                       decimal *out) {
    uint64_t significand = 0;
    const char *cursor = scan_digits(text, end, &significand), *mark = NULL;
    if (cursor < end && (*cursor == '.' || *cursor == other_mark)) {
        mark = cursor;
        cursor = scan_many_digits(mark + 1, end, &significand);
    }
    *out = (decimal){.first = text,
                     .last = cursor,
                     .mark = mark,
                     .significand = significand,
                     .digits = cursor - text - (mark != NULL),
                     .exponent = mark ? mark + 1 - cursor : 0};
    return out->digits ? scan_exponent(cursor, end, &out->exponent) : NULL;
}

ALWAYS_INLINE double power_of_ten(int64_t exponent) {
    static const double powers[EXACT_POWER_OF_TEN + 1] = {
        1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    return powers[exponent];
}

double decimal_round_slowly(const decimal *number);

/* The nearest double, or infinity. If the significand and the power of ten are both exact, one
 * operation rounds correctly (Clinger, "How to read floating point numbers accurately", 1990). */
ALWAYS_INLINE double decimal_round(const decimal *number) {
    if (FLT_EVAL_METHOD != 0 || number->digits > EXACT_DIGITS ||
        number->significand >> DBL_MANT_DIG || llabs(number->exponent) > EXACT_POWER_OF_TEN)
        return decimal_round_slowly(number);
    double significand = (double)(int64_t)number->significand;
    return number->exponent < 0 ? significand / power_of_ten(-number->exponent)
                                : significand * power_of_ten(number->exponent);
}

#endif
