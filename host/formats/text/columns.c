#include "formats/text/columns.h"

#include "formats/table/texts.h"
#include "formats/values/number.h"
#include "formats/values/value.h"
#include "library/core/parallel.h"

enum { ROWS_PER_TASK = 1 << 14, SHOWN_BYTES = 60 };

typedef struct text_column {
    const grid *cells;
    size_t index;
    typing chosen;
} text_column;

static double number_at(const text_column *self, uint64_t row) {
    if (self->index < PARSED_COLUMNS)
        return self->cells->parsed[self->index][row];
    double value;
    cell_content(grid_cell(self->cells, row, self->index), &value);
    return value;
}

typedef struct wanted_cells {
    const text_column *from;
    row_set rows;
} wanted_cells;

static size_t write_cell(const void *state, uint64_t position, char *out) {
    const wanted_cells *wanted = state;
    const text_column *self = wanted->from;
    cell found = grid_cell(self->cells, row_at(wanted->rows, position), self->index);
    if (!out)
        return cell_length(found);
    size_t length = cell_copy(found, out);
    return self->chosen.type == VALUE_TEXT ? length : standardise_number(out, length);
}

/* Integers are parsed again, because a double does not hold all of them. */
static bg_status fetch_numbers(const text_column *self, row_set rows, table *owner, column *out,
                               bg_error *error) {
    size_t size = value_size(out->type);
    unsigned char *values = table_allocate(owner, rows.count, size);
    if (!values)
        return BG_OUT_OF_MEMORY(error);
    out->data = values;
    const char *spelled = (const char *)out->spelling->data;
    const uint64_t *bounds = out->spelling->offsets;
    for (uint64_t position = 0; position < rows.count; position++, bounds++, values += size) {
        if (out->type == VALUE_F64)
            value_store(VALUE_F64, number_at(self, row_at(rows, position)), values);
        else
            number_parse(spelled + bounds[0], (size_t)(bounds[1] - bounds[0]), out->type, values);
    }
    return BG_OK;
}

static bg_status fetch(const column *source, row_set rows, table *owner, column *out,
                       bg_error *error) {
    const text_column *self = source->fetch_state;
    wanted_cells wanted = {self, rows};
    if (out->type == VALUE_TEXT)
        return column_store_cells(rows.count, write_cell, &wanted, owner, out, error);
    TRY(column_store_spelling(rows.count, write_cell, &wanted, owner, out, error));
    return fetch_numbers(self, rows, owner, out, error);
}

/* Up to the first line end, and cut between characters. */
static int shown_length(cell culprit) {
    size_t length = 0;
    while (length < cell_length(culprit) && !is_line_end(culprit.begin[length]) &&
           (length < SHOWN_BYTES || (culprit.begin[length] & 0xC0) == 0x80))
        length++;
    return (int)length;
}

static bg_status check_numbers(const text_column *self, const char *name, row_set range,
                               bg_error *error) {
    for (uint64_t row = range.first; self->chosen.refused && row < range.first + range.count;
         row++) {
        double value;
        cell next = grid_cell(self->cells, row, self->index);
        if (!(cell_content(next, &value) & self->chosen.refused))
            continue;
        int shown = shown_length(next);
        return DOCUMENT_FAIL(&self->cells->file.text, next.begin, error,
                             "column \"%s\" holds \"%.*s%s\", which %s", name, shown, next.begin,
                             (size_t)shown < cell_length(next) ? "..." : "", self->chosen.reason);
    }
    return BG_OK;
}

typedef struct reading {
    const text_column *from;
    uint64_t first;
    double *out;
    size_t out_step;
} reading;

static void read_rows(void *shared, uint64_t first, uint64_t end) {
    const reading *job = shared;
    for (uint64_t row = first; row < end; row++)
        job->out[row * job->out_step] = number_at(job->from, job->first + row);
}

static bg_status read_doubles(const column *source, row_set range, double *out, size_t out_step,
                              bg_error *error) {
    reading job = {source->fetch_state, range.first, out, out_step};
    bg_status status = check_numbers(job.from, source->name, range, error);
    if (status == BG_OK)
        bg_parallel_for(bg_processor_count(), range.count, ROWS_PER_TASK, read_rows, &job);
    return status;
}

bg_status add_text_column(const grid *cells, size_t index, const char *name, typing chosen,
                          table *out, bg_error *error) {
    text_column *state = table_allocate(out, 1, sizeof *state);
    if (!state)
        return BG_OUT_OF_MEMORY(error);
    *state = (text_column){cells, index, chosen};
    column description = {.name = name,
                          .type = chosen.type,
                          .fetch = fetch,
                          .read_doubles = read_doubles,
                          .fetch_state = state};
    return table_add_column(out, &description, error);
}
