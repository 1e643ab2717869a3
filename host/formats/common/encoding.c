#include "formats/common/encoding.h"

#include "formats/common/growing_buffer.h"
#include "formats/values/utf8.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { HIGH_SURROGATE = 0xD800, LOW_SURROGATE = 0xDC00, SURROGATE_MASK = 0xFC00 };

static const char UTF8_MARK[] = "\xEF\xBB\xBF";

static bool starts_with(source file, const char *mark) {
    return file.size >= strlen(mark) && memcmp(file.bytes, mark, strlen(mark)) == 0;
}

static bool is_ascii_block(const unsigned char *bytes) {
    uint64_t words[4];
    memcpy(words, bytes, sizeof words);
    return !((words[0] | words[1] | words[2] | words[3]) & UINT64_C(0x8080808080808080));
}

static size_t valid_utf8_length(source file) {
    size_t done = 0, step = 1;
    for (uint32_t character; done < file.size && step; done += step)
        step = file.size - done >= 32 && is_ascii_block(file.bytes + done)
                   ? 32
                   : utf8_decode(file.bytes + done, file.size - done, &character);
    return done;
}

static void set_text(document *out, const unsigned char *bytes, size_t size) {
    out->begin = (const char *)bytes;
    out->end = out->begin + size;
}

/* The first byte that is zero or not UTF-8, or the text's end. */
static const char *find_flaw(const document *text) {
    enum { PIECE_BYTES = 1 << 17 }; /* stays in the cache for the second look */
    const char *released = text->begin;
    for (const char *place = text->begin; place < text->end;) {
        const char *end = document_line_beyond(text, place, PIECE_BYTES);
        size_t valid = valid_utf8_length((source){(const void *)place, (size_t)(end - place)});
        const char *zero = memchr(place, 0, valid);
        if (zero || place + valid < end)
            return zero ? zero : place + valid;
        place = end;
        if (place - released >= DOCUMENT_STRETCH_BYTES) {
            document_release_pages(text);
            released = place;
        }
    }
    return text->end;
}

static size_t recode_windows_1252(source bytes, unsigned char *out) {
    /* Bytes 0x80 to 0x9F; all others are their own code points. */
    static const uint16_t replaced[32] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    size_t size = 0;
    for (size_t index = 0; index < bytes.size; index++) {
        uint32_t byte = bytes.bytes[index];
        size += utf8_encode(byte >= 0x80 && byte < 0xA0 ? replaced[byte - 0x80] : byte, out + size);
    }
    return size;
}

static size_t recode_stray_bytes(source line, unsigned char *out) {
    size_t size = 0;
    for (size_t done = 0; done < line.size;) {
        size_t valid = valid_utf8_length((source){line.bytes + done, line.size - done});
        memcpy(out + size, line.bytes + done, valid);
        size += valid;
        done += valid;
        if (done < line.size)
            size += recode_windows_1252((source){line.bytes + done++, 1}, out + size);
    }
    return size;
}

/* Other encodings form UTF-8 characters only by chance. */
static bool is_mostly_utf8(source file) {
    size_t characters = 0, strays = 0;
    for (size_t done = 0; done < file.size;) {
        size_t step = utf8_decode(file.bytes + done, file.size - done, &(uint32_t){0});
        characters += step > 1;
        strays += !step;
        done += step ? step : 1;
    }
    return characters > strays;
}

/* What is UTF-8 stays as it is, for files that two programs have written to. */
static bg_status decode_windows_1252(source file, table *owner, document *out, bg_error *error) {
    bool has_strays = is_mostly_utf8(file);
    uint64_t capacity = file.size;
    for (size_t index = 0; index < file.size; index++)
        capacity += file.bytes[index] >= 0x80 ? 2 : 0;
    unsigned char *text = table_allocate(owner, capacity, 1);
    if (!text)
        return BG_OUT_OF_MEMORY(error);
    size_t size = 0;
    for (const char *place = out->begin; place < out->end;) {
        source line = {(const unsigned char *)place, (size_t)(next_line(place, out->end) - place)};
        if (has_strays || valid_utf8_length(line) == line.size)
            size += recode_stray_bytes(line, text + size);
        else
            size += recode_windows_1252(line, text + size);
        place += line.size;
    }
    set_text(out, text, size);
    out->encoding = "Windows-1252";
    out->encoding_is_guessed = true;
    return BG_OK;
}

static uint32_t utf16_unit(const unsigned char *bytes, bool big_endian) {
    return (uint32_t)bytes[!big_endian] << 8 | bytes[big_endian];
}

