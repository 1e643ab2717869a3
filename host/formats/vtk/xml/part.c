#include "formats/vtk/xml/part.h"

#include "formats/values/words.h"

#include <inttypes.h>

enum { BYTES_PER_SCAN = 4096 };

static const char *tuples_of(const xml_array *array) {
    return array->is_about_cells ? "cells or corners" : "points";
}

static uint64_t count_words(span text) {
    uint64_t count = 0;
    while (span_length(span_take_word(&text)))
        count++;
    return count;
}

/* Strings are written as the numbers of their bytes, signed or not as the writer's `char` is. */
static bg_status parse_characters(const vtk_file *file, span whole, xml_payload *payload) {
    span rest = payload->array->text;
    vtk_numbers wanted = {payload->array->name, VALUE_I16, count_words(rest)};
    unsigned char *bytes;
    TRY(vtk_take_numbers(file, whole, &rest, wanted, &bytes));
    for (uint64_t index = 0; index < wanted.count; index++) {
        int code = ((const int16_t *)(void *)bytes)[index];
        if (code < INT8_MIN || code > UINT8_MAX)
            return PAYLOAD_FAIL(payload, file->error, "holds %d, which is not a byte", code);
        bytes[index] = (unsigned char)code;
    }
    payload->bytes = bytes;
    payload->size = wanted.count;
    return BG_OK;
}

static bg_status parse_numbers(const vtk_file *file, span whole, xml_payload *payload) {
    const xml_array *array = payload->array;
    span rest = array->text;
    vtk_numbers wanted = {array->name, array->type.value,
                          vtk_product(array->rows, array->components)};
    unsigned char *values;
    TRY(vtk_take_numbers(file, whole, &rest, wanted, &values));
    if (count_words(rest))
        return PAYLOAD_FAIL(
            payload, file->error, "has %" PRIu64 " values, but its %" PRIu64 " %s need %" PRIu64,
            wanted.count + count_words(rest), array->rows, tuples_of(array), wanted.count);
    payload->bytes = values;
    payload->size = wanted.count * value_size(wanted.type);
    return BG_OK;
}

static bg_status index_strings(const vtk_file *file, xml_block_cache *cache, xml_part *part) {
    const xml_payload *payload = &part->payload;
    uint64_t rows = payload->array->rows, found = 0;
    if (rows > payload->size)
        return PAYLOAD_FAIL(payload, file->error, "has fewer strings than there are points");
    uint64_t *starts = vtk_allocate(file, rows + 1, sizeof *starts);
    if (!starts)
        return BG_ERROR_MEMORY;
    starts[0] = 0;
    for (uint64_t first = 0; first < payload->size; first += BYTES_PER_SCAN) {
        unsigned char bytes[BYTES_PER_SCAN];
        uint64_t size = payload->size - first < sizeof bytes ? payload->size - first : sizeof bytes;
        TRY(xml_payload_read(payload, cache, first, size, bytes, file->error));
        for (uint64_t index = 0; index < size; index++)
            if (!bytes[index] && ++found <= rows)
                starts[found] = first + index + 1;
    }
    if (found != rows)
        return PAYLOAD_FAIL(payload, file->error, "has %" PRIu64 " strings for %" PRIu64 " points",
                            found, rows);
    part->string_starts = starts;
    return BG_OK;
}

static bg_status unpack_bits(const vtk_file *file, xml_block_cache *cache, uint64_t count,
                             xml_payload *payload) {
    unsigned char *bits = vtk_allocate(file, payload->size, 1);
    if (!bits)
        return BG_ERROR_MEMORY;
    TRY(xml_payload_read(payload, cache, 0, payload->size, bits, file->error));
    payload->bytes = vtk_unpack_bits(file, bits, count);
    payload->size = count;
    return payload->bytes ? BG_OK : BG_ERROR_MEMORY;
}

static bg_status check_numbers(const vtk_file *file, xml_block_cache *cache, xml_payload *payload) {
    const xml_array *array = payload->array;
    uint64_t count = vtk_product(array->rows, array->components);
    uint64_t size = array->type.is_bit ? vtk_bytes_for_bits(count)
                                       : vtk_product(count, value_size(array->type.value));
    if (payload->size != size)
        return PAYLOAD_FAIL(payload, file->error,
                            "has %" PRIu64 " bytes, but its %" PRIu64 " %s need %" PRIu64,
                            payload->size, array->rows, tuples_of(array), size);
    return array->type.is_bit ? unpack_bits(file, cache, count, payload) : BG_OK;
}

bg_status xml_part_open(const vtk_file *file, const xml_outline *outline, const xml_array *array,
                        xml_block_cache *cache, xml_part *out) {
    *out = (xml_part){.payload = {.path = file->path, .array = array}};
    bool is_text = array->type.value == VALUE_TEXT;
    if (array->format != XML_FORMAT_ASCII)
        TRY(xml_payload_open(file, outline, &out->payload));
    else if (is_text)
        TRY(parse_characters(file, outline->whole, &out->payload));
    else
        return parse_numbers(file, outline->whole, &out->payload);
    return is_text ? index_strings(file, cache, out) : check_numbers(file, cache, &out->payload);
}

static bg_status decode_all(const vtk_file *file, xml_block_cache *cache, xml_payload *payload) {
    if (payload->bytes)
        return BG_OK;
    unsigned char *bytes = vtk_allocate(file, payload->size, 1);
    if (!bytes)
        return BG_ERROR_MEMORY;
    TRY(xml_payload_read(payload, cache, 0, payload->size, bytes, file->error));
    payload->bytes = bytes;
    return BG_OK;
}

bg_status xml_load_numbers(const vtk_file *file, const xml_outline *outline, const xml_array *array,
                           vtk_values *out) {
    xml_part part = {.payload = {.path = file->path, .array = array}};
    if (array->type.value == VALUE_TEXT)
        return PAYLOAD_FAIL(&part.payload, file->error, "holds strings, not numbers");
    xml_block_cache cache = {0};
    bg_status status = xml_part_open(file, outline, array, &cache, &part);
    if (status == BG_OK)
        status = decode_all(file, &cache, &part.payload);
    xml_block_cache_clear(&cache);
    if (status == BG_OK)
        *out = (vtk_values){array->name, array->type.value, part.payload.swapped,
                            part.payload.bytes, array->rows * array->components};
    return status;
}
