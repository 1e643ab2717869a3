#include "formats/npy/store.h"

#include "formats/npy/half.h"
#include "formats/values/utf8.h"
#include "formats/values/value.h"

#include <stdio.h>

static void set_type(npy_stored *out, char kind, size_t size) {
    char order = value_size(out->values.type) == 1 ? '|' : '<';
    snprintf(out->type, sizeof out->type, "%c%c%zu", order, kind, size);
}

static void set_values(npy_stored *out, value_type type, uint32_t components, const void *data) {
    out->values =
        (column){.name = out->values.name, .type = type, .components = components, .data = data};
}

static size_t cell_size(const column *plain, uint64_t row) {
    return (size_t)(plain->offsets[row + 1] - plain->offsets[row]);
}

/* Returns the number of characters, or SIZE_MAX if the cell is not UTF-8. `out` may be NULL. */
static size_t decode_cell(const column *plain, uint64_t row, uint32_t *out) {
    size_t count = 0;
    for (uint64_t next = plain->offsets[row], end = plain->offsets[row + 1]; next < end; count++) {
        uint32_t character;
        size_t length = utf8_decode(plain->data + next, (size_t)(end - next), &character);
        if (!length)
            return SIZE_MAX;
        if (out)
            out[count] = character;
        next += length;
    }
    return count;
}

static size_t longest_cell(const column *plain, uint64_t rows, bool in_characters) {
    size_t longest = 1;
    for (uint64_t row = 0; row < rows; row++) {
        size_t length = in_characters ? decode_cell(plain, row, NULL) : cell_size(plain, row);
        longest = length > longest ? length : longest;
    }
    return longest;
}

/* As Unicode, unless the column was read as bytes or is not UTF-8. */
static bg_status store_text(const column *plain, const npy_field *original, table *records,
                            npy_stored *out, bg_error *error) {
    bool was_bytes = original && original->code[0] == 'S';
    size_t width = was_bytes ? SIZE_MAX : longest_cell(plain, records->rows, true);
    bool is_unicode = width != SIZE_MAX;
    if (!is_unicode)
        width = longest_cell(plain, records->rows, false);
    size_t unit = is_unicode ? NPY_CHARACTER_SIZE : 1;
    if (original && original->size / unit > width)
        width = original->size / unit;
    void *cells =
        width <= INT32_MAX / unit ? table_allocate(records, records->rows, width * unit) : NULL;
    if (!cells)
        return BG_OUT_OF_MEMORY(error);
    memset(cells, 0, (size_t)records->rows * width * unit);
    for (uint64_t row = 0; row < records->rows; row++)
        if (is_unicode)
            decode_cell(plain, row, (uint32_t *)cells + row * width);
        else
            memcpy((char *)cells + row * width, plain->data + plain->offsets[row],
                   cell_size(plain, row));
    set_values(out, is_unicode ? VALUE_U32 : VALUE_U8, (uint32_t)width, cells);
    set_type(out, is_unicode ? 'U' : 'S', width);
    return BG_OK;
}

/* Leaves `out` as it is unless every value is a half. */
static bg_status store_halves(const column *plain, table *records, npy_stored *out,
                              bg_error *error) {
    uint64_t count = records->rows * plain->components;
    uint16_t *halves = table_allocate(records, count, sizeof *halves);
    if (!halves)
        return BG_OUT_OF_MEMORY(error);
    const float *values = (const void *)plain->data;
    for (uint64_t index = 0; index < count; index++)
        if (!half_from_float(values[index], &halves[index]))
            return BG_OK;
    set_values(out, VALUE_U16, plain->components, halves);
    set_type(out, 'f', sizeof *halves);
    return BG_OK;
}

static bool holds_only_zero_and_one(const column *plain, uint64_t rows) {
    for (uint64_t index = 0; index < rows * plain->components; index++)
        if (plain->data[index] > 1)
            return false;
    return true;
}

static bg_status restore_type(const column *plain, const npy_field *original, table *records,
                              npy_stored *out, bg_error *error) {
    char kind = original->code[0];
    if (strcmp(original->code, "f2") == 0)
        return store_halves(plain, records, out, error);
    if (kind == 'M' || kind == 'm')
        snprintf(out->type, sizeof out->type, "<%s", original->code);
    else if (kind == 'b' && holds_only_zero_and_one(plain, records->rows))
        set_type(out, kind, 1);
    return BG_OK;
}

/* The number of values that every row of a list column has; zero if they differ. */
static uint32_t common_length(const column *plain, uint64_t rows) {
    for (uint64_t row = 1; row < rows; row++)
        if (cell_size(plain, row) != cell_size(plain, 0))
            return 0;
    return rows ? (uint32_t)(cell_size(plain, 0) / value_size(plain->type)) : 0;
}

static char kind_of(value_type type) {
    if (!value_is_integer(type))
        return 'f';
    return value_is_signed_integer(type) ? 'i' : 'u';
}

bg_status npy_store_column(const column *plain, const npy_field *original, table *records,
                           npy_stored *out, bg_error *error) {
    *out = (npy_stored){.values = *plain, .repeats = plain->components > 1 ? plain->components : 0};
    if (original && (original->type != plain->type || plain->is_list))
        original = NULL;
    if (plain->type == VALUE_TEXT)
        return store_text(plain, original, records, out, error);
    if (plain->is_list) {
        out->repeats = common_length(plain, records->rows);
        if (!out->repeats)
            return BG_OK;
    }
    set_type(out, kind_of(plain->type), value_size(plain->type));
    return original ? restore_type(plain, original, records, out, error) : BG_OK;
}
