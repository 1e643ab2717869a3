/* Telling a file's rows from its other records. */
#ifndef BG_FORMATS_TEXT_RECORDS_H
#define BG_FORMATS_TEXT_RECORDS_H

#include "formats/text/layout.h"

/* False for what is surely no row with something in it. */
bool could_be_row(const layout *file, const char *begin);

typedef enum filler_kind {
    FILLER_BLANK,
    FILLER_EMPTY_ROW, /* bare delimiters, which count as a row, as they do in pandas */
    FILLER_COMMENT,
    FILLER_COUNT,
    FILLER_FAULT
} filler_kind;

/* A record that is not a row with the table's width and something in it. */
typedef struct filler {
    filler_kind kind;
    const char *end;
    uint64_t count; /* the points that it declares */
} filler;

filler describe_filler(const layout *file, const char *begin);

/* In a file that has been checked: the first row from `place` on, which must exist. */
span find_row(const layout *file, const char *place);

#endif
