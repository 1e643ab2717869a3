/* Words and numbers that white space separates. */
#ifndef BG_FORMATS_VTK_WORDS_H
#define BG_FORMATS_VTK_WORDS_H

#include "formats/common/source.h"
#include "formats/values/words.h"
#include "formats/vtk/common.h"

/* The beginning of some text, fit to be shown in a message. */
typedef struct vtk_quote {
    char text[48];
} vtk_quote;

vtk_quote vtk_quoted(span text);

/* Opens the file, and steps over a UTF-8 byte-order mark. UTF-16 is an error. */
bg_status vtk_open(const vtk_file *file, span *out);

/* The line, from one, on which `place` is. Takes a pass over the file. */
uint64_t vtk_line_at(span whole, const char *place);

typedef struct vtk_numbers {
    const char *name; /* for messages */
    value_type type;
    uint64_t count;
} vtk_numbers;

/* Removes the numbers from `rest`, a part of `whole`, and stores them in new memory. If `out` is
 * NULL they are only checked to be numbers. */
bg_status vtk_take_numbers(const vtk_file *file, span whole, span *rest, vtk_numbers wanted,
                           unsigned char **out);

#endif
