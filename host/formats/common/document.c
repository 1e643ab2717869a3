#include "formats/common/document.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

uint64_t count_line_ends(const char *begin, const char *end) {
    enum { BLOCK = 128 }; /* a count that fits a byte lets compilers use their widest vectors */
    uint64_t count = 0;
    for (; end - begin > BLOCK; begin += BLOCK) {
        unsigned char found = 0;
        for (int index = 0; index < BLOCK; index++)
            found += (unsigned char)((begin[index] == '\n') |
                                     ((begin[index] == '\r') & (begin[index + 1] != '\n')));
        count += found;
    }
    for (; begin < end; begin++)
        count += is_line_end(*begin) && next_line(begin, end) == begin + 1;
    return count;
}

void document_release_pages(const document *self) {
    table_release_pages(&(table){.mapped = self->mapped, .mapped_size = self->mapped_size});
}

const char *document_line_beyond(const document *self, const char *place, size_t bytes) {
    return (size_t)(self->end - place) > bytes ? next_line(place + bytes, self->end) : self->end;
}

uint64_t document_line_number(const document *self, const char *place) {
    uint64_t number = 1;
    for (const char *begin = self->begin;;) {
        const char *end = document_line_beyond(self, begin, DOCUMENT_STRETCH_BYTES);
        if (end >= place || end == self->end)
            return number + count_line_ends(begin, place);
        number += count_line_ends(begin, end);
        document_release_pages(self);
        begin = end;
    }
}

void document_set_error(const document *self, const char *place, bg_error *error,
                        const char *format, ...) {
    bg_error cause;
    va_list arguments;
    va_start(arguments, format);
    bg_set_error_list(&cause, BG_ERROR_DATA, format, arguments);
    va_end(arguments);
    bg_set_error(error, BG_ERROR_DATA, "%s line %" PRIu64 ": %s", self->name,
                 document_line_number(self, place), cause.message);
}
