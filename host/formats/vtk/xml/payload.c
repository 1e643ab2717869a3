/* Uncompressed data follows its size in bytes. Compressed data follows the number of blocks, the
 * size of a block, the size of the last one (zero if it is full) and each block's stored size. */
#include "formats/vtk/xml/payload.h"

#include "formats/values/value.h"
#include "formats/values/words.h"
#include "library/system/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <zlib.h>

/* Deflate cannot do better than 258 bytes for two bits. */
enum { BASE64_BLOCK_SIZE = 3 << 12, HIGHEST_COMPRESSION = 1032 };

typedef struct opening {
    const vtk_file *file;
    const xml_outline *outline;
    xml_payload *payload;
    base64_reader place;
} opening;

void xml_payload_set_error(const xml_payload *self, bg_error *error, const char *format, ...) {
    bg_error cause;
    va_list arguments;
    va_start(arguments, format);
    bg_set_error_list(&cause, BG_ERROR_DATA, format, arguments);
    va_end(arguments);
    bg_set_error(error, BG_ERROR_DATA, "%s line %" PRIu64 ": array \"%s\" %s", self->path,
                 self->array->line, self->array->name, cause.message);
}

/* An upper bound on the bytes that are left, cheap enough to check before allocating. */
static bg_status require(const opening *self, uint64_t size) {
    if (size <= span_length(self->place.rest) + self->place.size - self->place.used)
        return BG_OK;
    return PAYLOAD_FAIL(self->payload, self->file->error,
                        "is cut short: %" PRIu64 " more bytes are needed", size);
}

/* Steps over the bytes if `out` is NULL. */
static bg_status take(opening *self, unsigned char *out, uint64_t size) {
    span *rest = &self->place.rest;
    TRY(require(self, size));
    if (!self->payload->is_base64) {
        if (out)
            memcpy(out, rest->begin, (size_t)size);
        rest->begin += size;
        return BG_OK;
    }
    if (base64_read(&self->place, out, size))
        return BG_OK;
    if (rest->begin == rest->end)
        return PAYLOAD_FAIL(self->payload, self->file->error,
                            "is cut short: its base64 ends early");
    return PAYLOAD_FAIL(self->payload, self->file->error, "is not base64 at byte %td: \"%s\"",
                        rest->begin - self->outline->whole.begin, vtk_quoted(*rest).text);
}

static bg_status take_size(opening *self, uint64_t *out) {
    unsigned char bytes[sizeof *out];
    TRY(take(self, bytes, value_size(self->outline->header_type)));
    *out = value_load_integer(self->outline->header_type, bytes, self->outline->swapped);
    return BG_OK;
}

static uint64_t decoded_size(const xml_payload *self, uint64_t block) {
    uint64_t left = self->size - block * self->block_size;
    return left < self->block_size ? left : self->block_size;
}

static bg_status locate_blocks(opening *self, xml_block *blocks, uint64_t count) {
    self->payload->blocks = blocks;
    for (uint64_t index = 0, unreleased = 0; index < count; index++) {
        blocks[index].start = self->place;
        TRY(take(self, NULL, blocks[index].stored_size));
        vtk_note_read(self->file, blocks[index].stored_size, &unreleased);
    }
    table_release_pages(self->file->table);
    return BG_OK;
}

static bg_status open_uncompressed(opening *self) {
    xml_payload *payload = self->payload;
    TRY(take_size(self, &payload->size));
    TRY(require(self, payload->size));
    if (!payload->is_base64) {
        payload->bytes = (const unsigned char *)self->place.rest.begin;
        return BG_OK;
    }
    payload->block_size = BASE64_BLOCK_SIZE;
    uint64_t count = (payload->size + BASE64_BLOCK_SIZE - 1) / BASE64_BLOCK_SIZE;
    xml_block *blocks = vtk_allocate(self->file, count, sizeof *blocks);
    if (!blocks)
        return BG_ERROR_MEMORY;
    for (uint64_t index = 0; index < count; index++)
        blocks[index].stored_size = decoded_size(payload, index);
    return locate_blocks(self, blocks, count);
}

