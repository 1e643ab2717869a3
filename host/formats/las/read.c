#include "formats/las/las.h"

#include "formats/las/columns.h"
#include "formats/las/crs.h"
#include "formats/las/laz/chunks.h"
#include "formats/las/laz/codec.h"
#include "formats/values/utf8.h"

#include <inttypes.h>

static size_t count_descriptors(const las_outline *outline) {
    return outline->extra_bytes ? outline->extra_bytes->payload_size / LAS_DESCRIPTOR_SIZE : 0;
}

/* The name in a descriptor, as UTF-8. Bytes that are not UTF-8 are taken as Latin-1. */
static const char *name_in(const unsigned char *descriptor, table *owner) {
    const unsigned char *name = descriptor + LAS_EXTRA_AT_NAME;
    size_t length = strnlen((const char *)name, LAS_NAME_SIZE), used = 0;
    unsigned char text[2 * LAS_NAME_SIZE];
    for (size_t index = 0; index < length;) {
        uint32_t character;
        size_t step = utf8_decode(name + index, length - index, &character);
        used += utf8_encode(step ? character : name[index], text + used);
        index += step ? step : 1;
    }
    return table_print(owner, "%.*s", (int)used, used ? (const char *)text : "");
}

static bg_status add_standard(const las_reader *reader) {
    las_outline *outline = reader->outline;
    las_field fields[LAS_MOST_STANDARD_FIELDS];
    size_t count = las_standard_fields(outline->layout.point_format, outline->layout.grids, fields);
    outline->described_length = las_standard_length(outline->layout.point_format);
    bg_status status = BG_OK;
    for (size_t index = 0; index < count && status == BG_OK; index++)
        status = las_add_field(reader, fields[index]);
    return status;
}

static bg_status add_described(const las_reader *reader) {
    las_outline *outline = reader->outline;
    bg_status status = BG_OK;
    for (size_t index = 0; index < count_descriptors(outline) && status == BG_OK; index++) {
        const unsigned char *descriptor =
            outline->extra_bytes->payload + index * LAS_DESCRIPTOR_SIZE;
        las_field field;
        bool is_known = las_parse_descriptor(descriptor, &field);
        field.start = outline->described_length;
        field.name = name_in(descriptor, reader->table);
        if (!field.name)
            return BG_OUT_OF_MEMORY(reader->error);
        if (!is_known || field.start + las_field_size(&field) > outline->layout.record_length) {
            notify(reader->sink,
                   "%s: the description of the extra bytes is not used from \"%s\" on, "
                   "because %s",
                   outline->path, field.name,
                   is_known ? "the records are too short for it" : "its data type is unknown");
            break;
        }
        outline->described_length += las_field_size(&field);
        if (field.components)
            status = las_add_field(reader, field);
    }
    return status;
}

static bg_status add_undescribed(const las_reader *reader) {
    las_outline *outline = reader->outline;
    las_field rest = {.name = "ExtraBytes",
                      .type = VALUE_U8,
                      .components = outline->layout.record_length - outline->described_length,
                      .start = outline->described_length};
    return rest.components ? las_add_field(reader, rest) : BG_OK;
}

static bg_status add_columns(const las_reader *reader) {
    las_outline *outline = reader->outline;
    size_t most = LAS_MOST_STANDARD_FIELDS + count_descriptors(outline) + 1;
    outline->fields = table_allocate(reader->table, most, sizeof *outline->fields);
    if (!outline->fields)
        return BG_OUT_OF_MEMORY(reader->error);
    TRY(add_standard(reader));
    TRY(add_described(reader));
    TRY(add_undescribed(reader));
    return las_add_records(reader);
}

bg_status las_read(const char *path, const read_options *options, table *out, bg_error *error) {
    source file;
    TRY(source_open(path, out, &file, error));
    las_outline *outline = table_allocate(out, 1, sizeof *outline);
    if (!outline)
        return BG_OUT_OF_MEMORY(error);
    las_reader reader = {outline, NULL, &options->notices, out, error};
    TRY(las_parse_outline(path, file, &options->notices, out, outline, error));
    if (outline->is_compressed) {
        TRY(laz_check_codec(path, error));
        TRY(laz_find_chunks(outline, file.size, out, error));
        reader.compressed = laz_records_open(outline, options, out);
    }
    out->format =
        table_print(out, "LA%c 1.%d, point format %" PRIu32, outline->is_compressed ? 'Z' : 'S',
                    outline->header[LAS_AT_MINOR], outline->layout.point_format);
    if (!out->format || (outline->is_compressed && !reader.compressed))
        return BG_OUT_OF_MEMORY(error);
    out->rows = outline->point_count;
    out->coordinate_columns = LAS_AXES;
    out->origin_format = LAS_ORIGIN;
    out->origin = outline;
    out->origin_size = sizeof outline->layout;
    las_find_crs(outline, &out->space);
    return add_columns(&reader);
}
