/* Parsing. Short numbers take one exact floating-point operation (Clinger, "How to read floating
 * point numbers accurately", 1990), most others integer arithmetic, and the rest strtod. */
#include "io/number.h"

#include "io/value.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    EXACT_DIGITS = 19,        /* fit in 64 bits */
    EXACT_POWER_OF_TEN = 22,  /* fits in a double */
    EXACT_POWER_OF_FIVE = 27, /* fits in 63 bits */
    DECIDING_DIGITS = 768,    /* no tie between two doubles has more */
    RESPELLED_SIZE = DECIDING_DIGITS + 32
};

/* The integer that the digits from `first` to `last` spell, times ten to the `exponent`. */
typedef struct decimal {
    const char *first, *last;
    uint64_t significand; /* wraps beyond EXACT_DIGITS */
    int64_t digits, exponent;
} decimal;

static inline bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

static inline const char *scan_sign(const char *text, const char *end, bool *negative) {
    *negative = text < end && *text == '-';
    return text + (*negative || (text < end && *text == '+'));
}

static inline const char *scan_digits(const char *text, const char *end, uint64_t *value) {
    uint64_t sum = *value;
    for (; text < end && is_digit(*text); text++)
        sum = sum * 10 + (uint64_t)(*text - '0');
    *value = sum;
    return text;
}

static inline const char *scan_exponent(const char *text, const char *end, int64_t *exponent) {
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

static inline const char *scan_decimal(const char *text, const char *end, char mark, decimal *out) {
    *out = (decimal){.first = text};
    const char *cursor = scan_digits(text, end, &out->significand);
    out->digits = cursor - text;
    if (cursor < end && *cursor == mark) {
        const char *fraction = cursor + 1;
        cursor = scan_digits(fraction, end, &out->significand);
        out->digits += cursor - fraction;
        out->exponent = fraction - cursor;
    }
    out->last = cursor;
    return out->digits ? scan_exponent(cursor, end, &out->exponent) : NULL;
}

static const char *scan_special(const char *text, const char *end, double *out) {
    static const char *const words[] = {"nan", "infinity", "inf"};
    for (size_t index = 0; index < sizeof words / sizeof *words; index++) {
        const char *word = words[index], *cursor = text;
        while (*word && cursor < end && (*cursor | ('a' - 'A')) == *word)
            word++, cursor++;
        if (!*word) {
            *out = index ? INFINITY : NAN;
            return cursor;
        }
    }
    return NULL;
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

static double round_slowly(decimal number) {
#ifdef __SIZEOF_INT128__
    if (number.digits <= EXACT_DIGITS && number.significand && number.exponent <= 0 &&
        number.exponent >= -EXACT_POWER_OF_FIVE) {
        uint64_t divisor = 1;
        for (int64_t step = number.exponent; step < 0; step++)
            divisor *= 5;
        /* The quotient gets 62 or 63 bits; a remainder sets the last, so that it rounds once. */
        int shift = 62 + __builtin_clzll(number.significand) - __builtin_clzll(divisor);
        __uint128_t dividend = (__uint128_t)number.significand << (shift < 0 ? 0 : shift);
        uint64_t quotient = (uint64_t)(dividend / divisor);
        quotient |= (__uint128_t)quotient * divisor != dividend;
        return ldexp((double)quotient, (int)number.exponent - (shift < 0 ? 0 : shift));
    }
#endif
    char text[RESPELLED_SIZE];
    return strtod(respell(number, text), NULL);
}

static inline double round_to_double(decimal number) {
    static const double powers[EXACT_POWER_OF_TEN + 1] = {
        1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (FLT_EVAL_METHOD != 0 || number.digits > EXACT_DIGITS ||
        number.significand >> DBL_MANT_DIG || llabs(number.exponent) > EXACT_POWER_OF_TEN)
        return round_slowly(number);
    double significand = (double)(int64_t)number.significand;
    return number.exponent < 0 ? significand / powers[-number.exponent]
                               : significand * powers[number.exponent];
}

const char *number_scan_double(const char *text, const char *end, char mark, double *out) {
    bool negative;
    decimal number;
    double size = 0;
    text = scan_sign(text, end, &negative);
    const char *stop = scan_decimal(text, end, mark, &number);
    if (stop) {
        size = round_to_double(number);
        stop = size <= DBL_MAX ? stop : NULL;
    } else {
        stop = scan_special(text, end, &size);
    }
    *out = copysign(size, 0.5 - negative);
    return stop;
}

static bool is_decimal(const char *text, const char *end, decimal *out) {
    bool negative;
    const char *stop = scan_decimal(scan_sign(text, end, &negative), end, '.', out);
    return stop && stop == end;
}

number_status number_parse_double(const char *text, size_t length, double *out) {
    const char *stop = number_scan_double(text, text + length, '.', out);
    if (stop && stop == text + length)
        return NUMBER_OK;
    decimal number;
    return is_decimal(text, text + length, &number) ? NUMBER_OUT_OF_RANGE : NUMBER_MALFORMED;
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

number_status number_parse_int64(const char *text, size_t length, int64_t *out) {
    return parse_integer(text, length, VALUE_I64, (uint64_t *)out);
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