/* Like utf8_decode. */
static size_t utf16_decode(const unsigned char *bytes, size_t size, bool big_endian,
                           uint32_t *character) {
    if (size < 2)
        return 0;
    *character = utf16_unit(bytes, big_endian);
    if ((*character & SURROGATE_MASK) != HIGH_SURROGATE)
        return (*character & SURROGATE_MASK) == LOW_SURROGATE ? 0 : 2;
    uint32_t low = size >= 4 ? utf16_unit(bytes + 2, big_endian) : 0;
    *character = 0x10000 + ((*character - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
    return (low & SURROGATE_MASK) == LOW_SURROGATE ? 4 : 0;
}

static bg_status decode_utf16(source file, bool big_endian, table *owner, document *out,
                              bg_error *error) {
    unsigned char *text = table_allocate(owner, file.size / 2, 3);
    if (!text)
        return BG_OUT_OF_MEMORY(error);
    size_t size = 0, done = 0;
    while (done < file.size) {
        uint32_t character;
        size_t step = utf16_decode(file.bytes + done, file.size - done, big_endian, &character);
        if (!step)
            break;
        size += utf8_encode(character, text + size);
        done += step;
    }
    set_text(out, text, size);
    out->encoding = "UTF-16";
    if (done < file.size)
        return DOCUMENT_FAIL(out, out->end, error, "a UTF-16 character is cut short or invalid");
    return BG_OK;
}

/* Returns 0 or an errno value; `text` holds what could be converted. */
static int convert(iconv_t converter, source file, buffer *text) {
    char *from = (char *)file.bytes;
    size_t left = file.size;
    for (int cause = E2BIG;;) {
        if (cause != E2BIG)
            return cause;
        if (!buffer_grow(text))
            return ENOMEM;
        char *to = (char *)text->bytes + text->size;
        size_t room = text->capacity - text->size;
        bool failed = iconv(converter, &from, &left, &to, &room) == (size_t)-1 ||
                      iconv(converter, NULL, NULL, &to, &room) == (size_t)-1;
        cause = failed ? errno : 0;
        text->size = text->capacity - room;
    }
}

static bg_status decode_named(source file, const char *name, table *owner, document *out,
                              bg_error *error) {
    iconv_t converter = iconv_open("UTF-8", name);
    if ((intptr_t)converter == -1)
        return BG_FAIL(error, BG_ERROR_ARGUMENT,
                       "the encoding \"%s\" is unknown; `iconv -l` lists the names", name);
    buffer text = {0};
    int cause = convert(converter, file, &text);
    iconv_close(converter);
    if (cause == ENOMEM) {
        free(text.bytes);
        return BG_OUT_OF_MEMORY(error);
    }
    set_text(out, text.bytes, text.size);
    out->encoding = name;
    TRY(buffer_hand_over(&text, owner, error));
    if (cause)
        return DOCUMENT_FAIL(out, out->end, error, "this line is not in the encoding %s", name);
    return BG_OK;
}

static bg_status refuse_zero(const document *text, const char *zero, bg_error *error) {
    return DOCUMENT_FAIL(text, zero, error,
                         "a zero byte; the file is not text, or needs --encoding");
}

/* `is_declared` leaves no room for a guess. */
static bg_status decode_utf8(source file, bool is_declared, table *owner, document *out,
                             bg_error *error) {
    set_text(out, file.bytes, file.size);
    if (file.bytes == owner->mapped) {
        out->mapped = owner->mapped;
        out->mapped_size = owner->mapped_size;
    }
    const char *flaw = find_flaw(out);
    if (flaw == out->end)
        return BG_OK;
    if (!*flaw)
        return refuse_zero(out, flaw, error);
    if (is_declared)
        return DOCUMENT_FAIL(out, flaw, error,
                             "the file is marked as UTF-8, but this line is not UTF-8");
    return decode_windows_1252(file, owner, out, error);
}

static bool has_utf32_mark(source file) {
    return file.size >= 4 && (memcmp(file.bytes, "\xFF\xFE\0\0", 4) == 0 ||
                              memcmp(file.bytes, "\0\0\xFE\xFF", 4) == 0);
}

static bg_status decode(source file, const char *named, table *owner, document *out,
                        bg_error *error) {
    if (has_utf32_mark(file))
        return decode_named(file, "UTF-32", owner, out, error);
    if (starts_with(file, "\xFE\xFF") || starts_with(file, "\xFF\xFE"))
        return decode_utf16(file, file.bytes[0] == 0xFE, owner, out, error);
    bool names_utf8 = named && (strcasecmp(named, "utf-8") == 0 || strcasecmp(named, "utf8") == 0);
    if (names_utf8 || starts_with(file, UTF8_MARK))
        return decode_utf8(file, true, owner, out, error);
    if (named)
        return decode_named(file, named, owner, out, error);
    /* Without a byte-order mark, UTF-16 shows in the zero half of its first character. */
    if (file.size >= 2 && (!file.bytes[0] || !file.bytes[1]))
        return decode_utf16(file, !file.bytes[0], owner, out, error);
    return decode_utf8(file, false, owner, out, error);
}

bg_status decode_text(source file, table *owner, document *out, bg_error *error) {
    enum { DOS_END_OF_FILE = 0x1A };
    const char *named = out->encoding;
    out->encoding = NULL;
    TRY(decode(file, named, owner, out, error));
    source text = {(const unsigned char *)out->begin, (size_t)(out->end - out->begin)};
    const char *zero = out->encoding ? memchr(text.bytes, 0, text.size) : NULL;
    if (zero)
        return refuse_zero(out, zero, error);
    if (starts_with(text, UTF8_MARK))
        out->begin += strlen(UTF8_MARK);
    if (out->end > out->begin && out->end[-1] == DOS_END_OF_FILE)
        out->end--;
    return BG_OK;
}
