/* Words and numbers that white space separates. */
#ifndef BG_IO_VTK_WORDS_H
#define BG_IO_VTK_WORDS_H

#include "io/source.h"
#include "io/vtk/common.h"

/* A stretch of a file, with no terminating zero. */
typedef struct vtk_text {
    const char *begin, *end;
} vtk_text;

static inline size_t vtk_text_length(vtk_text text) {
    return (size_t)(text.end - text.begin);
}

static inline bool vtk_is_blank(char letter) {
    return letter == ' ' || (letter >= '\t' && letter <= '\r');
}

/* Compares in any letter case. */
bool vtk_text_is(vtk_text text, const char *word);

/* The beginning of some text, fit to be shown in a message. */
typedef struct vtk_quote {
    char text[48];
} vtk_quote;

vtk_quote vtk_quoted(vtk_text text);

/* Opens the file, and steps over a UTF-8 byte-order mark. UTF-16 is an error. */
bg_status vtk_open(const vtk_file *file, vtk_text *out);

/* The line, from one, on which `place` is. Takes a pass over the file. */
uint64_t vtk_line_at(vtk_text whole, const char *place);

/* Removes the first word from `rest`. It is empty if there is none. */
vtk_text vtk_take_word(vtk_text *rest);

typedef struct vtk_numbers {
    const char *name; /* for messages */
    value_type type;
    uint64_t count;
} vtk_numbers;

/* Removes the numbers from `rest`, a part of `whole`, and stores them in new memory. If `out` is
 * NULL they are only checked to be numbers. */
bg_status vtk_take_numbers(const vtk_file *file, vtk_text whole, vtk_text *rest, vtk_numbers wanted,
                           unsigned char **out);

#endif
