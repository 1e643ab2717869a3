#include "library/core/labels.h"

#include "kernels/core/prelude.h"
#include "library/core/sort.h"
#include "library/system/memory.h"

#include <stdlib.h>

enum { KEY_DIGITS = 14, KEY_DIGIT_BITS = 47, MOST_EXPONENT = 16000 };

static char lower(char letter) {
    return (char)(letter >= 'A' && letter <= 'Z' ? letter + ('a' - 'A') : letter);
}

static bool is_word(const char *text, size_t length, const char *word, bool heeds_case) {
    size_t same = 0;
    while (same < length && word[same] &&
           (heeds_case ? text[same] == word[same] : lower(text[same]) == lower(word[same])))
        same++;
    return same == length && !word[same];
}

bool bg_is_missing(const char *text, size_t length, bool is_among_text) {
    static const char *const WORDS[] = {"",    "NA",   "N/A", "n/a",  "#N/A", "<NA>", "NaN",
                                        "nan", "-nan", "NaT", "NULL", "null", "None"};
    for (size_t index = 0; length <= 4 && index < sizeof WORDS / sizeof *WORDS; index++)
        if (is_word(text, length, WORDS[index], is_among_text))
            return true;
    return false;
}

/* A number is sign * 0.digits * 10^exponent, where the first digit is no zero. */
typedef struct cell {
    const char *text;
    const char *digits, *end; /* a point may lie among them */
    int sign, exponent;
    uint64_t label;
} cell;

static bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

static bool read_exponent(const char *text, long *out) {
    char *end = NULL;
    if (!*text)
        return true;
    if (lower(*text) != 'e' || !is_digit(text[1 + (text[1] == '-' || text[1] == '+')]))
        return false;
    *out = strtol(text + 1, &end, 10);
    return !*end && *out > -MOST_EXPONENT / 2 && *out < MOST_EXPONENT / 2;
}

static bool read_number(cell *self) {
    const char *first = self->text + (*self->text == '-' || *self->text == '+'), *point = first;
    self->sign = *self->text == '-' ? -1 : 1;
    self->digits = self->end = first;
    self->exponent = MOST_EXPONENT;
    if (is_word(first, strlen(first), "inf", false))
        return true;
    while (is_digit(*point))
        point++;
    for (self->end = point + (*point == '.'); is_digit(*self->end);)
        self->end++;
    long exponent = 0, length = (long)(self->end - first);
    if (length == (*point == '.') || length >= MOST_EXPONENT / 2 ||
        !read_exponent(self->end, &exponent))
        return false;
    while (self->digits < self->end && (*self->digits == '0' || *self->digits == '.'))
        self->digits++;
    self->exponent = (int)(exponent + (point - self->digits) + (self->digits > point));
    self->sign *= self->digits < self->end;
    return true;
}

static int take_digit(const char **next, const char *end) {
    *next += *next < end && **next == '.';
    return *next < end ? *(*next)++ - '0' : 0;
}

/* Keys rise with the cells, and tell most of them apart. */
static uint64_t number_key(const cell *self) {
    const char *next = self->digits;
    uint64_t size = 0, middle = UINT64_C(1) << 63;
    for (int place = 0; place < KEY_DIGITS; place++)
        size = 10 * size + (uint64_t)take_digit(&next, self->end);
    size |= (uint64_t)(self->exponent + MOST_EXPONENT) << KEY_DIGIT_BITS;
    return middle + (uint64_t)(self->sign * (int64_t)size);
}

static uint64_t text_key(const char *text) {
    uint64_t key = 0;
    for (int shift = 55; shift >= 0 && *text; shift -= 8)
        key |= (uint64_t)(unsigned char)*text++ << shift;
    return key;
}

/* For those with equal keys. */
static int compare_numbers(const void *a, const void *b) {
    const cell *one = a, *other = b;
    int order = 0;
    for (const char *left = one->digits, *right = other->digits;
         !order && (left < one->end || right < other->end);)
        order = take_digit(&left, one->end) - take_digit(&right, other->end);
    return one->sign * order;
}

static int compare_texts(const void *a, const void *b) {
    return strcmp(((const cell *)a)->text, ((const cell *)b)->text);
}

