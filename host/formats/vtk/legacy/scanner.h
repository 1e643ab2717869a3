/* Moving through a legacy file, in which lines of keywords alternate with ASCII or binary data. */
#ifndef BG_FORMATS_VTK_LEGACY_SCANNER_H
#define BG_FORMATS_VTK_LEGACY_SCANNER_H

#include "formats/vtk/types.h"

typedef struct legacy_scanner {
    vtk_file file;
    span whole, rest;
    char line_end; /* the last byte of one */
    bool binary;
} legacy_scanner;

/* Records an error at the current line, or byte of a binary file. */
void legacy_set_error(const legacy_scanner *self, const char *format, ...) BG_PRINTF(2, 3);
#define LEGACY_FAIL(self, ...) (legacy_set_error(self, __VA_ARGS__), BG_ERROR_DATA)

/* Takes the rest of the current line and its end, and returns it without the end. */
span legacy_take_line(legacy_scanner *self);

/* Takes the next word only if it is `keyword`. */
bool legacy_accept(legacy_scanner *self, const char *keyword);

/* These take the next word, which must exist. `what` names it in a message. */
bg_status legacy_take_word(legacy_scanner *self, const char *what, span *out);
bg_status legacy_take_count(legacy_scanner *self, const char *what, uint64_t *out);
bg_status legacy_take_type(legacy_scanner *self, vtk_type *out);
bg_status legacy_take_name(legacy_scanner *self, const char **out);

/* Copies text with each %XX replaced by its byte, and returns the length, which does not grow. */
size_t legacy_decode(span text, char *out);

#endif
