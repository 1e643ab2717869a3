#include "formats/common/records.h"

#include "formats/values/value.h"

enum { BUFFER_BYTES = 1 << 16 };

/* Spares a locked stdio call for each value. */
typedef struct buffer {
    FILE *stream;
    size_t used;
    unsigned char bytes[BUFFER_BYTES];
} buffer;

bg_status records_add_field(table *records, column field, const char *path, const notices *sink,
                            bg_error *error) {
    const char *wanted = field.name;
    field.name = table_unused_name(records, wanted, "column");
    if (!field.name)
        return BG_OUT_OF_MEMORY(error);
    if (field.name != wanted)
        notify(sink, "%s: column \"%s\" is written as \"%s\", because its name is %s", path, wanted,
               field.name, wanted[0] ? "taken" : "empty");
    return table_add_column(records, &field, error);
}

bool records_can_hold(const column *field, const char *format, const char *path,
                      const notices *sink) {
    if (field->offsets)
        notify(sink, "%s: column \"%s\" is left out, because %s cannot hold %s", path, field->name,
               format, field->is_list ? "lists; PLY can" : "text; CSV and NPY can");
    return !field->offsets;
}

const void *records_origin(const table *from, const char *origin_format) {
    bool matches = from->origin_format && strcmp(from->origin_format, origin_format) == 0;
    return matches ? from->origin : NULL;
}

const column *records_private_column(const table *from) {
    for (size_t index = 0; index < from->column_count; index++)
        if (from->columns[index].is_private)
            return &from->columns[index];
    return NULL;
}

static void drain(buffer *pending) {
    fwrite(pending->bytes, 1, pending->used, pending->stream);
    pending->used = 0;
}

static void put_value(buffer *pending, const unsigned char *value, size_t size, bool swapped) {
    if (pending->used + size > BUFFER_BYTES)
        drain(pending);
    value_copy(pending->bytes + pending->used, value, size, swapped);
    pending->used += size;
}

static void put_cell(buffer *pending, const column *field, uint64_t row) {
    size_t size = value_size(field->type);
    uint64_t start = field->offsets ? field->offsets[row] : row * field->stride;
    uint64_t end = field->offsets ? field->offsets[row + 1] : start + field->components * size;
    for (; start < end; start += size)
        put_value(pending, field->data + start, size, field->swapped != HOST_IS_BIG_ENDIAN);
}

static inline void scatter(unsigned char *to, size_t to_stride, const unsigned char *from,
                           size_t from_stride, size_t size, uint64_t rows) {
    for (uint64_t row = 0; row < rows; row++)
        memcpy(to + row * to_stride, from + row * from_stride, size);
}

/* The size of a record, if all are alike and their bytes can be copied as they are; else zero. */
static size_t plain_record_size(const table *records) {
    size_t size = 0;
    for (const column *field = records->columns; field < records->columns + records->column_count;
         field++) {
        if (field->offsets || field->swapped != HOST_IS_BIG_ENDIAN)
            return 0;
        size += field->components * value_size(field->type);
    }
    return size <= BUFFER_BYTES ? size : 0;
}

static void write_by_columns(buffer *pending, const table *records, size_t record_size) {
    for (uint64_t first = 0, rows = BUFFER_BYTES / record_size; first < records->rows;
         first += rows) {
        rows = rows < records->rows - first ? rows : records->rows - first;
        unsigned char *to = pending->bytes;
        for (const column *field = records->columns;
             field < records->columns + records->column_count; field++) {
            const unsigned char *from = field->data + first * field->stride;
            size_t size = field->components * value_size(field->type);
            if (size == 4)
                scatter(to, record_size, from, field->stride, 4, rows);
            else if (size == 8)
                scatter(to, record_size, from, field->stride, 8, rows);
            else
                scatter(to, record_size, from, field->stride, size, rows);
            to += size;
        }
        pending->used = rows * record_size;
        drain(pending);
    }
}

void records_write(FILE *stream, const table *records) {
    buffer pending = {.stream = stream};
    size_t record_size = plain_record_size(records);
    if (record_size) {
        write_by_columns(&pending, records, record_size);
        return;
    }
    for (uint64_t row = 0; row < records->rows; row++)
        for (size_t index = 0; index < records->column_count; index++)
            put_cell(&pending, &records->columns[index], row);
    drain(&pending);
}
