#include "formats/npy/npy.h"

#include "formats/common/records.h"
#include "formats/npy/literal.h"
#include "formats/npy/store.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { HEADER_ALIGNMENT = 64 };

typedef enum array_form { FORM_MATRIX, FORM_STRUCTURED } array_form;

typedef struct layout {
    table records;
    npy_stored *fields; /* one for each column of `records` */
    array_form form;
} layout;

static void print_fields(FILE *stream, const layout *array) {
    fputc('[', stream);
    for (size_t index = 0; index < array->records.column_count; index++) {
        fputs(index ? ", (" : "(", stream);
        literal_print_string(stream, array->records.columns[index].name);
        fprintf(stream, ", '%s'", array->fields[index].type);
        if (array->fields[index].repeats)
            fprintf(stream, ", (%" PRIu32 ",)", array->fields[index].repeats);
        fputc(')', stream);
    }
    fputc(']', stream);
}

static void print_dictionary(FILE *stream, const layout *array) {
    fputs("{'descr': ", stream);
    if (array->form == FORM_STRUCTURED)
        print_fields(stream, array);
    else
        literal_print_string(stream, array->fields[0].type);
    fprintf(stream, ", 'fortran_order': False, 'shape': (%" PRIu64 ",", array->records.rows);
    if (array->form == FORM_MATRIX)
        fprintf(stream, " %zu", array->records.column_count);
    fputs("), }", stream);
}

/* Version 1 unless the dictionary is too long for its two-byte length. */
void npy_write_header(FILE *stream, const char *dictionary, size_t length) {
    int version = length + HEADER_ALIGNMENT <= UINT16_MAX ? 1 : 2, length_bytes = 2 * version;
    size_t start = NPY_MAGIC_SIZE + 2 + (size_t)length_bytes;
    size_t padding = HEADER_ALIGNMENT - (start + length) % HEADER_ALIGNMENT;
    fprintf(stream, "%s%c%c", NPY_MAGIC, version, 0);
    for (int index = 0; index < length_bytes; index++)
        fputc((int)((length + padding) >> 8 * index & 0xFF), stream);
    fprintf(stream, "%s%*s", dictionary, (int)padding, "\n");
}

static bg_status write_array(FILE *stream, const layout *array, bg_error *error) {
    char *dictionary = NULL;
    size_t length = 0;
    FILE *memory = open_memstream(&dictionary, &length);
    if (!memory)
        return BG_OUT_OF_MEMORY(error);
    print_dictionary(memory, array);
    bool failed = ferror(memory);
    if (fclose(memory) != 0 || failed || !dictionary) {
        free(dictionary);
        return BG_OUT_OF_MEMORY(error);
    }
    npy_write_header(stream, dictionary, length);
    free(dictionary);
    records_write(stream, &array->records);
    return BG_OK;
}

static const npy_field *original_field(const table *plain, const char *name) {
    const npy_header *header = npy_origin(plain);
    for (size_t index = 0; header && index < header->field_count; index++)
        if (!header->structured || strcmp(header->fields[index].name, name) == 0)
            return &header->fields[index];
    return NULL;
}

static bg_status add_field(layout *array, const table *plain, const column *from, const char *path,
                           const notices *sink, bg_error *error) {
    npy_stored *field = &array->fields[array->records.column_count];
    bg_status status =
        npy_store_column(from, original_field(plain, from->name), &array->records, field, error);
    if (status != BG_OK)
        return status;
    if (field->type[0])
        return records_add_field(&array->records, field->values, path, sink, error);
    notify(sink,
           "%s: column \"%s\" is left out, because NPY cannot hold lists that are empty or "
           "differ in length; PLY can",
           path, from->name);
    return BG_OK;
}

/* True if a plain array loses neither a name nor a type. */
static bool fits_matrix(const layout *array, const table *plain) {
    if (array->records.column_count != plain->column_count)
        return false;
    for (size_t index = 0; index < plain->column_count; index++) {
        const column *from = &plain->columns[index];
        char axis[NPY_AXIS_NAME_SIZE];
        npy_axis_name(index, axis);
        if (from->type == VALUE_TEXT || array->fields[index].repeats ||
            strcmp(array->fields[index].type, array->fields[0].type) != 0 ||
            (!plain->unnamed && strcmp(from->name, axis) != 0))
            return false;
    }
    return true;
}

static bg_status lay_out(layout *array, const table *plain, const char *path, const notices *sink,
                         bg_error *error) {
    array->fields = table_allocate(&array->records, plain->column_count, sizeof *array->fields);
    if (!array->fields)
        return BG_OUT_OF_MEMORY(error);
    for (size_t index = 0; index < plain->column_count; index++) {
        bg_status status = add_field(array, plain, &plain->columns[index], path, sink, error);
        if (status != BG_OK)
            return status;
    }
    if (!array->records.column_count)
        return BG_FAIL(error, BG_ERROR_DATA, "cannot write %s: NPY can hold none of the columns",
                       path);
    array->form = fits_matrix(array, plain) ? FORM_MATRIX : FORM_STRUCTURED;
    return BG_OK;
}

bg_status npy_write(FILE *stream, const char *path, const table *plain,
                    const write_options *options, bg_error *error) {
    layout array = {.records = {.rows = plain->rows}};
    bg_status status = lay_out(&array, plain, path, &options->notices, error);
    if (status == BG_OK)
        status = write_array(stream, &array, error);
    table_free(&array.records);
    return status;
}
