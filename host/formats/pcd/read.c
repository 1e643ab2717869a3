#include "formats/pcd/pcd.h"

#include "formats/common/records.h"
#include "formats/common/source.h"
#include "formats/pcd/colour.h"

static bg_status add_columns(const pcd_reader *reader, pcd_header *header) {
    bg_status status = BG_OK;
    for (size_t index = 0; index < header->field_count && status == BG_OK; index++) {
        const column *field = &header->fields[index];
        if (pcd_can_unpack(header, field))
            status = pcd_unpack_colour(reader, header, field);
        else if (field->components && !pcd_is_padding(field))
            status = records_add_field(reader->table, *field, reader->path, reader->notices,
                                       reader->error);
    }
    if (status == BG_OK && !reader->table->column_count)
        return BG_FAIL(reader->error, BG_ERROR_DATA, "%s has no fields but padding", reader->path);
    return status;
}

bg_status pcd_read(const char *path, const read_options *options, table *out, bg_error *error) {
    static const char *const descriptions[] = {"PCD, ASCII", "PCD, binary", "PCD, compressed"};
    static bg_status (*const data_readers[])(pcd_reader *, pcd_header *) = {
        pcd_read_ascii, pcd_read_binary, pcd_read_compressed};
    source file;
    bg_status status = source_open(path, out, &file, error);
    if (status != BG_OK)
        return status;
    pcd_header *header = table_allocate(out, 1, sizeof *header);
    if (!header)
        return BG_OUT_OF_MEMORY(error);
    const char *text = (const char *)file.bytes;
    pcd_reader reader = {path, &options->notices, out, error, {text, text + file.size}, 0};
    status = pcd_parse_header(&reader, header);
    if (status == BG_OK)
        status = data_readers[header->encoding](&reader, header);
    if (status != BG_OK)
        return status;
    out->format = descriptions[header->encoding];
    out->rows = header->points;
    out->origin_format = PCD_ORIGIN;
    out->origin = header;
    out->origin_size = sizeof header->packing;
    return add_columns(&reader, header);
}
