#include "formats/vtk/words.h"

#include "formats/values/number.h"
#include "formats/values/typed_word.h"
#include "formats/values/words.h"

#include <inttypes.h>
#include <string.h>

vtk_quote vtk_quoted(span text) {
    vtk_quote quote = {""};
    for (size_t index = 0; index < span_length(text) && index + 1 < sizeof quote.text; index++) {
        unsigned char letter = (unsigned char)text.begin[index];
        quote.text[index] = (char)(letter >= ' ' && letter <= '~' ? letter : '?');
    }
    return quote;
}

bg_status vtk_open(const vtk_file *file, span *out) {
    source opened;
    TRY(source_open(file->path, file->table, &opened, file->error));
    *out = (span){(const char *)opened.bytes, (const char *)opened.bytes + opened.size};
    if (opened.size >= 3 && memcmp(out->begin, "\xEF\xBB\xBF", 3) == 0)
        out->begin += 3;
    if (opened.size >= 4 && memchr(opened.bytes, 0, 4))
        return BG_FAIL(file->error, BG_ERROR_DATA,
                       "%s is UTF-16, or no VTK file at all; save VTK files as UTF-8", file->path);
    return BG_OK;
}

uint64_t vtk_line_at(span whole, const char *place) {
    uint64_t line = 1;
    for (const char *next = whole.begin; next < place; next++)
        line += *next == '\n' || (*next == '\r' && (next + 1 == whole.end || next[1] != '\n'));
    return line;
}

static word_fit parse_word(span word, value_type type, unsigned char *out) {
    double ignored;
    size_t length = span_length(word);
    if (length && out)
        return parse_typed_word(word.begin, length, type, out);
    return length && number_parse_double(word.begin, length, &ignored) == NUMBER_OK
               ? WORD_FITS
               : WORD_DOES_NOT_FIT;
}

static bg_status refuse_word(const vtk_file *file, span whole, span word, vtk_numbers wanted,
                             uint64_t index) {
    uint64_t line = vtk_line_at(whole, word.begin);
    if (word.begin == word.end)
        return BG_FAIL(file->error, BG_ERROR_DATA,
                       "%s line %" PRIu64 ": \"%s\" is cut short, after %" PRIu64 " of %" PRIu64
                       " values",
                       file->path, line, wanted.name, index, wanted.count);
    return BG_FAIL(file->error, BG_ERROR_DATA,
                   "%s line %" PRIu64 ": value %" PRIu64 " of %" PRIu64
                   " in \"%s\" is \"%s\", which is no %s",
                   file->path, line, index + 1, wanted.count, wanted.name, vtk_quoted(word).text,
                   value_type_name(wanted.type));
}

bg_status vtk_take_numbers(const vtk_file *file, span whole, span *rest, vtk_numbers wanted,
                           unsigned char **out) {
    /* With a count that the text cannot hold, the loop only looks for the place to blame. */
    bool stores = out && wanted.count <= (span_length(*rest) + 1) / 2, rounded = false;
    size_t size = value_size(wanted.type);
    unsigned char *values = stores ? vtk_allocate(file, wanted.count, size) : NULL;
    if (stores && !values)
        return BG_ERROR_MEMORY;
    for (uint64_t index = 0; index < wanted.count; index++) {
        span word = span_take_word(rest);
        word_fit fit = parse_word(word, wanted.type, values ? values + index * size : NULL);
        if (fit == WORD_DOES_NOT_FIT)
            return refuse_word(file, whole, word, wanted, index);
        rounded |= fit == WORD_ROUNDED;
    }
    if (rounded)
        notify(file->notices,
               "%s: \"%s\" has more digits than its type float32 holds; declare it double or "
               "Float64 to keep them",
               file->path, wanted.name);
    if (out)
        *out = values;
    return BG_OK;
}
