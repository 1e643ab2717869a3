/* A text file as UTF-8 in memory, and places in it. */
#ifndef BG_FORMATS_COMMON_DOCUMENT_H
#define BG_FORMATS_COMMON_DOCUMENT_H

#include "formats/table/table.h"

typedef struct document {
    const char *name; /* for messages */
    const char *begin, *end;
    const char *encoding; /* as stored; NULL for UTF-8 */
    bool encoding_is_guessed;
    bool gzipped;
    void *mapped; /* the file's mapping, if the text is that */
    size_t mapped_size;
} document;

/* A pass over a document calls table_release_pages, through this, after about so many bytes. */
enum { DOCUMENT_STRETCH_BYTES = 2 * TABLE_STRETCH_BYTES };
void document_release_pages(const document *self);

/* The first line start that is at least `bytes` after `place`, or the document's end. */
const char *document_line_beyond(const document *self, const char *place, size_t bytes);

/* Records "NAME line N: " and the message, for the line that holds `place`. */
void document_set_error(const document *self, const char *place, bg_error *error,
                        const char *format, ...) BG_PRINTF(4, 5);
#define DOCUMENT_FAIL(...) (document_set_error(__VA_ARGS__), BG_ERROR_DATA)

uint64_t document_line_number(const document *self, const char *place);

/* A line ends with LF, CR LF or CR. */
static inline bool is_line_end(char character) {
    return character == '\n' || character == '\r';
}

uint64_t count_line_ends(const char *begin, const char *end);

/* The start of the line after the one that holds `place`, or `end`. */
static inline const char *next_line(const char *place, const char *end) {
    while (place < end && !is_line_end(*place))
        place++;
    if (end - place >= 2 && place[0] == '\r' && place[1] == '\n')
        return place + 2;
    return place + (place < end);
}

#endif
