/* Single characters in UTF-8. Surrogates pass both ways, because Python's strings may hold them. */
#ifndef BG_FORMATS_VALUES_UTF8_H
#define BG_FORMATS_VALUES_UTF8_H

#include <stddef.h>
#include <stdint.h>

enum { UTF8_LAST_CHARACTER = 0x10FFFF };

/* Writes one to four bytes, and returns how many. */
size_t utf8_encode(uint32_t character, unsigned char *out);

/* Returns the length of the character that starts `size` bytes (at least one); zero if invalid. */
size_t utf8_decode(const unsigned char *bytes, size_t size, uint32_t *character);

#endif
