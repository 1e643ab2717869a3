/* Printing. A real number is rounded to more and more digits until it parses back to itself. */
#include "formats/values/number.h"

#include "formats/values/value.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Magnitudes from 1e-5 to below 1e16 are written without an exponent. */
enum { LOWEST_PLAIN_POWER = -5, HIGHEST_PLAIN_POWER = 15 };

/* `significand` times ten to the `exponent`. */
typedef struct rounded {
    uint64_t significand;
    int exponent;
} rounded;

static char *put_digits(char *out, uint64_t value) {
    char digits[NUMBER_TEXT_SIZE], *first = digits + sizeof digits;
    do
        *--first = (char)('0' + value % 10);
    while (value /= 10);
    return mempcpy(out, first, (size_t)(digits + sizeof digits - first));
}

static char *put_exponent(char *out, int exponent) {
    *out++ = 'e';
    *out++ = exponent < 0 ? '-' : '+';
    return put_digits(out, (uint64_t)abs(exponent));
}

static bool parses_back(rounded candidate, double value, value_type type) {
    char text[NUMBER_TEXT_SIZE];
    unsigned char parsed[sizeof(double)];
    const char *end = put_exponent(put_digits(text, candidate.significand), candidate.exponent);
    return number_parse(text, (size_t)(end - text), type, parsed) == NUMBER_OK &&
           value_load(type, parsed, false) == value;
}

/* Takes only the digits from printf, whose decimal mark depends on the locale. */
static rounded round_exactly(double value, int digits) {
    char text[2 * NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%.*e", digits - 1, value);
    rounded result = {0};
    const char *cursor = text;
    for (; *cursor != 'e'; cursor++)
        if (*cursor >= '0' && *cursor <= '9')
            result.significand = result.significand * 10 + (uint64_t)(*cursor - '0');
    result.exponent = (int)strtol(cursor + 1, NULL, 10) - (digits - 1);
    return result;
}

/* May be off by one in the last digit, which the caller's check finds. */
static rounded round_quickly(double value, int digits) {
    int exponent = (int)floor(log10(value)) - (digits - 1);
    return (rounded){(uint64_t)llround(value * pow(10, -exponent)), exponent};
}

static rounded shortest(double value, value_type type) {
    bool narrow = type == VALUE_F32;
    /* Up to this many digits, just one decimal gives the value, so fewer need not be tried. */
    int digits = value < (narrow ? FLT_MIN : DBL_MIN) ? 1 : narrow ? FLT_DIG : DBL_DIG;
    int enough = narrow ? FLT_DECIMAL_DIG : DBL_DECIMAL_DIG, power;
    for (int tried = digits; value > 1e-30 && tried <= (narrow ? enough - 1 : DBL_DIG); tried++) {
        rounded guess = round_quickly(value, tried);
        if (parses_back(guess, value, type))
            return guess;
    }
    for (;; digits++) {
        rounded nearest = round_exactly(value, digits);
        if (digits == enough || parses_back(nearest, value, type))
            return nearest;
        /* A power of two has more room above it than below. */
        nearest.significand++;
        if (frexp(value, &power) == 0.5 && parses_back(nearest, value, type))
            return nearest;
    }
}

static char *put_rounded(char *out, rounded number) {
    for (; number.significand % 10 == 0; number.significand /= 10)
        number.exponent++;
    char digits[NUMBER_TEXT_SIZE];
    int count = (int)(put_digits(digits, number.significand) - digits);
    int power = number.exponent + count - 1;
    bool plain = power >= LOWEST_PLAIN_POWER && power <= HIGHEST_PLAIN_POWER;
    int whole_digits = plain ? power + 1 : 1;
    for (int place = whole_digits > 0 ? 0 : whole_digits - 1; place < count || place < whole_digits;
         place++) {
        if (place == whole_digits)
            *out++ = '.';
        *out++ = (char)(place >= 0 && place < count ? digits[place] : '0');
    }
    return plain ? out : put_exponent(out, power);
}

static char *put_real(char *out, double value, value_type type) {
    if (isnan(value))
        return stpcpy(out, "nan");
    if (signbit(value))
        *out++ = '-';
    if (isinf(value) || value == 0)
        return stpcpy(out, value == 0 ? "0" : "inf");
    return put_rounded(out, shortest(fabs(value), type));
}

static char *put_integer(char *out, uint64_t bits, value_type type) {
    bool negative = value_is_signed_integer(type) && bits > INT64_MAX;
    if (negative)
        *out++ = '-';
    return put_digits(out, negative ? 0 - bits : bits);
}

size_t number_print(value_type type, const void *value, char out[NUMBER_TEXT_SIZE]) {
    char *end = value_is_integer(type)
                    ? put_integer(out, value_load_integer(type, value, false), type)
                    : put_real(out, value_load(type, value, false), type);
    *end = '\0';
    return (size_t)(end - out);
}
