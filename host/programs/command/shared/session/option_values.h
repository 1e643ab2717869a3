/* The values of options. Each function leaves `out` alone if the option was not given. */
#ifndef BG_COMMAND_SESSION_OPTION_VALUES_H
#define BG_COMMAND_SESSION_OPTION_VALUES_H

#include "programs/command/shared/session/command.h"

/* A count, or a percentage of a total that is not known yet. */
typedef struct amount {
    uint64_t count;
    double percent;
} amount;

/* "5000", "100k", "2.5M", "1G", "1e6" or "1%"; never zero. */
bg_status amount_parse(const char *name, const char *text, amount *out, bg_error *error);
bg_status option_amount(const arguments *words, const char *name, amount *out, bg_error *error);

/* A percentage is rounded to the nearest count, and is at least 1. */
uint64_t amount_of(amount wanted, uint64_t total);

/* An amount that is no percentage. */
bg_status option_count(const arguments *words, const char *name, uint64_t *out, bg_error *error);

bg_status option_integer(const arguments *words, const char *name, uint64_t least, uint64_t most,
                         uint64_t *out, bg_error *error);

/* Bytes, with an optional K, M, G or T for powers of 1,024, which B or iB may follow. */
bg_status option_size(const arguments *words, const char *name, uint64_t *out, bg_error *error);

/* Any finite number. */
bg_status option_number(const arguments *words, const char *name, double *out, bg_error *error);

/* A finite number above zero. */
bg_status positive_parse(const char *name, const char *text, double *out, bg_error *error);
bg_status option_positive(const arguments *words, const char *name, double *out, bg_error *error);

/* The position of `text` among `choices`, which end with NULL. A NULL text leaves `out` alone. */
bg_status choice_parse(const char *name, const char *text, const char *const *choices, int *out,
                       bg_error *error);

enum { MAX_LIST_ITEMS = 32, MAX_LIST_ITEM_SIZE = 256 };

typedef struct word_list {
    uint32_t count;
    char items[MAX_LIST_ITEMS][MAX_LIST_ITEM_SIZE];
} word_list;

/* Splits at commas. The list is empty if the option was not given. */
bg_status option_list(const arguments *words, const char *name, word_list *out, bg_error *error);

/* Positive lengths joined by x, as in 640x480. The grid has no dimensions if it was not given. */
bg_status option_shape(const arguments *words, const char *name, bg_grid *out, bg_error *error);

/* --box, as LOW:HIGH for each axis. The box has no dimensions if it was not given. */
bg_status option_box(const arguments *words, bg_box *out, bg_error *error);

#endif
