/* The tokens of the Python literal in an NPY header. Each function first skips white space, and
 * returns false or NULL if what it reads does not come next. */
#ifndef BG_FORMATS_NPY_LITERAL_H
#define BG_FORMATS_NPY_LITERAL_H

#include "formats/table/table.h"

#include <stdio.h>

typedef struct literal {
    const unsigned char *next, *end;
    bool is_utf8;  /* otherwise Latin-1 */
    char *strings; /* receives the strings; needs room for twice the literal's size */
} literal;

bool literal_accept(literal *self, const char *token);
bool literal_integer(literal *self, uint64_t *out);

/* In UTF-8, with escapes resolved. */
const char *literal_string(literal *self);

/* Writes `text` as a Python string that is all ASCII. */
void literal_print_string(FILE *stream, const char *text);

#endif
