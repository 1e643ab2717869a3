/* A parcel is a run of blocks: a size, that many bytes, and padding to a multiple of 8. */
#include "programs/mpi/parcel.h"

#include <string.h>

typedef struct table_head {
    uint64_t file, rows, columns, coordinate_columns, origin_size, unnamed, has_origin, is_excerpt;
    table_space space;
} table_head;

typedef struct column_head {
    uint32_t type, components, is_private, is_list, has_offsets, has_spelling;
    column_meaning meaning;
} column_head;

static void put(FILE *stream, const void *bytes, uint64_t size) {
    fwrite(&size, sizeof size, 1, stream);
    if (size)
        fwrite(bytes, 1, size, stream);
    fwrite(&(uint64_t){0}, 1, -size % sizeof size, stream);
}

static const void *get(const unsigned char **bytes) {
    uint64_t size = 0;
    memcpy(&size, *bytes, sizeof size);
    const unsigned char *start = *bytes + sizeof size;
    *bytes = start + size + -size % sizeof size;
    return start;
}

static void put_text(FILE *stream, const char *text) {
    put(stream, text ? text : "", text ? strlen(text) + 1 : 1);
}

static void put_values(FILE *stream, const column *values, uint64_t rows) {
    if (values->offsets)
        put(stream, values->offsets, (rows + 1) * sizeof *values->offsets);
    put(stream, values->data, values->offsets ? values->offsets[rows] : rows * values->stride);
}

static void get_values(const unsigned char **bytes, bool has_offsets, column *values) {
    values->offsets = has_offsets ? get(bytes) : NULL;
    values->data = get(bytes);
}

void parcel_write(FILE *stream, uint64_t file, const table *plain) {
    table_head head = {file,
                       plain->rows,
                       plain->column_count,
                       plain->coordinate_columns,
                       plain->origin_size,
                       plain->unnamed,
                       plain->origin != NULL,
                       plain->is_excerpt,
                       plain->space};
    put(stream, &head, sizeof head);
    put_text(stream, plain->origin_format);
    put(stream, plain->origin, plain->origin_size);
    for (const column *next = plain->columns; next < plain->columns + plain->column_count; next++) {
        column_head about = {next->type,    next->components,      next->is_private,
                             next->is_list, next->offsets != NULL, next->spelling != NULL,
                             next->meaning};
        put(stream, &about, sizeof about);
        put_text(stream, next->name);
        put_values(stream, next, plain->rows);
        if (next->spelling)
            put_values(stream, next->spelling, plain->rows);
    }
}

bg_status parcel_read(const unsigned char **bytes, uint64_t *file, table *out, bg_error *error) {
    const table_head *head = get(bytes);
    const char *origin_format = get(bytes);
    const void *origin = get(bytes);
    *file = head->file;
    *out = (table){.rows = head->rows,
                   .unnamed = head->unnamed,
                   .coordinate_columns = head->coordinate_columns,
                   .space = head->space,
                   .is_excerpt = head->is_excerpt,
                   .origin_format = origin_format,
                   .origin = head->has_origin ? origin : NULL,
                   .origin_size = head->origin_size};
    column *spellings = table_allocate(out, head->columns, sizeof *spellings);
    if (!spellings)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t index = 0; index < head->columns; index++) {
        const column_head *about = get(bytes);
        column next = {.name = get(bytes),
                       .type = (value_type)about->type,
                       .components = about->components,
                       .is_private = about->is_private,
                       .is_list = about->is_list,
                       .meaning = about->meaning,
                       .spelling = about->has_spelling ? spellings + index : NULL};
        get_values(bytes, about->has_offsets, &next);
        spellings[index] = (column){.name = next.name, .type = VALUE_TEXT, .components = 1};
        if (about->has_spelling)
            get_values(bytes, true, spellings + index);
        TRY(table_add_column(out, &next, error));
    }
    return BG_OK;
}
