#include "io/records.h"

#include "io/value.h"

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
    for (size_t number = 2; !field.name[0] || table_find(records, field.name); number++) {
        field.name = table_print(records, "%s_%zu", wanted[0] ? wanted : "column", number);
        if (!field.name)
            return BG_OUT_OF_MEMORY(error);
    }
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

void records_write(FILE *stream, const table *records) {
    buffer pending = {.stream = stream};
    for (uint64_t row = 0; row < records->rows; row++)
        for (size_t index = 0; index < records->column_count; index++)
            put_cell(&pending, &records->columns[index], row);
    drain(&pending);
}
