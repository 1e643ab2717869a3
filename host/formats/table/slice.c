#include "formats/table/slice.h"

#include <inttypes.h>

typedef struct sliced_column {
    const column *whole;
    uint64_t first;
    column spelling;
} sliced_column;

static bg_status fetch_shifted(const column *source, row_set rows, table *owner, column *out,
                               bg_error *error) {
    const sliced_column *sliced = source->fetch_state;
    table work = {0};
    uint64_t *list = rows.list ? table_allocate(&work, rows.count, sizeof *list) : NULL;
    if (rows.list && !list)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t position = 0; list && position < rows.count; position++)
        list[position] = sliced->first + rows.list[position];
    bg_status status = sliced->whole->fetch(
        sliced->whole, (row_set){list, sliced->first + rows.first, rows.count}, owner, out, error);
    table_free(&work);
    return status;
}

typedef struct sliced_table {
    const table *whole;
    uint64_t first;
} sliced_table;

static void pass_shifted(void *state, row_set done) {
    const sliced_table *sliced = state;
    table_pass(sliced->whole, (row_set){NULL, sliced->first + done.first, done.count});
}

static bg_status read_shifted(const column *source, row_set range, double *out, size_t out_step,
                              bg_error *error) {
    const sliced_column *sliced = source->fetch_state;
    range.first += sliced->first;
    return sliced->whole->read_doubles(sliced->whole, range, out, out_step, error);
}

static column shifted(column stored, uint64_t first) {
    if (stored.offsets)
        stored.offsets += first;
    else if (first)
        stored.data += first * stored.stride;
    return stored;
}

bg_status table_slice(const table *whole, uint64_t first, uint64_t count, table *out,
                      bg_error *error) {
    *out = table_like(whole, count);
    out->mapped = whole->mapped;
    out->mapped_size = whole->mapped_size;
    out->path =
        first ? table_print(out, "%s (from row %" PRIu64 " on)", whole->path, first) : whole->path;
    sliced_column *states = table_allocate(out, whole->column_count, sizeof *states);
    sliced_table *sliced = table_allocate(out, 1, sizeof *sliced);
    if (!out->path || !states || !sliced)
        return BG_OUT_OF_MEMORY(error);
    *sliced = (sliced_table){whole, first};
    out->pass = pass_shifted;
    out->pass_state = sliced;
    for (size_t index = 0; index < whole->column_count; index++) {
        column next = whole->columns[index];
        states[index] = (sliced_column){whole->columns + index, first, {0}};
        if (count < whole->rows && next.fetch) {
            next.fetch = fetch_shifted;
            next.read_doubles = next.read_doubles ? read_shifted : NULL;
            next.fetch_state = states + index;
        } else if (count < whole->rows) {
            next = shifted(next, first);
            next.read_doubles = NULL;
            states[index].spelling = next.spelling ? shifted(*next.spelling, first) : (column){0};
            next.spelling = next.spelling ? &states[index].spelling : NULL;
        }
        TRY(table_add_column(out, &next, error));
    }
    return BG_OK;
}
