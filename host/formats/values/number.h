/* Numbers as text: exact in both directions, and the same in every locale.
 *
 * A number is an optional sign, digits with an optional decimal mark, and an optional exponent
 * after e, E or Fortran's D; or nan, inf or infinity in any letter case. Blanks are no part of it.
 * Text needs no terminating zero.
 */
#ifndef BG_FORMATS_VALUES_NUMBER_H
#define BG_FORMATS_VALUES_NUMBER_H

#include "formats/values/value.h"

typedef enum number_status {
    NUMBER_OK,
    NUMBER_MALFORMED,   /* no number, or no integer where one is wanted */
    NUMBER_OUT_OF_RANGE /* too large for the type; values too small round to zero */
} number_status;

/* Each reads all `length` bytes, and rounds to nearest, ties to even. */
number_status number_parse_double(const char *text, size_t length, double *out);
number_status number_parse_float(const char *text, size_t length, float *out);
number_status number_parse_uint64(const char *text, size_t length, uint64_t *out);

/* Stores a value of any numeric type at `out`, which need not be aligned. */
number_status number_parse(const char *text, size_t length, value_type type, void *out);

enum { NUMBER_TEXT_SIZE = 32 };

/* Writes the fewest digits that parse back to the value, and a terminating zero; returns the
 * length. `value` is numeric and in host byte order, and need not be aligned. */
size_t number_print(value_type type, const void *value, char out[NUMBER_TEXT_SIZE]);

#endif
