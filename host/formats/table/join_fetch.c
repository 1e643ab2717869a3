#include "formats/table/join_fetch.h"

#include "formats/table/take.h"
#include "formats/table/texts.h"
#include "formats/values/number.h"
#include "formats/values/value.h"
#include "kernels/core/prelude.h"

#include <math.h>

static size_t part_of(const joined_column *joined, uint64_t row) {
    size_t low = 0, high = joined->count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(joined->starts[middle] <= row ? &low : &high) = middle;
    }
    return low;
}

bg_status join_read_doubles(const column *source, row_set range, double *out, size_t out_step,
                            bg_error *error) {
    const joined_column *joined = source->fetch_state;
    for (uint64_t row = range.first, end = row + range.count; row < end;) {
        size_t part = part_of(joined, row);
        uint64_t stop = joined->starts[part + 1] < end ? joined->starts[part + 1] : end;
        row_set share = {.first = row - joined->starts[part], .count = stop - row};
        if (joined->columns[part])
            TRY(table_read_range(joined->parts + part, joined->columns[part], 0, share, out,
                                 out_step, error));
        for (uint64_t index = 0; !joined->columns[part] && index < share.count; index++)
            out[index * out_step] = NAN;
        out += share.count * out_step;
        row = stop;
    }
    return BG_OK;
}

void join_pass(void *state, row_set done) {
    const joined_column *joined = state;
    uint64_t end = done.first + done.count;
    for (size_t part = part_of(joined, done.first);
         part < joined->count && joined->starts[part] < end; part++) {
        uint64_t start = joined->starts[part], first = MAX(done.first, start);
        table_pass(joined->parts + part,
                   (row_set){NULL, first - start, MIN(end, joined->starts[part + 1]) - first});
    }
}

/* A wanted row, once its part's share has been taken: `values` is NULL if the part lacks the
 * column. */
typedef struct cell {
    const column *values;
    uint64_t row;
} cell;

/* Takes each part's share of the rows into `work`. */
static bg_status take_shares(const joined_column *joined, row_set rows, table *work, cell *cells,
                             bg_error *error) {
    uint64_t *firsts = table_allocate(work, joined->count + 1, sizeof *firsts);
    uint64_t *lists = table_allocate(work, rows.count, sizeof *lists);
    column *shares = table_allocate(work, joined->count, sizeof *shares);
    if (!firsts || !lists || !shares)
        return BG_OUT_OF_MEMORY(error);
    memset(firsts, 0, (joined->count + 1) * sizeof *firsts);
    for (uint64_t position = 0; position < rows.count; position++) {
        size_t part = part_of(joined, row_at(rows, position));
        cells[position] = (cell){shares + part, firsts[part + 1]++};
    }
    for (size_t part = 0; part < joined->count; part++)
        firsts[part + 1] += firsts[part];
    for (uint64_t position = 0; position < rows.count; position++) {
        size_t part = (size_t)(cells[position].values - shares);
        lists[firsts[part] + cells[position].row] = row_at(rows, position) - joined->starts[part];
        cells[position].values = joined->columns[part] ? shares + part : NULL;
    }
    for (size_t part = 0; part < joined->count; part++) {
        row_set share = {lists + firsts[part], 0, firsts[part + 1] - firsts[part]};
        if (!joined->columns[part] || !share.count)
            continue;
        work->rows = share.count;
        bg_status status = table_take_column(joined->columns[part], share, work, error);
        if (status != BG_OK)
            return status;
        shares[part] = work->columns[--work->column_count];
        table_release_pages(joined->parts + part);
    }
    return BG_OK;
}

/* A cell's bytes: a list's, a text's, a number's as it was written, or else as it is printed. */
static size_t cell_bytes(cell from, char buffer[NUMBER_TEXT_SIZE], const void **bytes) {
    const column *values =
        from.values && from.values->spelling ? from.values->spelling : from.values;
    *bytes = buffer;
    if (!values)
        return 0;
    if (!values->offsets)
        return number_print(values->type, values->data + from.row * values->stride, buffer);
    *bytes = values->data + values->offsets[from.row];
    return (size_t)(values->offsets[from.row + 1] - values->offsets[from.row]);
}

static size_t write_cell(const void *cells, uint64_t position, char *out) {
    char buffer[NUMBER_TEXT_SIZE];
    const void *bytes = NULL;
    size_t size = cell_bytes(((const cell *)cells)[position], buffer, &bytes);
    if (out && size)
        memcpy(out, bytes, size);
    return size;
}

/* Widens a value to `type`; false if that would change it, as it can a 64-bit integer. */
static bool widen(value_type from_type, const unsigned char *from, value_type type,
                  unsigned char *to) {
    double number = value_load(from_type, from, false);
    if (!value_is_integer(from_type) || value_size(from_type) < sizeof(uint64_t)) {
        value_store(type, number, to);
        return true;
    }
    uint64_t bits = value_load_integer(from_type, from, false);
    if (value_is_integer(type)) {
        memcpy(to, &bits, sizeof bits);
        return bits <= INT64_MAX;
    }
    memcpy(to, &number, sizeof number);
    return from_type == VALUE_I64 ? number < 0x1p63 && (uint64_t)(int64_t)number == bits
                                  : number < 0x1p64 && (uint64_t)number == bits;
}

static bg_status join_numbers(const cell *cells, uint64_t count, table *owner, column *out,
                              bg_error *error) {
    size_t size = value_size(out->type), row_size = size * out->components;
    unsigned char *to = table_allocate(owner, count, row_size);
    if (!to)
        return BG_OUT_OF_MEMORY(error);
    out->data = to;
    for (const cell *next = cells; next < cells + count; next++, to += row_size) {
        const column *values = next->values;
        const unsigned char *from = values ? values->data + next->row * values->stride : NULL;
        if (values && values->type == out->type) {
            memcpy(to, from, row_size);
            continue;
        }
        for (uint32_t component = 0; component < out->components; component++) {
            if (!values)
                value_store(out->type, NAN, to + component * size);
            else if (!widen(values->type, from + component * values->component_stride, out->type,
                            to + component * size))
                return BG_FAIL(error, BG_ERROR_DATA,
                               "column \"%s\" has integers that are too large for %s, which the "
                               "other inputs need",
                               out->name, value_type_name(out->type));
        }
    }
    return BG_OK;
}

static bg_status assemble(const cell *cells, uint64_t count, table *owner, column *out,
                          bg_error *error) {
    if (out->type == VALUE_TEXT || out->is_list)
        return column_store_cells(count, write_cell, cells, owner, out, error);
    bool spelled = false;
    for (uint64_t position = 0; position < count; position++)
        spelled |= cells[position].values && cells[position].values->spelling;
    bg_status status = join_numbers(cells, count, owner, out, error);
    if (status != BG_OK || !spelled)
        return status;
    return column_store_spelling(count, write_cell, cells, owner, out, error);
}

bg_status join_fetch(const column *source, row_set rows, table *owner, column *out,
                     bg_error *error) {
    table work = {0};
    cell *cells = table_allocate(&work, rows.count, sizeof *cells);
    if (!cells)
        return BG_OUT_OF_MEMORY(error);
    bg_status status = take_shares(source->fetch_state, rows, &work, cells, error);
    if (status == BG_OK)
        status = assemble(cells, rows.count, owner, out, error);
    table_free(&work);
    return status;
}
