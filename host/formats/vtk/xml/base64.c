#include "formats/vtk/xml/base64.h"

#include <string.h>

static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/* One more than each letter's place in the alphabet, so that all other bytes have zero. */
static const unsigned char ranks[256] = {
    ['A'] = 1,  ['B'] = 2,  ['C'] = 3,  ['D'] = 4,  ['E'] = 5,  ['F'] = 6,  ['G'] = 7,  ['H'] = 8,
    ['I'] = 9,  ['J'] = 10, ['K'] = 11, ['L'] = 12, ['M'] = 13, ['N'] = 14, ['O'] = 15, ['P'] = 16,
    ['Q'] = 17, ['R'] = 18, ['S'] = 19, ['T'] = 20, ['U'] = 21, ['V'] = 22, ['W'] = 23, ['X'] = 24,
    ['Y'] = 25, ['Z'] = 26, ['a'] = 27, ['b'] = 28, ['c'] = 29, ['d'] = 30, ['e'] = 31, ['f'] = 32,
    ['g'] = 33, ['h'] = 34, ['i'] = 35, ['j'] = 36, ['k'] = 37, ['l'] = 38, ['m'] = 39, ['n'] = 40,
    ['o'] = 41, ['p'] = 42, ['q'] = 43, ['r'] = 44, ['s'] = 45, ['t'] = 46, ['u'] = 47, ['v'] = 48,
    ['w'] = 49, ['x'] = 50, ['y'] = 51, ['z'] = 52, ['0'] = 53, ['1'] = 54, ['2'] = 55, ['3'] = 56,
    ['4'] = 57, ['5'] = 58, ['6'] = 59, ['7'] = 60, ['8'] = 61, ['9'] = 62, ['+'] = 63, ['/'] = 64};

/* Above 63 if the letter is not in the alphabet. */
static uint32_t digit_of(char letter) {
    return ranks[(unsigned char)letter] - 1U;
}

static void store_group(uint32_t bits, unsigned char *out) {
    out[0] = (unsigned char)(bits >> 16);
    out[1] = (unsigned char)(bits >> 8);
    out[2] = (unsigned char)bits;
}

/* The fast path: whole groups with no white space or padding. Returns the number of bytes. */
static uint64_t read_plain_groups(span *rest, unsigned char *out, uint64_t size) {
    const char *next = rest->begin, *end = rest->end;
    uint64_t done = 0;
    for (; size - done >= 3 && end - next >= 4; done += 3, next += 4) {
        uint32_t bits = digit_of(next[0]) << 18 | digit_of(next[1]) << 12 | digit_of(next[2]) << 6 |
                        digit_of(next[3]);
        if (bits >> 24)
            break;
        if (out)
            store_group(bits, out + done);
    }
    rest->begin = next;
    return done;
}

static bool read_any_group(base64_reader *self) {
    span *rest = &self->rest;
    uint32_t bits = 0, padding = 0;
    for (int letters = 0; letters < 4; letters++, rest->begin++) {
        while (rest->begin < rest->end && is_white_space(*rest->begin))
            rest->begin++;
        if (rest->begin == rest->end)
            return false;
        uint32_t digit = digit_of(*rest->begin);
        bool pads = *rest->begin == '=' && letters >= 2;
        if (!pads && (digit > 63 || padding))
            return false;
        padding += pads;
        bits = bits << 6 | (pads ? 0 : digit);
    }
    store_group(bits, self->group);
    self->used = 0;
    self->size = (unsigned char)(3 - padding);
    return true;
}

bool base64_read(base64_reader *self, unsigned char *out, uint64_t size) {
    for (uint64_t done = 0; done < size; done++, self->used++) {
        if (self->used == self->size) {
            done += read_plain_groups(&self->rest, out ? out + done : NULL, size - done);
            if (done == size)
                break;
            if (!read_any_group(self))
                return false;
        }
        if (out)
            out[done] = self->group[self->used];
    }
    return true;
}

void base64_flush(base64_writer *self) {
    char letters[sizeof self->pending / 3 * 4];
    size_t length = 0;
    for (size_t first = 0; first < self->used; first += 3) {
        size_t present = self->used - first;
        uint32_t bits = 0;
        for (size_t index = 0; index < 3; index++)
            bits = bits << 8 | (index < present ? self->pending[first + index] : 0U);
        for (size_t index = 0; index < 4; index++)
            letters[length++] =
                (char)(index <= present ? alphabet[bits >> (18 - 6 * index) & 63] : '=');
    }
    fwrite(letters, 1, length, self->stream);
    self->used = 0;
}

void base64_write(base64_writer *self, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        size_t room = sizeof self->pending - self->used;
        size_t step = size - done < room ? size - done : room;
        memcpy(self->pending + self->used, (const unsigned char *)bytes + done, step);
        self->used += step;
        done += step;
        if (step == room)
            base64_flush(self);
    }
}