static bg_status open_compressed(opening *self) {
    xml_payload *payload = self->payload;
    uint64_t count, last_size;
    TRY(take_size(self, &count));
    TRY(take_size(self, &payload->block_size));
    TRY(take_size(self, &last_size));
    TRY(require(self, vtk_product(count, value_size(self->outline->header_type))));
    if (count &&
        (last_size > payload->block_size || vtk_product(count, payload->block_size) > INT64_MAX))
        return PAYLOAD_FAIL(payload, self->file->error, "has impossible block sizes");
    payload->size = count * payload->block_size;
    if (count && last_size)
        payload->size -= payload->block_size - last_size;
    xml_block *blocks = vtk_allocate(self->file, count, sizeof *blocks);
    if (!blocks)
        return BG_ERROR_MEMORY;
    for (uint64_t index = 0; index < count; index++) {
        TRY(take_size(self, &blocks[index].stored_size));
        if (decoded_size(payload, index) / HIGHEST_COMPRESSION > blocks[index].stored_size)
            return PAYLOAD_FAIL(payload, self->file->error,
                                "promises more than its block %" PRIu64 " can hold", index + 1);
    }
    return locate_blocks(self, blocks, count);
}

bg_status xml_payload_open(const vtk_file *file, const xml_outline *outline, xml_payload *self) {
    const xml_array *array = self->array;
    opening state = {file, outline, self, {.rest = array->text}};
    if (outline->unknown_compressor)
        return PAYLOAD_FAIL(self, file->error,
                            "is compressed with %s; save the file with zlib or no compression",
                            outline->unknown_compressor);
    if (array->format == XML_FORMAT_APPENDED) {
        if (!outline->appended.begin)
            return PAYLOAD_FAIL(self, file->error,
                                "is appended, but there is no <AppendedData> that starts with _");
        if (array->offset > span_length(outline->appended))
            return PAYLOAD_FAIL(self, file->error, "has an offset beyond the appended data");
        state.place.rest = (span){outline->appended.begin + array->offset, outline->appended.end};
    }
    self->is_base64 = array->format == XML_FORMAT_INLINE || !outline->appended_is_raw;
    self->compressed = outline->compressed;
    self->swapped = outline->swapped;
    return self->compressed ? open_compressed(&state) : open_uncompressed(&state);
}

void xml_block_cache_clear(xml_block_cache *cache) {
    bg_free(cache->bytes);
    *cache = (xml_block_cache){0};
}

/* New memory with the block's stored bytes. Their base64 was checked when it was located. */
static unsigned char *decode_base64(const xml_block *block) {
    base64_reader place = block->start;
    unsigned char *bytes = bg_allocate(block->stored_size + 1, 1);
    if (bytes)
        (void)base64_read(&place, bytes, block->stored_size);
    return bytes;
}

static bg_status inflate_block(const xml_payload *self, uint64_t index, unsigned char *out,
                               bg_error *error) {
    const xml_block *block = &self->blocks[index];
    unsigned char *copy = self->is_base64 ? decode_base64(block) : NULL;
    if (self->is_base64 && !copy)
        return BG_OUT_OF_MEMORY(error);
    uLongf size = decoded_size(self, index);
    int result = uncompress(out, &size, copy ? copy : (const Bytef *)block->start.rest.begin,
                            block->stored_size);
    bg_free(copy);
    if (result == Z_MEM_ERROR)
        return BG_OUT_OF_MEMORY(error);
    if (result != Z_OK || size != decoded_size(self, index))
        return PAYLOAD_FAIL(self, error, "has damaged zlib data in block %" PRIu64, index + 1);
    return BG_OK;
}

static bg_status load_block(const xml_payload *self, uint64_t index, xml_block_cache *cache,
                            bg_error *error) {
    const xml_block *block = &self->blocks[index];
    if (cache->block && cache->block == block)
        return BG_OK;
    xml_block_cache_clear(cache);
    cache->bytes =
        self->compressed ? bg_allocate(decoded_size(self, index), 1) : decode_base64(block);
    if (!cache->bytes)
        return BG_OUT_OF_MEMORY(error);
    if (self->compressed)
        TRY(inflate_block(self, index, cache->bytes, error));
    cache->block = block;
    return BG_OK;
}

bg_status xml_payload_read(const xml_payload *self, xml_block_cache *cache, uint64_t first,
                           uint64_t size, unsigned char *out, bg_error *error) {
    if (self->bytes) {
        memcpy(out, self->bytes + first, (size_t)size);
        return BG_OK;
    }
    for (uint64_t done = 0, step; done < size; done += step) {
        uint64_t index = (first + done) / self->block_size,
                 start = (first + done) % self->block_size;
        uint64_t available = decoded_size(self, index) - start;
        step = size - done < available ? size - done : available;
        TRY(load_block(self, index, cache, error));
        memcpy(out + done, cache->bytes + start, (size_t)step);
    }
    return BG_OK;
}
