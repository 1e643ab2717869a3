#include "formats/common/text_file.h"

#include "formats/common/encoding.h"
#include "formats/common/gzip.h"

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

static bg_status open_as(const char *path, const char *encoding, table *owner, document *out,
                         bg_error *error) {
    *out =
        (document){.name = strcmp(path, "-") == 0 ? "standard input" : path, .encoding = encoding};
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

bg_status document_open(const char *path, table *owner, document *out, bg_error *error) {
    return open_as(path, NULL, owner, out, error);
}

bg_status document_open_input(const char *path, const read_options *options, table *owner,
                              document *out, bg_error *error) {
    TRY(open_as(path, options->encoding, owner, out, error));
    if (out->encoding_is_guessed)
        notify(&options->notices,
               "%s: lines that are not UTF-8 are read as %s; for another code page pass "
               "--encoding, such as cp1251, shift_jis or gbk",
               out->name, out->encoding);
    return BG_OK;
}
