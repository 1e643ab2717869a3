/* What a cell holds. The union of its cells' flags decides a column's type. */
#ifndef BG_FORMATS_TEXT_CONTENT_H
#define BG_FORMATS_TEXT_CONTENT_H

#include "formats/text/cells.h"

typedef uint32_t content;

enum {
    HOLDS_NOTHING = 1 << 0,
    HOLDS_NA = 1 << 1,
    HOLDS_TEXT = 1 << 2,
    HOLDS_INTEGER = 1 << 3,
    HOLDS_UNMARKED_REAL = 1 << 4, /* 1e5, inf */
    HOLDS_POINT = 1 << 5,
    HOLDS_COMMA = 1 << 6,
    HOLDS_POINT_OR_THOUSANDS = 1 << 7, /* 1.234 */
    HOLDS_COMMA_OR_THOUSANDS = 1 << 8, /* 1,234 */

    /* These go with HOLDS_INTEGER. */
    HOLDS_LEADING_ZERO = 1 << 9,
    HOLDS_NEGATIVE = 1 << 10,
    HOLDS_BEYOND_BYTE = 1 << 11,
    HOLDS_BEYOND_DOUBLE = 1 << 12,
    HOLDS_BEYOND_INT64 = 1 << 13,
    HOLDS_BEYOND_UINT64 = 1 << 14,

    HOLDS_EMPTY_QUOTES = 1 << 15, /* or other blanks than spaces and tabs */

    /* Thousands marks that cannot be decimal marks. They go with an integer, point or comma. */
    HOLDS_COMMA_GROUPS = 1 << 16, /* 1,234,567 and 1,234.5 */
    HOLDS_POINT_GROUPS = 1 << 17,
    HOLDS_SPACE_GROUPS = 1 << 18,
    HOLDS_OTHER_GROUPS = 1 << 19, /* apostrophes, no-break and thin spaces */
    HOLDS_GROUPS =
        HOLDS_COMMA_GROUPS | HOLDS_POINT_GROUPS | HOLDS_SPACE_GROUPS | HOLDS_OTHER_GROUPS,

    HOLDS_STYLED = 1 << 20, /* goes with a number such as (2.5) */

    HOLDS_EMPTY = HOLDS_NOTHING | HOLDS_EMPTY_QUOTES,
    HOLDS_MISSING = HOLDS_EMPTY | HOLDS_NA,
    HOLDS_ANY_POINT = HOLDS_POINT | HOLDS_POINT_OR_THOUSANDS,
    HOLDS_ANY_COMMA = HOLDS_COMMA | HOLDS_COMMA_OR_THOUSANDS,
    HOLDS_REAL = HOLDS_UNMARKED_REAL | HOLDS_ANY_POINT | HOLDS_ANY_COMMA,
    HOLDS_NUMBER = HOLDS_INTEGER | HOLDS_REAL
};

/* `value` gets the number, with a point or comma as the decimal mark; NaN if there is none. */
content cell_content(cell self, double *value);

/* The same for the next `count` cells of a record; false if it has fewer. */
bool take_contents(splitter *cells, size_t count, content *held, double *values);

/* Rewrites a number in place with a decimal point, an ASCII minus and no thousands marks, and
 * returns its new length. `group_mark` is a point or comma that marks thousands, or zero. */
size_t standardise_number(char *text, size_t length, char group_mark);

typedef enum record_kind { RECORD_BLANK, RECORD_COMMENT, RECORD_CELLS } record_kind;

typedef struct record {
    const char *begin, *end; /* `end` starts the next record */
    record_kind kind;
    size_t width;   /* cells */
    size_t filled;  /* cells up to the last that is not empty */
    size_t numbers; /* cells that are numbers */
    bool spaced;    /* one of them has spaces between its thousands */
    bool marked;    /* starts with a comment marker, though it may be a row such as #f00,1,2 */
    bool is_count;  /* is one whole number, `count` */
    uint64_t count;
    const char *unclosed_quote;
} record;

record describe_record(const document *text, const char *begin, char delimiter);

#endif
