#include "formats/vtk/legacy/values.h"

#include "formats/table/texts.h"
#include "formats/values/value.h"
#include "formats/values/words.h"

#include <inttypes.h>
#include <math.h>

static bg_status take_bytes(legacy_scanner *self, const char *name, uint64_t size,
                            const unsigned char **out) {
    if (size > span_length(self->rest))
        return LEGACY_FAIL(self,
                           "\"%s\" is cut short: it needs %" PRIu64 " bytes, and %zu are left",
                           name, size, span_length(self->rest));
    *out = (const unsigned char *)self->rest.begin;
    self->rest.begin += size;
    return BG_OK;
}

static bg_status take_binary(legacy_scanner *self, legacy_array array, uint64_t count,
                             column *out) {
    const unsigned char *bytes;
    uint64_t size = array.type.is_bit ? vtk_bytes_for_bits(count)
                                      : vtk_product(count, value_size(array.type.value));
    legacy_take_line(self);
    TRY(take_bytes(self, array.name, size, &bytes));
    if (!out)
        return BG_OK;
    out->swapped = !HOST_IS_BIG_ENDIAN;
    out->data = array.type.is_bit ? vtk_unpack_bits(&self->file, bytes, count) : bytes;
    return out->data ? BG_OK : BG_ERROR_MEMORY;
}

static bg_status take_ascii(legacy_scanner *self, legacy_array array, uint64_t count, column *out) {
    unsigned char *values = NULL;
    vtk_numbers wanted = {array.name, array.type.value, count};
    TRY(vtk_take_numbers(&self->file, self->whole, &self->rest, wanted, out ? &values : NULL));
    if (!out)
        return BG_OK;
    out->data = values;
    if (count && self->rest.begin == self->rest.end)
        notify(self->file.notices,
               "%s: the last line has no line end, so its last number may be cut short",
               self->file.path);
    return BG_OK;
}

/* In ASCII a string is a line. In binary it follows its length, a big-endian number whose two
 * highest bits say whether it has 8, 4, 2 or 1 bytes. */
static bg_status take_string(legacy_scanner *self, const char *name, span *out) {
    if (self->rest.begin == self->rest.end)
        return LEGACY_FAIL(self, "\"%s\" is cut short: it has too few strings", name);
    if (!self->binary) {
        *out = legacy_take_line(self);
        return out->end < self->rest.end
                   ? BG_OK
                   : LEGACY_FAIL(self, "\"%s\" is cut short: a string has no line end", name);
    }
    const unsigned char *bytes;
    size_t prefix_size = 8U >> ((unsigned char)*self->rest.begin >> 6);
    TRY(take_bytes(self, name, prefix_size, &bytes));
    uint64_t length = bytes[0] & 0x3FU;
    for (size_t index = 1; index < prefix_size; index++)
        length = length << 8 | bytes[index];
    TRY(take_bytes(self, name, length, &bytes));
    *out = (span){(const char *)bytes, self->rest.begin};
    return BG_OK;
}

/* Where each string starts in the file, so that only chosen ones are copied. */
typedef struct string_index {
    legacy_scanner scanner;
    const char **starts;
} string_index;

static span string_at(const string_index *index, uint64_t row) {
    legacy_scanner scanner = index->scanner;
    span text = {index->starts[row], index->starts[row]};
    scanner.rest.begin = text.begin;
    (void)take_string(&scanner, "", &text); /* it succeeded when the index was built */
    return text;
}

typedef struct wanted_strings {
    const string_index *index;
    row_set rows;
} wanted_strings;

static size_t write_string(const void *state, uint64_t position, char *out) {
    const wanted_strings *wanted = state;
    span text = string_at(wanted->index, row_at(wanted->rows, position));
    if (out && !wanted->index->scanner.binary)
        return legacy_decode(text, out);
    if (out)
        memcpy(out, text.begin, span_length(text));
    return span_length(text);
}

