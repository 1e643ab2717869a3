#include "io/vtk/words.h"

#include "io/number.h"
#include "io/ply/ascii_value.h"

#include <inttypes.h>
#include <string.h>

/* Not tolower, which depends on the locale. */
static int lower_case(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool vtk_text_is(vtk_text text, const char *word) {
    for (; text.begin < text.end && *word; text.begin++, word++)
        if (lower_case(*text.begin) != lower_case(*word))
            return false;
    return text.begin == text.end && !*word;
}

vtk_quote vtk_quoted(vtk_text text) {
    vtk_quote quote = {""};
    for (size_t index = 0; index < vtk_text_length(text) && index + 1 < sizeof quote.text;
         index++) {
        unsigned char letter = (unsigned char)text.begin[index];
        quote.text[index] = (char)(letter >= ' ' && letter <= '~' ? letter : '?');
    }
    return quote;
}

bg_status vtk_open(const vtk_file *file, vtk_text *out) {
    source opened;
    TRY(source_open(file->path, file->table, &opened, file->error));
    *out = (vtk_text){(const char *)opened.bytes, (const char *)opened.bytes + opened.size};
    if (opened.size >= 3 && memcmp(out->begin, "\xEF\xBB\xBF", 3) == 0)
        out->begin += 3;
    if (opened.size >= 4 && memchr(opened.bytes, 0, 4))
        return BG_FAIL(file->error, BG_ERROR_DATA,
                       "%s is UTF-16, or no VTK file at all; save VTK files as UTF-8", file->path);
    return BG_OK;
}

uint64_t vtk_line_at(vtk_text whole, const char *place) {
    uint64_t line = 1;
    for (const char *next = whole.begin; next < place; next++)
        line += *next == '\n' || (*next == '\r' && (next + 1 == whole.end || next[1] != '\n'));
    return line;
}

vtk_text vtk_take_word(vtk_text *rest) {
    const char *next = rest->begin;
    while (next < rest->end && vtk_is_blank(*next))
        next++;
    const char *begin = next;
    while (next < rest->end && !vtk_is_blank(*next))
        next++;
    rest->begin = next;
    return (vtk_text){begin, next};
}

static ply_fit parse_word(vtk_text word, value_type type, unsigned char *out) {
    double ignored;
    size_t length = vtk_text_length(word);
    if (length && out)
        return ply_parse_value(word.begin, length, type, out);
    return length && number_parse_double(word.begin, length, &ignored) == NUMBER_OK
               ? PLY_FITS
               : PLY_DOES_NOT_FIT;
}

static bg_status refuse_word(const vtk_file *file, vtk_text whole, vtk_text word,
                             vtk_numbers wanted, uint64_t index) {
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

bg_status vtk_take_numbers(const vtk_file *file, vtk_text whole, vtk_text *rest, vtk_numbers wanted,
                           unsigned char **out) {
    /* With a count that the text cannot hold, the loop only looks for the place to blame. */
    bool stores = out && wanted.count <= (vtk_text_length(*rest) + 1) / 2, rounded = false;
    size_t size = value_size(wanted.type);
    unsigned char *values = stores ? vtk_allocate(file, wanted.count, size) : NULL;
    if (stores && !values)
        return BG_ERROR_MEMORY;
    for (uint64_t index = 0; index < wanted.count; index++) {
        vtk_text word = vtk_take_word(rest);
        ply_fit fit = parse_word(word, wanted.type, values ? values + index * size : NULL);
        if (fit == PLY_DOES_NOT_FIT)
            return refuse_word(file, whole, word, wanted, index);
        rounded |= fit == PLY_ROUNDED;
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
