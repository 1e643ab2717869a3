/* A parcel is a run of blocks: a size, that many bytes, and padding to a multiple of 8. */
#include "formats/table/parcel.h"

#include <string.h>

typedef struct table_head {
    uint64_t number, rows, columns, coordinate_columns, origin_size, unnamed, has_origin,
        is_excerpt, is_recast;
    table_space space;
} table_head;

typedef struct column_head {
    uint32_t type, components, is_private, is_list, has_offsets, has_spelling;
    column_meaning meaning;
} column_head;

typedef struct cursor {
    unsigned char *bytes; /* NULL to count them */
    uint64_t size;
} cursor;

static void put(cursor *to, const void *bytes, uint64_t size) {
    uint64_t padded = size + -size % sizeof size;
    if (to->bytes) {
        memset(to->bytes + to->size + padded, 0, sizeof size);
        memcpy(to->bytes + to->size, &size, sizeof size);
    }
    if (to->bytes && size)
        memcpy(to->bytes + to->size + sizeof size, bytes, size);
    to->size += sizeof size + padded;
}

static const void *get(const unsigned char **bytes) {
    uint64_t size = 0;
    memcpy(&size, *bytes, sizeof size);
    const unsigned char *start = *bytes + sizeof size;
    *bytes = start + size + -size % sizeof size;
    return start;
}

static void put_text(cursor *to, const char *text) {
    put(to, text ? text : "", text ? strlen(text) + 1 : 1);
}

static void put_values(cursor *to, const column *values, uint64_t rows) {
    if (values->offsets)
        put(to, values->offsets, (rows + 1) * sizeof *values->offsets);
    put(to, values->data, values->offsets ? values->offsets[rows] : rows * values->stride);
}

static void get_values(const unsigned char **bytes, bool has_offsets, column *values) {
    values->offsets = has_offsets ? get(bytes) : NULL;
    values->data = get(bytes);
}

uint64_t parcel_write(const table *plain, size_t number, unsigned char *out) {
    cursor place = {out, 0}, *to = &place;
    table_head head = {number,
                       plain->rows,
                       plain->column_count,
                       plain->coordinate_columns,
                       plain->origin_size,
                       plain->unnamed,
                       plain->origin != NULL,
                       plain->is_excerpt,
                       plain->is_recast,
                       plain->space};
    put(to, &head, sizeof head);
    put_text(to, plain->format);
    put_text(to, plain->origin_format);
    put(to, plain->origin, plain->origin ? plain->origin_size : 0);
    for (const column *next = plain->columns; next < plain->columns + plain->column_count; next++) {
        column_head about = {next->type,    next->components,      next->is_private,
                             next->is_list, next->offsets != NULL, next->spelling != NULL,
                             next->meaning};
        put(to, &about, sizeof about);
        put_text(to, next->name);
        put_values(to, next, plain->rows);
        if (next->spelling)
            put_values(to, next->spelling, plain->rows);
    }
    return place.size;
}

bg_status parcel_read(const unsigned char **bytes, size_t *number, table *out, bg_error *error) {
    const table_head *head = get(bytes);
    const char *format = get(bytes), *origin_format = get(bytes);
    const void *origin = get(bytes);
    *number = head->number;
    *out = (table){.format = format,
                   .is_recast = head->is_recast,
                   .rows = head->rows,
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
