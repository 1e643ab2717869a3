/* Which rows match --where. docs/selection.md has the grammar. */
#ifndef BG_COMMAND_INPUT_FILTER_H
#define BG_COMMAND_INPUT_FILTER_H

#include "formats/values/words.h"
#include "programs/command/shared/input/named_columns.h"
#include "programs/command/shared/session/session.h"

typedef enum comparison { IS_BELOW = 1, IS_EQUAL = 2, IS_ABOVE = 4 } comparison;

typedef struct literal {
    span text; /* in its plain form */
    enum { LITERAL_TEXT, LITERAL_NUMBER, LITERAL_DATE } kind;
    long double number; /* wide enough for every 64-bit integer */
} literal;

typedef struct condition {
    field subject;
    unsigned passing;     /* the comparisons with a literal that let a cell pass */
    bool needs_all;       /* literals, and not just one */
    unsigned date_orders; /* those that the cells and literals may be in */
    literal *literals;
    size_t literal_count;
} condition;

typedef struct filter {
    const table *table;
    condition *conditions;
    size_t count;
} filter;

/* Parses --where; `out` is NULL if that was not given. The session owns it. */
bg_status filter_parse(session *run, const table *from, const filter **out, bg_error *error);

/* Tells for each of some rows whether it matches. A missing cell never does. */
bg_status filter_test(const filter *self, row_set rows, bool *matches, bg_error *error);

#endif
