#include "library/core/sort.h"

#include "kernels/core/prelude.h"

#include <stdlib.h>

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS, MOST_MERGED = 1024 };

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

void bg_sort_numbered(const uint64_t *keys, uint64_t count, bg_keyed *out) {
    for (uint64_t index = 0; index < count; index++)
        out[index] = (bg_keyed){keys[index], index};
    bg_sort_keyed(out, out + count, count);
}

static int compare_doubles(const void *a, const void *b) {
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

/* Without a branch that depends on the values. */
static void merge_runs(const double *from, size_t first, size_t middle, size_t end, double *to) {
    size_t left = first, right = middle;
    for (; left < middle && right < end; first++) {
        size_t is_right = from[right] < from[left];
        to[first] = from[right] < from[left] ? from[right] : from[left];
        right += is_right;
        left += 1 - is_right;
    }
    memcpy(to + first, from + (left < middle ? left : right), (end - first) * sizeof *to);
}

void bg_sort_doubles(double *values, size_t count) {
    if (count > MOST_MERGED) {
        qsort(values, count, sizeof *values, compare_doubles);
        return;
    }
    double spare[MOST_MERGED];
    for (size_t run = 1; run < count; run *= 2) {
        for (size_t first = 0; first < count; first += 2 * run)
            merge_runs(values, first, MIN(first + run, count), MIN(first + 2 * run, count), spare);
        memcpy(values, spare, count * sizeof *values);
    }
}
