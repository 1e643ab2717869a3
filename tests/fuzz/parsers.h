/* Every parser that the project wrote, behind one call that takes any bytes. Programs that use it
 * wrap source_open, so that the bytes are on the heap, where ASan sees a read past their end. */
#ifndef BG_TESTS_FUZZ_PARSERS_H
#define BG_TESTS_FUZZ_PARSERS_H

#include "library/core/error.h"

/* `name` is a file name whose extension picks the parser. A table that is read is also converted
 * and written, since readers put work off until then. Aborts if a promise of the reader is broken.
 */
bg_status exercise_parser(const char *name, const uint8_t *bytes, size_t size, bg_error *error);

#endif
