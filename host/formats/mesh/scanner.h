/* The lines, words and numbers of OBJ, OFF and ASCII STL. A comment runs from # to the end of its
 * line, and a backslash at the end of a line joins the next one to it. */
#ifndef BG_FORMATS_MESH_SCANNER_H
#define BG_FORMATS_MESH_SCANNER_H

#include "formats/common/document.h"
#include "formats/common/format.h"
#include "formats/values/words.h"

typedef struct scanner {
    document text;
    const char *next;
    const notices *notices;
    bg_error *error;
} scanner;

/* Fails with the file, the current line and a message. */
#define SCANNER_FAIL(self, ...) \
    DOCUMENT_FAIL(&(self)->text, (self)->next, (self)->error, __VA_ARGS__)

/* Moves to the next word of the line; false if there is none. */
bool scanner_find_word(scanner *self);

/* Moves to the next word of this or a later line; false at the end of the file. */
bool scanner_find_line(scanner *self);

void scanner_skip_line(scanner *self);

/* The next word of the line; empty if there is none. */
span scanner_take_word(scanner *self);

/* The words that are left of the line, with the spaces between them. */
span scanner_take_rest(scanner *self);

/* These read the next word of the line. `what` names it in messages: "a vertex index". */
bg_status scanner_take_number(scanner *self, double *out);
bg_status scanner_take_count(scanner *self, const char *what, uint64_t *out);

/* Reads the rest of the line, which may have up to `capacity` numbers. */
bg_status scanner_take_numbers(scanner *self, double *out, size_t capacity, size_t *count);

/* Call it after a line of data. Gives a notice if the file ends in its last number. */
void scanner_check_line_end(const scanner *self);

#endif
