#include "core/sort.h"

#include <stdbool.h>
#include <stdlib.h>

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS };

/* Only the bits in which keys differ get a pass, and sorted input gets none. */
void bg_sort_keyed(bg_keyed *items, bg_keyed *spare, uint64_t count) {
    uint64_t varying = 0;
    bool sorted = true;
    for (uint64_t index = 1; index < count; index++) {
        varying |= items[index].key ^ items[0].key;
        sorted &= items[index - 1].key <= items[index].key;
    }
    bg_keyed *from = items, *to = spare;
    while (varying && !sorted) {
        int shift = __builtin_ctzll(varying);
        varying &= ~((uint64_t)(DIGITS - 1) << shift);
        uint64_t places[DIGITS + 1] = {0};
        for (uint64_t index = 0; index < count; index++)
            places[1 + (from[index].key >> shift) % DIGITS]++;
        for (int digit = 1; digit < DIGITS; digit++)
            places[digit] += places[digit - 1];
        for (uint64_t index = 0; index < count; index++)
            to[places[(from[index].key >> shift) % DIGITS]++] = from[index];
        to = from;
        from = from == items ? spare : items;
    }
    if (from != items)
        memcpy(items, from, count * sizeof *items);
}

static int compare_doubles(const void *a, const void *b) {
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

void bg_sort_doubles(double *values, size_t count) {
    qsort(values, count, sizeof *values, compare_doubles);
}
