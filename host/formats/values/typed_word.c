#include "formats/values/typed_word.h"

#include "formats/values/number.h"
#include "formats/values/value.h"

#include <float.h>
#include <math.h>

/* Takes "255.0" and "2.55e2" as integers, because some programs print all columns alike. */
static bool parse_whole_number(const char *word, size_t length, value_type type,
                               unsigned char *out) {
    double number;
    if (number_parse_double(word, length, &number) != NUMBER_OK || number != floor(number) ||
        fabs(number) >= 0x1p53)
        return false;
    int64_t integer = (int64_t)number;
    char digits[NUMBER_TEXT_SIZE];
    return number_parse(digits, number_print(VALUE_I64, &integer, digits), type, out) == NUMBER_OK;
}

/* True if `stored` is more than one unit of the word's last digit away from the word's value. */
static bool loses_digits(const char *word, size_t length, double stored) {
    double number, units = 0; /* the word without its point and exponent */
    if (length <= FLT_DIG || number_parse_double(word, length, &number) != NUMBER_OK)
        return false;
    for (size_t index = 0; index < length && word[index] <= '9'; index++)
        if (word[index] >= '0')
            units = units * 10 + (word[index] - '0');
    return fabs(number - stored) * units > fabs(number);
}

word_fit parse_typed_word(const char *word, size_t length, value_type type, unsigned char *out) {
    if (number_parse(word, length, type, out) != NUMBER_OK)
        return value_is_integer(type) && parse_whole_number(word, length, type, out)
                   ? WORD_FITS
                   : WORD_DOES_NOT_FIT;
    return type == VALUE_F32 && loses_digits(word, length, value_load(type, out, false))
               ? WORD_ROUNDED
               : WORD_FITS;
}
