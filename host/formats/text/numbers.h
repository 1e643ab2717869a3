/* The numbers of a column, for a range of rows. */
#ifndef BG_FORMATS_TEXT_NUMBERS_H
#define BG_FORMATS_TEXT_NUMBERS_H

#include "formats/text/typing.h"

/* Neighbouring columns of the rows that were last read, since the next call mostly wants one of
 * them. All zero is empty. */
typedef struct number_cache {
    row_set range;
    size_t first_column, columns;
    double *values; /* column after column */
    uint64_t capacity;
} number_cache;

/* For table_adopt. */
void number_cache_release(void *self);

typedef struct number_request {
    size_t column;
    typing chosen;
    row_set range;
    double *out;
    size_t out_step;
} number_request;

/* Returns the first row whose cell the typing refuses, or UINT64_MAX. */
uint64_t read_numbers(const grid *cells, number_cache *cache, number_request wanted);

#endif
