/* Reading a list of row numbers. */
#include "formats/npy/npy.h"

#include "formats/npy/header.h"
#include "formats/values/value.h"

#include <inttypes.h>
#include <stdlib.h>

static bg_status copy_row_numbers(const table *array, uint64_t **rows, bg_error *error) {
    const npy_header *header = npy_origin(array);
    if (header->structured || header->rank != 1 || !strchr("iu", header->fields[0].code[0]))
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s does not hold row numbers: they are a one-dimensional array of integers",
                       array->path);
    uint64_t *numbers = *rows = calloc(array->rows + 1, sizeof *numbers);
    if (!numbers)
        return BG_OUT_OF_MEMORY(error);
    const column *from = &array->columns[0];
    for (uint64_t index = 0; index < array->rows; index++) {
        numbers[index] =
            value_load_integer(from->type, from->data + index * from->stride, from->swapped);
        if (value_is_signed_integer(from->type) && numbers[index] > INT64_MAX)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "%s element %" PRIu64 ": the row number %" PRId64 " is negative",
                           array->path, index, (int64_t)numbers[index]);
    }
    return BG_OK;
}

bg_status npy_read_row_numbers(const char *path, uint64_t **rows, uint64_t *count,
                               bg_error *error) {
    table array = {.path = path};
    *rows = NULL;
    bg_status status = npy_read(path, &(read_options){0}, &array, error);
    if (status == BG_OK)
        status = copy_row_numbers(&array, rows, error);
    if (status != BG_OK) {
        free(*rows);
        *rows = NULL;
    }
    *count = *rows ? array.rows : 0;
    table_free(&array);
    return status;
}
