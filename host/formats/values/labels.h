/* Labels and ids, which are the same if they look the same. */
#ifndef BG_FORMATS_VALUES_LABELS_H
#define BG_FORMATS_VALUES_LABELS_H

#include "formats/values/words.h"

/* Without the spaces of any kind, and the invisible characters, at its ends. */
span label_trim(span text);

/* A label's plain form is at most this many times as long. */
enum { LABEL_GROWTH = 3 };

/* Writes the plain form: trimmed, with one space for each run of spaces, without invisible
 * characters, and composed (NFC). Text that is not UTF-8 is not composed. False without memory. */
bool label_normalise(span text, bool folds_case, char *out, size_t *length);

#endif
