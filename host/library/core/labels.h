/* Cells of text: which of them are missing, and which are equal. See bg_number_labels. */
#ifndef BG_CORE_LABELS_H
#define BG_CORE_LABELS_H

#include "library/core/error.h"

#include <stdbool.h>

/* Whether a cell is empty, or one of the words that programs write for no value. Letter case counts
 * only among text, where Na is sodium and none may be a class. */
bool bg_is_missing(const char *text, size_t length, bool is_among_text);

/* Whether these are the same text, the same number, or both missing. */
bool bg_labels_are_alike(const char *one, const char *other);

#endif
