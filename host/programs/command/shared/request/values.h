/* The kinds of values that options have, and their parsers. */
#ifndef BG_COMMAND_REQUEST_VALUES_H
#define BG_COMMAND_REQUEST_VALUES_H

#include "library/core/amount.h"

#include <stdbool.h>

/* Throughout the command line's code, BG_ERROR_ARGUMENT means wrong usage, and exit status 2. */
#define USAGE_ERROR(error, ...) BG_FAIL(error, BG_ERROR_ARGUMENT, __VA_ARGS__)

enum { MAX_LIST_ITEMS = 32, MAX_LIST_ITEM_SIZE = 256 };

typedef struct word_list {
    uint32_t count;
    const char *text; /* as it was given */
    char items[MAX_LIST_ITEMS][MAX_LIST_ITEM_SIZE];
} word_list;

/* Values that may each have a name, as in oak=5,ash=1%. The name of one that has none is empty. */
typedef struct named_values {
    word_list names;
    bg_amount amounts[MAX_LIST_ITEMS];
    double lengths[MAX_LIST_ITEMS];
} named_values;

/* The sum of the counts, and the largest fraction. */
bg_amount amounts_in_all(const named_values *self);

typedef struct square {
    uint32_t side;
    double values[BG_MAX_CLASSES * BG_MAX_CLASSES];
} square;

typedef struct duration {
    double length;
    bool has_unit;
} duration;

/* The words of choices, in the order of their enumerations. They end with NULL. */
extern const char *const method_names[],
    *const effort_names[], *const order_names[], *const rest_names[], *const date_order_names[],
                                                                          *const shape_names[];

typedef struct value_rule {
    const char *name;     /* of the option, for messages */
    uint64_t least, most; /* of an integer; or the most items of a list, or a number's limit */
    const char *const *choices;
} value_rule;

/* Each writes to `out` the type that is named beside it. */
typedef bg_status value_parser(const value_rule *rule, const char *text, void *out,
                               bg_error *error);

value_parser parse_flag, /* bool */
    parse_text,          /* const char * */
    parse_list,          /* word_list: split at commas */
    parse_choice,        /* int */
    parse_integer,       /* uint64_t */
    parse_size,          /* uint64_t: bytes, with K, M, G or T for powers of 1,024 */
    parse_number,        /* double: finite */
    parse_positive,      /* double */
    parse_amount,        /* bg_amount: 5000, 100k, 2.5M, 1G, 1e6 or 1% */
    parse_amounts,       /* named_values; a named one may be zero */
    parse_lengths,       /* named_values: positive numbers */
    parse_box,           /* bg_box: LOW:HIGH for each axis */
    parse_shape,         /* bg_grid: lengths joined by x */
    parse_square,        /* square: rows parted by semicolons */
    parse_duration;      /* duration */

#endif
