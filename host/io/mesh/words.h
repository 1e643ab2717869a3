/* The lines, words and numbers of OBJ, OFF and ASCII STL. A comment runs from # to the end of its
 * line, and a backslash at the end of a line joins the next one to it. */
#ifndef BG_IO_MESH_WORDS_H
#define BG_IO_MESH_WORDS_H

#include "io/formats.h"
#include "io/text/document.h"

typedef struct scanner {
    document text;
    const char *next;
    const notices *notices;
    bg_error *error;
} scanner;

typedef struct token {
    const char *begin, *end;
} token;

/* Fails with the file, the current line and a message. */
#define SCANNER_FAIL(self, ...) \
    DOCUMENT_FAIL(&(self)->text, (self)->next, (self)->error, __VA_ARGS__)

/* The two arguments of "%.*s" that quote a word, or the start of a long one. */
#define QUOTED(text) \
    ((text).end - (text).begin < 60 ? (int)((text).end - (text).begin) : 60), (text).begin

/* Moves to the next word of the line; false if there is none. */
bool scanner_find_word(scanner *self);

/* Moves to the next word of this or a later line; false at the end of the file. */
bool scanner_find_line(scanner *self);

void scanner_skip_line(scanner *self);

/* The next word of the line; empty if there is none. */
token scanner_take_word(scanner *self);

/* Whether the word is `keyword`, which is in lower case, in any letter case. */
bool word_is(token self, const char *keyword);

/* These read the next word of the line. `what` names it in messages: "a vertex index". */
bg_status scanner_take_number(scanner *self, double *out);
bg_status scanner_take_count(scanner *self, const char *what, uint64_t *out);

/* Reads the rest of the line, which may have up to `capacity` numbers. */
bg_status scanner_take_numbers(scanner *self, double *out, size_t capacity, size_t *count);

/* Call it after a line of data. Gives a notice if the file ends in its last number. */
void scanner_check_line_end(const scanner *self);

#endif
