#include "formats/common/encoding.h"

#include "formats/values/utf8.h"

#include <string.h>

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

/* Lines that are valid UTF-8 stay as they are, for files that two programs have written to. */
static bg_status decode_windows_1252(source file, table *owner, document *out, bg_error *error) {
    uint64_t capacity = file.size;
    for (size_t index = 0; index < file.size; index++)
        capacity += file.bytes[index] >= 0x80 ? 2 : 0;
    unsigned char *text = table_allocate(owner, capacity, 1);
    if (!text)
        return BG_OUT_OF_MEMORY(error);
    size_t size = 0;
    for (const char *place = out->begin; place < out->end;) {
        source line = {(const unsigned char *)place, (size_t)(next_line(place, out->end) - place)};
        if (valid_utf8_length(line) == line.size) {
            memcpy(text + size, line.bytes, line.size);
            size += line.size;
        } else {
            size += recode_windows_1252(line, text + size);
        }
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

static bg_status decode(source file, table *owner, document *out, bg_error *error) {
    /* Without a byte-order mark, UTF-16 shows in the zero half of its first character. */
    bool big_endian = starts_with(file, "\xFE\xFF") || (file.size >= 2 && !file.bytes[0]);
    if (big_endian || starts_with(file, "\xFF\xFE") || (file.size >= 2 && !file.bytes[1]))
        return decode_utf16(file, big_endian, owner, out, error);
    set_text(out, file.bytes, file.size);
    size_t valid = valid_utf8_length(file);
    if (valid == file.size)
        return BG_OK;
    if (starts_with(file, UTF8_MARK))
        return DOCUMENT_FAIL(out, out->begin + valid, error,
                             "the file is marked as UTF-8, but this line is not UTF-8");
    return decode_windows_1252(file, owner, out, error);
}

bg_status decode_text(source file, table *owner, document *out, bg_error *error) {
    enum { DOS_END_OF_FILE = 0x1A };
    bg_status status = decode(file, owner, out, error);
    if (status != BG_OK)
        return status;
    source text = {(const unsigned char *)out->begin, (size_t)(out->end - out->begin)};
    const char *zero = memchr(text.bytes, 0, text.size);
    if (zero)
        return DOCUMENT_FAIL(out, zero, error,
                             "a zero byte; the file is not text in UTF-8, UTF-16 or Windows-1252");
    if (starts_with(text, UTF8_MARK))
        out->begin += strlen(UTF8_MARK);
    if (out->end > out->begin && out->end[-1] == DOS_END_OF_FILE)
        out->end--;
    return BG_OK;
}
