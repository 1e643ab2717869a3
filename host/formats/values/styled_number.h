/* Numbers as accountants and East Asian keyboards write them. */
#ifndef BG_FORMATS_VALUES_STYLED_NUMBER_H
#define BG_FORMATS_VALUES_STYLED_NUMBER_H

#include "formats/values/words.h"

enum { LONGEST_STYLED_NUMBER = 128 };

/* Rewrites full-width characters, "(2.5)" and "2.5-" in the usual way, and returns the length; zero
 * if the text has none of these. Whether the result is a number is left to the caller. */
size_t unstyle_number(span text, char out[LONGEST_STYLED_NUMBER]);

#endif
