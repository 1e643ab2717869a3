#include "formats/table/take.h"

#include "formats/values/number.h"
#include "kernels/core/prelude.h"

/* A column of text or lists, or a spelling, whose bytes are not known ahead. */
typedef struct growing_cells {
    column cells;
    size_t capacity;
} growing_cells;

static bg_status append_cell(table *owner, growing_cells *self, uint64_t row, const void *bytes,
                             size_t size, bg_error *error) {
    uint64_t *offsets = (uint64_t *)self->cells.offsets;
    if (!offsets) {
        self->cells.offsets = offsets = table_allocate(owner, owner->rows + 1, sizeof *offsets);
        if (!offsets)
            return BG_OUT_OF_MEMORY(error);
        offsets[0] = 0;
    }
    if (!self->cells.data || offsets[row] + size > self->capacity) {
        self->capacity = 2 * (offsets[row] + size) + owner->rows;
        self->cells.data =
            table_resize(owner, (void *)self->cells.data, offsets[row], self->capacity);
        if (!self->cells.data)
            return BG_OUT_OF_MEMORY(error);
    }
    memcpy((char *)self->cells.data + offsets[row], bytes, size);
    offsets[row + 1] = offsets[row] + size;
    return BG_OK;
}

static bg_status append_cells(table *owner, growing_cells *self, row_set to, const column *from,
                              bg_error *error) {
    for (uint64_t row = 0; row < to.count; row++)
        TRY(append_cell(owner, self, to.first + row, from->data + from->offsets[row],
                        from->offsets[row + 1] - from->offsets[row], error));
    return BG_OK;
}

/* Among joined files, only some may have a spelling. The others' numbers are then printed. */
static bg_status append_printed(table *owner, growing_cells *self, row_set rows,
                                const column *numbers, bg_error *error) {
    for (uint64_t row = rows.first; row < rows.first + rows.count; row++) {
        char text[NUMBER_TEXT_SIZE];
        size_t length = number_print(numbers->type, numbers->data + row * numbers->stride, text);
        TRY(append_cell(owner, self, row, text, length, error));
    }
    return BG_OK;
}

static bg_status append_column(table *out, column *whole, growing_cells *text, row_set to,
                               const column *block, bg_error *error) {
    if (block->offsets) {
        TRY(append_cells(out, text, to, block, error));
        whole->data = text->cells.data;
        whole->offsets = text->cells.offsets;
        return BG_OK;
    }
    whole->data = whole->data ? whole->data : table_allocate(out, out->rows, whole->stride);
    if (!whole->data)
        return BG_OUT_OF_MEMORY(error);
    memcpy((char *)whole->data + to.first * whole->stride, block->data, to.count * whole->stride);
    if (!block->spelling)
        return whole->spelling ? append_printed(out, text, to, whole, error) : BG_OK;
    if (!whole->spelling)
        TRY(append_printed(out, text, (row_set){.count = to.first}, whole, error));
    whole->spelling = &text->cells;
    return append_cells(out, text, to, block->spelling, error);
}

static bg_status append_block(const table *self, row_set rows, uint64_t place, growing_cells *texts,
                              table *out, bg_error *error) {
    table block;
    TRY(table_take(self, rows, &block, error));
    bg_status status = BG_OK;
    for (size_t index = 0; index < out->column_count && status == BG_OK; index++)
        status = append_column(out, out->columns + index, texts + index,
                               (row_set){NULL, place, rows.count}, block.columns + index, error);
    table_free(&block);
    return status;
}

static bg_status take_blocks(const table *self, row_set rows, uint64_t block_rows, table *out,
                             bg_error *error) {
    uint64_t stretch_rows = self->rows / (self->mapped_size / TABLE_STRETCH_BYTES + 1) + 1;
    growing_cells *texts = table_allocate(out, self->column_count, sizeof *texts);
    if (!texts)
        return BG_OUT_OF_MEMORY(error);
    for (size_t index = 0; index < self->column_count; index++) {
        TRY(table_add_like(out, self->columns + index, error));
        texts[index] = (growing_cells){
            {out->columns[index].name, VALUE_TEXT, 1, .stride = 1, .component_stride = 1}, 0};
    }
    for (uint64_t first = 0, end = 0; first < rows.count; first = end) {
        uint64_t start = row_at(rows, first), last = MIN(first + block_rows, rows.count);
        while (end < last && row_at(rows, end) - start < stretch_rows)
            end++;
        row_set passed = {NULL, start, row_at(rows, end - 1) + 1 - start};
        bool has_gaps = passed.count != end - first;
        TRY(append_block(self, has_gaps ? (row_set){rows.list + first, 0, end - first} : passed,
                         first, texts, out, error));
        table_pass(self, passed);
    }
    return BG_OK;
}

bg_status table_take_rising(const table *self, row_set rows, uint64_t block_rows, table *out,
                            bg_error *error) {
    if (!rows.count || (self->mapped_size <= TABLE_STRETCH_BYTES && rows.count <= block_rows))
        return table_take(self, rows, out, error);
    *out = table_like(self, rows.count);
    bg_status status = take_blocks(self, rows, block_rows, out, error);
    if (status != BG_OK)
        table_free(out);
    return status;
}
