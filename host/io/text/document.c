#include "io/text/document.h"

#include "io/text/encoding.h"
#include "io/text/gzip.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MAX_LINE_MIB = 64 };

/* Hops from line end to line end, nearly the limit at a time. */
static bg_status check_line_lengths(const document *self, bg_error *error) {
    const size_t limit = (size_t)MAX_LINE_MIB << 20;
    for (const char *line = self->begin; (size_t)(self->end - line) > limit;) {
        const char *next = line + limit + 1;
        while (next > line && !is_line_end(next[-1]))
            next--;
        if (next == line) {
            document_set_error(self, line, error, "it is longer than the limit of %d MiB",
                               MAX_LINE_MIB);
            return BG_ERROR_DATA;
        }
        line = next;
    }
    return BG_OK;
}

bg_status document_open(const char *path, table *owner, document *out, bg_error *error) {
    *out = (document){.name = strcmp(path, "-") == 0 ? "standard input" : path};
    source file;
    bg_status status = source_open(path, owner, &file, error);
    if (status != BG_OK)
        return status;
    out->gzipped = is_gzip(file);
    if (out->gzipped)
        status = gzip_expand(out->name, owner, &file, error);
    TRY(status);
    TRY(decode_text(file, owner, out, error));
    return check_line_lengths(out, error);
}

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

uint64_t document_line_number(const document *self, const char *place) {
    return count_line_ends(self->begin, place) + 1;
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

bool has_text_extension(const char *path, const char *extension) {
    size_t length = strlen(path), wanted = strlen(extension);
    if (is_gzip_path(path))
        length -= strlen(".gz");
    return length >= wanted && strncasecmp(path + length - wanted, extension, wanted) == 0;
}
