/* Each cut of a bucket parts the copies of at most one row. So strata and the rows that they share
 * form a forest, and a walk from any stratum comes to each other one by a single row. It then moves
 * that row's copies to colours that the row does not have yet. */
#include "library/methods/sample/strata/copies.h"

#include "kernels/methods/sample/strata/strata.h"

#define NONE (~0U)

typedef struct separation {
    record_layout layout;
    const u32 *slots;
    u32 colours;
    u32 *holders; /* the candidate of each stratum and colour */
    u32 *
        next_copy; /* a ring through each row's candidates, in rising order; NONE once it is done */
    u32 *waiting, waiting_count;
} separation;

static u32 table_bits(size_t candidates) {
    return ceiling_log2((u32)candidates) + 1;
}

size_t bg_copies_scratch(size_t candidates) {
    return 2 * candidates + ((size_t)1 << table_bits(MAX(candidates, 1)));
}

static u32 word_of(const separation *self, u32 candidate, u32 word) {
    record_layout layout = self->layout;
    u32 colour = candidate & (self->colours - 1);
    return RECORD(self->slots, candidate - colour)[word * self->colours + colour];
}

static bool is_same_row(const separation *self, u32 a, u32 b) {
    u32 tag = self->layout.dimensions, last = tag + self->layout.weighted;
    return word_of(self, a, tag) == word_of(self, b, tag) &&
           word_of(self, a, last) == word_of(self, b, last);
}

/* `table` holds each row's latest candidate. */
static void ring_copies(const separation *self, u32 count, u32 *table) {
    size_t mask = ((size_t)1 << table_bits(count)) - 1;
    memset(table, 0xFF, (mask + 1) * sizeof *table);
    for (u32 candidate = 0; candidate < count; candidate++) {
        size_t place =
            word_of(self, candidate, self->layout.dimensions) * 0x9e3779b97f4a7c15U >> 32;
        while (table[place & mask] != NONE && !is_same_row(self, table[place & mask], candidate))
            place++;
        u32 before = table[place & mask] == NONE ? candidate : table[place & mask];
        self->holders[candidate] = self->next_copy[candidate] = candidate;
        self->next_copy[candidate] = self->next_copy[before];
        self->next_copy[before] = table[place & mask] = candidate;
    }
}

static u32 colours_of_row(const separation *self, u32 stratum, u32 candidate) {
    u32 mask = 0;
    for (u32 colour = 0; colour < self->colours; colour++)
        mask |= (u32)is_same_row(self, self->holders[stratum * self->colours + colour], candidate)
                << colour;
    return mask;
}

/* Of the `free` colours, that whose holder is nearest, so that the exchange disturbs least. */
static u32 nearest_colour(const separation *self, const u32 *holders, u32 free, u32 candidate) {
    record_layout layout = self->layout;
    u64 best = ~(u64)0 << 32;
    for (; free; free &= free - 1) {
        float sum = 0.0F;
        EACH_AXIS (axis) {
            float gap = offset_from(word_of(self, holders[trailing_zeros(free)], axis),
                                    word_of(self, candidate, axis));
            sum += gap * gap;
        }
        best = MIN(best, (u64)float_bits(sum) << 32 | trailing_zeros(free));
    }
    return (u32)best;
}

/* Returns the colours that the candidate's row has in its stratum afterwards. */
static u32 avoid_colours(const separation *self, u32 candidate, u32 taken) {
    u32 stratum = candidate / self->colours, *holders = self->holders + stratum * self->colours;
    u32 held = colours_of_row(self, stratum, candidate), every = ~0U >> (32 - self->colours);
    while (held & taken) {
        u32 from = trailing_zeros(held & taken);
        u32 to = nearest_colour(self, holders, every & ~(held | taken), candidate);
        u32 copy = holders[from];
        holders[from] = holders[to];
        holders[to] = copy;
        held ^= 1U << from | 1U << to;
    }
    return held;
}

/* The candidate's own stratum is settled. This settles the others that have its row. */
static void follow_row(separation *self, u32 first) {
    u32 home = first / self->colours, last = home, taken = 0;
    for (u32 copy = first, next = 0; self->next_copy[copy] != NONE; copy = next) {
        u32 stratum = copy / self->colours;
        next = self->next_copy[copy];
        self->next_copy[copy] = NONE;
        if (stratum == last || stratum == home)
            continue;
        taken = taken ? taken : colours_of_row(self, home, first);
        taken |= avoid_colours(self, copy, taken);
        self->waiting[self->waiting_count++] = last = stratum;
    }
}

const u32 *bg_separate_copies(record_layout layout, const u32 *slots, u32 strata, u32 colours,
                              u32 *scratch) {
    size_t count = (size_t)strata * colours;
    separation self = {layout, slots, colours, scratch, scratch + count, scratch + 2 * count, 0};
    ring_copies(&self, (u32)count, self.waiting);
    for (u32 root = 0; root < strata; root++) {
        self.waiting[self.waiting_count++] = root;
        while (self.waiting_count) {
            u32 first = self.waiting[--self.waiting_count] * colours;
            for (u32 candidate = first; candidate < first + colours; candidate++)
                if (self.next_copy[candidate] != candidate)
                    follow_row(&self, candidate);
        }
    }
    return self.holders;
}