static bool lacks_value(const char *text) {
    return !text || bg_is_missing(text, strlen(text), true);
}

bool bg_labels_are_alike(const char *one, const char *other) {
    cell a = {.text = one}, b = {.text = other};
    if (lacks_value(one) || lacks_value(other))
        return lacks_value(one) && lacks_value(other);
    if (read_number(&a) && read_number(&b))
        return number_key(&a) == number_key(&b) && !compare_numbers(&a, &b);
    return strcmp(one, other) == 0;
}

typedef struct numbering {
    uint64_t count;
    cell *cells;
    bg_keyed *order;
    uint64_t *ranks; /* by label */
} numbering;

/* Leaves the cells that have a value in rising order of their keys, and returns their number. */
static uint64_t sort_by_key(const numbering *self, const char *const *texts, size_t step,
                            bool *are_numbers) {
    uint64_t count = 0;
    for (uint64_t label = 0; label < self->count; label++) {
        if (lacks_value(texts[label * step]))
            continue;
        self->order[count++].item = label;
        *are_numbers = *are_numbers && read_number(&(cell){.text = texts[label * step]});
    }
    for (bg_keyed *next = self->order; next < self->order + count; next++) {
        cell own = {.text = texts[next->item * step]};
        next->key = *are_numbers && read_number(&own) ? number_key(&own) : text_key(own.text);
    }
    bg_sort_keyed(self->order, self->order + count, count);
    for (uint64_t index = 0; index < count; index++) {
        uint64_t label = self->order[index].item;
        self->cells[index] = (cell){texts[label * step], .label = label};
        if (*are_numbers)
            read_number(self->cells + index);
    }
    return count;
}

static void rank_column(const numbering *self, const char *const *texts, size_t step) {
    bool are_numbers = true;
    uint64_t count = sort_by_key(self, texts, step, &are_numbers), rank = 0;
    int (*compare)(const void *, const void *) = are_numbers ? compare_numbers : compare_texts;
    for (uint64_t label = 0; label < self->count; label++)
        self->ranks[label] = count;
    for (uint64_t first = 0, end = 0; first < count; first = end) {
        while (end < count && self->order[end].key == self->order[first].key)
            end++;
        qsort(self->cells + first, end - first, sizeof *self->cells, compare);
        for (const cell *next = self->cells + first; next < self->cells + end; next++) {
            rank = next > self->cells + first && !compare(next - 1, next)
                       ? rank
                       : (uint64_t)(next - self->cells);
            self->ranks[next->label] = rank;
        }
    }
}

/* Divides the groups by the ranks, and returns their number. */
static uint32_t refine(const numbering *self, int32_t *groups) {
    int32_t last = -1;
    for (uint64_t label = 0; label < self->count; label++)
        self->ranks[label] |= (uint64_t)groups[label] << 32;
    bg_sort_numbered(self->ranks, self->count, self->order);
    for (uint64_t index = 0; index < self->count; index++) {
        last += !index || self->order[index].key != self->order[index - 1].key;
        groups[self->order[index].item] = last;
    }
    return (uint32_t)(last + 1);
}

bg_status bg_number_labels(const char *const *cells, uint64_t count, uint32_t columns,
                           int32_t *groups, uint32_t *group_count, bg_error *error) {
    if (!group_count || !columns || count > INT32_MAX || (count && (!cells || !groups)))
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "give at most %d labels of at least one cell, and room for the results",
                       INT32_MAX);
    numbering self = {count, bg_allocate(count, sizeof(cell)),
                      bg_allocate(count, 2 * sizeof(bg_keyed)),
                      bg_allocate(count, sizeof(uint64_t))};
    bool has_room = self.cells && self.order && self.ranks;
    *group_count = 0;
    for (uint64_t label = 0; label < count; label++)
        groups[label] = 0;
    for (uint32_t column = 0; has_room && count && column < columns; column++) {
        rank_column(&self, cells + column, columns);
        *group_count = refine(&self, groups);
    }
    bg_free(self.cells);
    bg_free(self.order);
    bg_free(self.ranks);
    return has_room ? BG_OK : BG_OUT_OF_MEMORY(error);
}
