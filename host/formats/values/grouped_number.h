/* Numbers with thousands marks: 2,535.465 and 1.234.567 and 1 234,5 and 1'234. */
#ifndef BG_FORMATS_VALUES_GROUPED_NUMBER_H
#define BG_FORMATS_VALUES_GROUPED_NUMBER_H

#include "formats/values/words.h"

typedef struct grouped_number {
    double size;
    char group_mark;   /* its first byte */
    char decimal_mark; /* zero for a whole number */
} grouped_number;

/* Reads all of `text`, which has no sign. False unless it has a thousands mark, every mark is in
 * its place, and a double holds the whole part exactly. */
bool grouped_number_parse(span text, grouped_number *out);

#endif
