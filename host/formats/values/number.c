/* Parsing. Numbers that decimal.h cannot round with one operation go through strtod. */
#include "formats/values/number.h"

#include "formats/values/decimal.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    LONG_EXACT_POWER_OF_TEN = 27, /* fits in a 64-bit significand */
    DECIDING_DIGITS = 768,        /* no tie between two doubles has more */
    RESPELLED_SIZE = DECIDING_DIGITS + 32
};

static bool is_special(const char *text, const char *end, double *out) {
    static const char *const words[] = {"nan", "infinity", "inf"};
    for (size_t index = 0; index < sizeof words / sizeof *words; index++) {
        const char *word = words[index], *cursor = text;
        while (*word && cursor < end && (*cursor | ('a' - 'A')) == *word)
            word++, cursor++;
        if (!*word && cursor == end) {
            *out = index ? INFINITY : NAN;
            return true;
        }
    }
    return false;
}

/* Without a decimal mark, the number means the same to strtod in every locale. */
static const char *respell(decimal number, char out[RESPELLED_SIZE]) {
    size_t length = 1;
    bool inexact = false;
    out[0] = '0';
    for (const char *cursor = number.first; cursor < number.last; cursor++) {
        if (!is_digit(*cursor) || (length == 1 && *cursor == '0'))
            continue;
        if (length <= DECIDING_DIGITS) {
            out[length++] = *cursor;
        } else {
            number.exponent++;
            inexact |= *cursor != '0';
        }
    }
    snprintf(out + length, RESPELLED_SIZE - length, "%de%lld", inexact,
             (long long)number.exponent - 1);
    return out;
}

static bool significand_is_exact(const decimal *number) {
    int64_t digits = number->digits;
    for (const char *cursor = number->first; digits > EXACT_DIGITS; cursor++) {
        if (is_digit(*cursor) && *cursor != '0')
            return false;
        digits -= *cursor == '0';
    }
    return true;
}

/* One operation in long double. Rounding again is right unless it gives a tie between doubles. */
static bool round_in_long_double(const decimal *number, double *out) {
    int64_t size = llabs(number->exponent);
    if ((LDBL_MANT_DIG != 64 && LDBL_MANT_DIG != 113) || size > LONG_EXACT_POWER_OF_TEN ||
        !significand_is_exact(number))
        return false;
    long double power = (long double)power_of_ten(size / 2) * power_of_ten(size - size / 2);
    long double significand = (long double)number->significand;
    long double wide = number->exponent < 0 ? significand / power : significand * power;
    *out = (double)wide;
    long double mirrored = wide + (wide - *out);
    return mirrored == wide || (double)mirrored != mirrored;
}

double decimal_round_slowly(const decimal *number) {
    double value;
    char text[RESPELLED_SIZE];
    return round_in_long_double(number, &value) ? value : strtod(respell(*number, text), NULL);
}

static bool is_decimal(const char *text, const char *end, decimal *out) {
    bool negative;
    const char *stop = scan_decimal(scan_sign(text, end, &negative), end, '.', out);
    return stop && stop == end;
}

number_status number_parse_double(const char *text, size_t length, double *out) {
    const char *end = text + length;
    bool negative;
    decimal number;
    double size;
    number_status status = NUMBER_OK;
    const char *digits = scan_sign(text, end, &negative);
    if (is_decimal(text, end, &number)) {
        size = decimal_round(&number);
        status = size <= DBL_MAX ? NUMBER_OK : NUMBER_OUT_OF_RANGE;
    } else if (!is_special(digits, end, &size)) {
        return NUMBER_MALFORMED;
    }
    *out = with_sign(size, negative);
    return status;
}

/* Rounding twice goes wrong only if the double lies midway between two floats. */
static bool narrows_safely(double value) {
    const uint64_t half = UINT64_C(1) << (DBL_MANT_DIG - FLT_MANT_DIG - 1);
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return fabs(value) >= FLT_MIN && fabs(value) <= FLT_MAX && (bits & (2 * half - 1)) != half;
}

number_status number_parse_float(const char *text, size_t length, float *out) {
    double wide;
    decimal number;
    number_status status = number_parse_double(text, length, &wide);
    if (status != NUMBER_OK)
        return status;
    if (wide == 0 || narrows_safely(wide) || !is_decimal(text, text + length, &number)) {
        *out = (float)wide;
        return NUMBER_OK;
    }
    char respelled[RESPELLED_SIZE];
    *out = copysignf(strtof(respell(number, respelled), NULL), wide < 0 ? -1.0F : 1.0F);
    return isinf(*out) ? NUMBER_OUT_OF_RANGE : NUMBER_OK;
}

/* Gives the two's complement bits of an integer of `type`. */
static number_status parse_integer(const char *text, size_t length, value_type type,
                                   uint64_t *out) {
    const char *end = text + length;
    bool negative, overflow = false;
    uint64_t size = 0;
    text = scan_sign(text, end, &negative);
    if (text == end)
        return NUMBER_MALFORMED;
    for (; text < end; text++) {
        if (!is_digit(*text))
            return NUMBER_MALFORMED;
        overflow |= __builtin_mul_overflow(size, 10, &size);
        overflow |= __builtin_add_overflow(size, *text - '0', &size);
    }
    uint64_t limit = UINT64_MAX >> (64 - 8 * value_size(type));
    if (value_is_signed_integer(type))
        limit = limit / 2 + negative;
    else if (negative)
        limit = 0;
    *out = negative ? 0 - size : size;
    return overflow || size > limit ? NUMBER_OUT_OF_RANGE : NUMBER_OK;
}

number_status number_parse_uint64(const char *text, size_t length, uint64_t *out) {
    return parse_integer(text, length, VALUE_U64, out);
}

number_status number_parse(const char *text, size_t length, value_type type, void *out) {
    union {
        float narrow;
        double wide;
        uint64_t integer;
        unsigned char bytes[sizeof(uint64_t)];
    } value = {.integer = 0};
    number_status status = type == VALUE_F32   ? number_parse_float(text, length, &value.narrow)
                           : type == VALUE_F64 ? number_parse_double(text, length, &value.wide)
                                               : parse_integer(text, length, type, &value.integer);
    size_t size = value_size(type);
    size_t skipped = HOST_IS_BIG_ENDIAN && value_is_integer(type) ? sizeof value - size : 0;
    if (status == NUMBER_OK)
        memcpy(out, value.bytes + skipped, size);
    return status;
}
