/* Reading binary data, point after point, and compressed data, field after field. */
#include "formats/pcd/header.h"

#include "formats/values/value.h"
#include "formats/values/words.h"

#include <inttypes.h>
#include <lzf.h>

/* The longest match of LZF stands for 264 bytes and takes three. */
enum { SIZES_BYTES = 8, GREATEST_LZF_RATIO = 88 };

/* PCL fills files up to a whole page with zeros. */
static void report_unread(const pcd_reader *reader, const char *end) {
    const char *next = end;
    while (next < reader->rest.end && (!*next || *next == '\n' || *next == '\r'))
        next++;
    if (next < reader->rest.end)
        notify(reader->notices,
               "%s: the last %td bytes are not read, because the header's counts do not cover them",
               reader->path, reader->rest.end - end);
}

bg_status pcd_read_binary(pcd_reader *reader, pcd_header *header) {
    uint64_t room = span_length(reader->rest) / header->record_size;
    if (header->points > room)
        return BG_FAIL(reader->error, BG_ERROR_DATA,
                       "%s is cut short: it ends after %" PRIu64 " of %" PRIu64 " points",
                       reader->path, room, header->points);
    size_t start = 0;
    for (column *field = header->fields; field < header->fields + header->field_count; field++) {
        field->data = (const unsigned char *)reader->rest.begin + (header->points ? start : 0);
        field->stride = (size_t)header->record_size;
        field->swapped = HOST_IS_BIG_ENDIAN;
        start += field->components * value_size(field->type);
    }
    report_unread(reader, reader->rest.begin + header->points * header->record_size);
    return BG_OK;
}

/* PCL leaves padding fields out of compressed data, and other writers keep them. */
static bg_status check_size(const pcd_reader *reader, const pcd_header *header, uint32_t size,
                            bool *has_padding) {
    uint64_t unpadded = 0;
    for (const column *field = header->fields; field < header->fields + header->field_count;
         field++)
        unpadded += pcd_is_padding(field) ? 0 : field->components * value_size(field->type);
    *has_padding = header->points * header->record_size == size;
    if (header->points <= size && (*has_padding || header->points * unpadded == size))
        return BG_OK;
    return BG_FAIL(reader->error, BG_ERROR_DATA,
                   "%s: the compressed data stand for %" PRIu32
                   " bytes, but the header promises %" PRIu64 " points of %" PRIu64 " bytes",
                   reader->path, size, header->points, unpadded);
}

static bg_status decompress(const pcd_reader *reader, uint32_t packed, uint32_t size,
                            unsigned char **out) {
    if (size / GREATEST_LZF_RATIO <= packed && (packed || !size)) {
        *out = table_allocate(reader->table, size, 1);
        if (!*out)
            return BG_OUT_OF_MEMORY(reader->error);
        if (!size || lzf_decompress(reader->rest.begin + SIZES_BYTES, packed, *out, size) == size)
            return BG_OK;
    }
    return BG_FAIL(reader->error, BG_ERROR_DATA,
                   "%s: the compressed data after line %" PRIu64 " are damaged", reader->path,
                   reader->line);
}

bg_status pcd_read_compressed(pcd_reader *reader, pcd_header *header) {
    size_t available = span_length(reader->rest);
    uint32_t packed = 0, size = 0;
    if (available >= SIZES_BYTES) {
        value_copy(&packed, reader->rest.begin, sizeof packed, HOST_IS_BIG_ENDIAN);
        value_copy(&size, reader->rest.begin + sizeof packed, sizeof size, HOST_IS_BIG_ENDIAN);
    }
    if (available < SIZES_BYTES + (uint64_t)packed)
        return BG_FAIL(reader->error, BG_ERROR_DATA,
                       "%s is cut short: it ends %zu bytes into the compressed data", reader->path,
                       available);
    bool has_padding;
    unsigned char *next = NULL;
    bg_status status = check_size(reader, header, size, &has_padding);
    if (status == BG_OK)
        status = decompress(reader, packed, size, &next);
    if (status != BG_OK)
        return status;
    for (column *field = header->fields; field < header->fields + header->field_count; field++) {
        field->data = next;
        field->stride = field->components * value_size(field->type);
        field->swapped = HOST_IS_BIG_ENDIAN;
        if (has_padding || !pcd_is_padding(field))
            next += header->points * field->stride;
    }
    report_unread(reader, reader->rest.begin + SIZES_BYTES + packed);
    return BG_OK;
}
