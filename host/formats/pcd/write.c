#include "formats/pcd/pcd.h"

#include "formats/common/records.h"
#include "formats/pcd/colour.h"
#include "formats/pcd/fields.h"
#include "formats/values/number.h"
#include "formats/values/value.h"

#include <inttypes.h>
#include <lzf.h>

static uint64_t data_size(const table *fields) {
    uint64_t size = 0;
    for (size_t index = 0; index < fields->column_count; index++)
        size += fields->columns[index].components * value_size(fields->columns[index].type);
    return size * fields->rows;
}

/* LZF adds at most one byte to 32. */
static uint64_t compressed_bound(uint64_t size) {
    return size + size / 16 + 64;
}

static pcd_encoding choose_encoding(const pcd_header *origin, const table *fields) {
    if (!origin ||
        (origin->encoding == PCD_COMPRESSED && compressed_bound(data_size(fields)) > UINT32_MAX))
        return PCD_BINARY;
    return origin->encoding;
}

/* As a float, an opaque colour can be a NaN, whose bits text would lose. */
static void declare_colours_unsigned(table *fields) {
    for (size_t index = 0; index < fields->column_count; index++)
        if (pcd_packed_channels(&fields->columns[index]))
            fields->columns[index].type = VALUE_U32;
}

static void write_header(FILE *stream, const table *fields, const pcd_header *origin,
                         pcd_encoding encoding) {
    const column *first = fields->columns, *end = first + fields->column_count;
    fputs("# .PCD v0.7 - Point Cloud Data file format\nVERSION 0.7\nFIELDS", stream);
    for (const column *field = first; field < end; field++)
        fprintf(stream, " %s", field->name);
    fputs("\nSIZE", stream);
    for (const column *field = first; field < end; field++)
        fprintf(stream, " %zu", value_size(field->type));
    fputs("\nTYPE", stream);
    for (const column *field = first; field < end; field++)
        fputs(!value_is_integer(field->type)         ? " F"
              : value_is_signed_integer(field->type) ? " I"
                                                     : " U",
              stream);
    fputs("\nCOUNT", stream);
    for (const column *field = first; field < end; field++)
        fprintf(stream, " %" PRIu32, field->components);
    fprintf(stream, "\nWIDTH %" PRIu64 "\nHEIGHT 1\nVIEWPOINT %s\nPOINTS %" PRIu64 "\nDATA %s\n",
            fields->rows, origin && origin->viewpoint ? origin->viewpoint : "0 0 0 1 0 0 0",
            fields->rows, pcd_encoding_names[encoding]);
}

static const unsigned char *value_of(const column *field, uint64_t row, uint32_t component) {
    return field->data + row * field->stride + component * field->component_stride;
}

static void write_ascii(FILE *stream, const table *fields) {
    for (uint64_t row = 0; row < fields->rows; row++) {
        for (size_t index = 0; index < fields->column_count; index++) {
            const column *field = &fields->columns[index];
            for (uint32_t part = 0; part < field->components; part++) {
                char text[NUMBER_TEXT_SIZE];
                number_print(field->type, value_of(field, row, part), text);
                fprintf(stream, "%s%s", index || part ? " " : "", text);
            }
        }
        fputc('\n', stream);
    }
}

static void gather_by_field(const table *fields, unsigned char *to) {
    for (size_t index = 0; index < fields->column_count; index++) {
        const column *field = &fields->columns[index];
        size_t size = value_size(field->type);
        for (uint64_t row = 0; row < fields->rows; row++)
            for (uint32_t part = 0; part < field->components; part++, to += size)
                value_copy(to, value_of(field, row, part), size, HOST_IS_BIG_ENDIAN);
    }
}

static bg_status write_compressed(FILE *stream, const char *path, table *fields, bg_error *error) {
    uint32_t size = (uint32_t)data_size(fields), room = (uint32_t)compressed_bound(size);
    unsigned char *plain = table_allocate(fields, room, 1),
                  *packed = table_allocate(fields, room, 1);
    if (!plain || !packed)
        return BG_OUT_OF_MEMORY(error);
    gather_by_field(fields, plain);
    uint32_t packed_size = size ? lzf_compress(plain, size, packed, room) : 0;
    if (size && !packed_size)
        return BG_FAIL(error, BG_ERROR_DATA, "cannot write %s: LZF compression failed", path);
    unsigned char sizes[2 * sizeof size];
    value_copy(sizes, &packed_size, sizeof size, HOST_IS_BIG_ENDIAN);
    value_copy(sizes + sizeof size, &size, sizeof size, HOST_IS_BIG_ENDIAN);
    fwrite(sizes, 1, sizeof sizes, stream);
    fwrite(packed, 1, packed_size, stream);
    return BG_OK;
}

static bg_status write_file(FILE *stream, const char *path, const pcd_header *origin, table *fields,
                            bg_error *error) {
    pcd_encoding encoding = choose_encoding(origin, fields);
    if (encoding == PCD_ASCII)
        declare_colours_unsigned(fields);
    write_header(stream, fields, origin, encoding);
    if (encoding == PCD_COMPRESSED)
        return write_compressed(stream, path, fields, error);
    (encoding == PCD_ASCII ? write_ascii : records_write)(stream, fields);
    return BG_OK;
}

bg_status pcd_write(FILE *stream, const char *path, const table *plain,
                    const write_options *options, bg_error *error) {
    const pcd_header *origin = records_origin(plain, PCD_ORIGIN);
    if (origin && origin->height > 1)
        notify(&options->notices, "%s has HEIGHT 1: a sample of an organised cloud is no grid",
               path);
    table stages[PCD_STAGES] = {0};
    bg_status status = pcd_make_fields(plain, path, options, stages, error);
    if (status == BG_OK)
        status = write_file(stream, path, origin, &stages[PCD_STAGES - 1], error);
    for (int step = 0; step < PCD_STAGES; step++)
        table_free(&stages[step]);
    return status;
}