static bg_status fetch_strings(const column *from, row_set rows, table *owner, column *out,
                               bg_error *error) {
    wanted_strings wanted = {from->fetch_state, rows};
    return column_store_cells(rows.count, write_string, &wanted, owner, out, error);
}

static bg_status take_strings(legacy_scanner *self, const char *name, uint64_t count, column *out) {
    const char **starts = NULL;
    legacy_take_line(self);
    if (out && count <= span_length(self->rest)) {
        string_index *index = vtk_allocate(&self->file, 1, sizeof *index);
        starts = vtk_allocate(&self->file, count, sizeof *starts);
        if (!index || !starts)
            return BG_ERROR_MEMORY;
        *index = (string_index){*self, starts};
        index->scanner.file.error = NULL;
        out->fetch = fetch_strings;
        out->fetch_state = index;
    }
    for (uint64_t row = 0; row < count; row++) {
        span text;
        if (starts)
            starts[row] = self->rest.begin;
        TRY(take_string(self, name, &text));
    }
    return BG_OK;
}

/* A blank line ends the block, except among the component names, where it is an empty name. */
static void skip_metadata(legacy_scanner *self, uint64_t components) {
    if (!legacy_accept(self, "METADATA"))
        return;
    legacy_take_line(self);
    for (uint64_t names_left = 0; self->rest.begin < self->rest.end;) {
        span line = legacy_take_line(self), word = span_take_word(&line);
        if (names_left)
            names_left--;
        else if (span_is(word, "COMPONENT_NAMES"))
            names_left = components;
        else if (word.begin == word.end)
            return;
    }
}

bg_status legacy_take_values(legacy_scanner *self, legacy_array array, column *out) {
    if (!array.components || array.components > INT32_MAX)
        return LEGACY_FAIL(self, "\"%s\" cannot have %" PRIu64 " components", array.name,
                           array.components);
    uint64_t count = vtk_product(array.tuples, array.components);
    if (out)
        *out = (column){
            .name = array.name, .type = array.type.value, .components = (uint32_t)array.components};
    if (array.type.value == VALUE_TEXT)
        TRY(take_strings(self, array.name, count, out));
    else
        TRY((self->binary ? take_binary : take_ascii)(self, array, count, out));
    skip_metadata(self, array.components);
    return BG_OK;
}

bg_status legacy_take_numbers(legacy_scanner *self, legacy_array array, vtk_values *out) {
    if (!out)
        return legacy_take_values(self, array, NULL);
    if (array.type.value == VALUE_TEXT)
        return LEGACY_FAIL(self, "\"%s\" holds strings, not numbers", array.name);
    column values;
    TRY(legacy_take_values(self, array, &values));
    *out = (vtk_values){array.name, values.type, values.swapped, values.data,
                        array.tuples * array.components};
    return BG_OK;
}

/* True if the fraction is a byte over 255, printed with six digits or more. */
static bool is_byte(double fraction) {
    return fraction >= 0 && fraction <= 1 && fabs(fraction * 255 - round(fraction * 255)) < 1e-3;
}

bg_status legacy_take_colours(legacy_scanner *self, legacy_array array, column *out) {
    array.type = (vtk_type){self->binary ? VALUE_U8 : VALUE_F64, false};
    TRY(legacy_take_values(self, array, out));
    if (self->binary || !out)
        return BG_OK;
    const double *fractions = (const void *)out->data;
    uint64_t count = array.tuples * array.components;
    for (uint64_t index = 0; index < count; index++)
        if (!is_byte(fractions[index]))
            return BG_OK;
    unsigned char *bytes = vtk_allocate(&self->file, count, 1);
    if (!bytes)
        return BG_ERROR_MEMORY;
    for (uint64_t index = 0; index < count; index++)
        bytes[index] = (unsigned char)round(fractions[index] * 255);
    out->type = VALUE_U8;
    out->data = bytes;
    return BG_OK;
}
