#include "formats/common/gzip.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WINDOW = MAX_WBITS + 16, MEMORY_LEVEL = 8, BLOCK_BYTES = 1 << 16, LIMIT_GIB = 64 };

/* Tables of numbers compress about 3 to 30 times. */
enum { FREE_MIB = 128, MOST_RATIO = 250 };

typedef struct expansion {
    unsigned char *bytes;
    size_t size, capacity;
} expansion;

struct gzip_writer {
    z_stream state;
    FILE *stream;
};

bool is_gzip(source file) {
    return file.size >= 2 && file.bytes[0] == 0x1F && file.bytes[1] == 0x8B;
}

static uInt portion(size_t size) {
    return size < UINT_MAX ? (uInt)size : UINT_MAX;
}

static bg_status make_room(expansion *out, size_t consumed, const char *name, bg_error *error) {
    if (out->size < out->capacity)
        return BG_OK;
    if ((uint64_t)out->size >> 30 >= LIMIT_GIB)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s expands to %d GiB or more, which is the limit; decompress it first",
                       name, LIMIT_GIB);
    if (out->size >> 20 >= FREE_MIB && out->size / MOST_RATIO > consumed)
        return BG_FAIL(
            error, BG_ERROR_DATA,
            "%s expands over %d times, which is the limit beyond %d MiB; decompress it first", name,
            MOST_RATIO, FREE_MIB);
    out->capacity = out->capacity ? 2 * out->capacity : BLOCK_BYTES;
    unsigned char *grown = out->capacity > out->size ? realloc(out->bytes, out->capacity) : NULL;
    if (!grown)
        return BG_OUT_OF_MEMORY(error);
    out->bytes = grown;
    return BG_OK;
}

static bg_status inflate_members(z_stream *state, source file, const char *name, expansion *out,
                                 bg_error *error) {
    const unsigned char *end = file.bytes + file.size;
    state->next_in = file.bytes;
    for (;;) {
        bg_status status = make_room(out, (size_t)(state->next_in - file.bytes), name, error);
        if (status != BG_OK)
            return status;
        state->avail_in = portion((size_t)(end - state->next_in));
        state->next_out = out->bytes + out->size;
        state->avail_out = portion(out->capacity - out->size);
        int result = inflate(state, Z_NO_FLUSH);
        out->size = (size_t)(state->next_out - out->bytes);
        if (result == Z_STREAM_END) {
            /* Archivers may pad the last block with zeros. */
            while (state->next_in < end && !*state->next_in)
                state->next_in++;
            if (state->next_in == end)
                return BG_OK;
            result = inflateReset(state);
        }
        if (result == Z_MEM_ERROR)
            return BG_OUT_OF_MEMORY(error);
        if (result != Z_OK)
            return BG_FAIL(error, BG_ERROR_DATA, "%s: the gzip data is damaged at byte %td: %s",
                           name, state->next_in - file.bytes,
                           state->msg ? state->msg : "the file is cut short");
    }
}

bg_status gzip_expand(const char *name, table *owner, source *file, bg_error *error) {
    z_stream state = {0};
    if (inflateInit2(&state, GZIP_WINDOW) != Z_OK)
        return BG_OUT_OF_MEMORY(error);
    expansion content = {0};
    bg_status status = inflate_members(&state, *file, name, &content, error);
    inflateEnd(&state);
    if (status != BG_OK) {
        free(content.bytes);
        return status;
    }
    *file = (source){content.bytes, content.size};
    return table_adopt(owner, content.bytes, free, error);
}

static void end_deflation(void *state) {
    deflateEnd(state);
}

gzip_writer *gzip_start(FILE *stream, table *owner) {
    gzip_writer *self = table_allocate(owner, 1, sizeof *self);
    if (!self)
        return NULL;
    *self = (gzip_writer){.stream = stream};
    if (deflateInit2(&self->state, Z_DEFAULT_COMPRESSION, Z_DEFLATED, GZIP_WINDOW, MEMORY_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK)
        return NULL;
    return table_adopt(owner, &self->state, end_deflation, NULL) == BG_OK ? self : NULL;
}

void gzip_write(gzip_writer *self, const void *bytes, uint32_t size, bool last) {
    unsigned char block[BLOCK_BYTES];
    self->state.next_in = bytes;
    self->state.avail_in = size;
    do {
        self->state.next_out = block;
        self->state.avail_out = sizeof block;
        deflate(&self->state, last ? Z_FINISH : Z_NO_FLUSH);
        fwrite(block, 1, sizeof block - self->state.avail_out, self->stream);
    } while (!self->state.avail_out);
}
