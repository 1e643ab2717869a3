#include "formats/text/columns.h"

#include "formats/table/texts.h"
#include "formats/text/walker.h"
#include "formats/values/number.h"

#include <math.h>

enum { SHOWN_BYTES = 60 };

typedef struct text_column {
    text_source *from;
    size_t index;
    typing chosen;
} text_column;

static size_t write_cell(const void *state, uint64_t position, char *out) {
    const text_column *self = state;
    cell found = selection_cell(&self->from->chosen, &self->from->cells, position);
    if (!out)
        return cell_length(found);
    size_t length = cell_copy(found, out);
    if (self->chosen.type == VALUE_TEXT)
        return length;
    return standardise_number(out, length, self->chosen.group_mark);
}

/* Integers are missing only in empty rows, where they become zero and have no spelling. */
static bg_status parse_spellings(uint64_t count, table *owner, column *out, bg_error *error) {
    size_t size = value_size(out->type);
    unsigned char *values = table_allocate(owner, count, size);
    if (!values)
        return BG_OUT_OF_MEMORY(error);
    out->data = values;
    const char *spelled = (const char *)out->spelling->data;
    const uint64_t *bounds = out->spelling->offsets;
    for (uint64_t position = 0; position < count; position++, bounds++, values += size) {
        size_t length = (size_t)(bounds[1] - bounds[0]);
        if (number_parse(spelled + bounds[0], length, out->type, values) != NUMBER_OK)
            value_store(out->type, out->type == VALUE_F64 ? NAN : 0, values);
    }
    return BG_OK;
}

static bg_status fetch(const column *source, row_set rows, table *owner, column *out,
                       bg_error *error) {
    const text_column *self = source->fetch_state;
    TRY(selection_move(&self->from->chosen, &self->from->cells, rows, self->index, error));
    if (out->type == VALUE_TEXT)
        return column_store_cells(rows.count, write_cell, self, owner, out, error);
    TRY(column_store_spelling(rows.count, write_cell, self, owner, out, error));
    return parse_spellings(rows.count, owner, out, error);
}

/* Up to the first line end, and cut between characters. */
static int shown_length(cell culprit) {
    size_t length = 0;
    while (length < cell_length(culprit) && !is_line_end(culprit.begin[length]) &&
           (length < SHOWN_BYTES || (culprit.begin[length] & 0xC0) == 0x80))
        length++;
    return (int)length;
}

static bg_status refuse_cell(const text_column *self, const char *name, uint64_t row,
                             bg_error *error) {
    splitter cells = walk_to(&(walker){.cells = &self->from->cells}, row);
    cell culprit = take_cell_after(&cells, self->index);
    int shown = shown_length(culprit);
    return DOCUMENT_FAIL(&self->from->cells.file.text, culprit.begin, error,
                         "column \"%s\" holds \"%.*s%s\", which %s", name, shown, culprit.begin,
                         (size_t)shown < cell_length(culprit) ? "..." : "", self->chosen.reason);
}

static bg_status read_doubles(const column *source, row_set range, double *out, size_t out_step,
                              bg_error *error) {
    const text_column *self = source->fetch_state;
    number_request wanted = {self->index, self->chosen, range, out, out_step};
    uint64_t refused = read_numbers(&self->from->cells, &self->from->numbers, wanted);
    return refused == UINT64_MAX ? BG_OK : refuse_cell(self, source->name, refused, error);
}

text_source *text_source_create(table *owner) {
    text_source *self = table_allocate(owner, 1, sizeof *self);
    if (!self)
        return NULL;
    *self = (text_source){0};
    bool is_owned = table_adopt(owner, &self->numbers, number_cache_release, NULL) == BG_OK &&
                    table_adopt(owner, &self->chosen, selection_release, NULL) == BG_OK;
    return is_owned ? self : NULL;
}

bg_status add_text_column(text_source *from, size_t index, const char *name, typing chosen,
                          table *out, bg_error *error) {
    text_column *state = table_allocate(out, 1, sizeof *state);
    if (!state)
        return BG_OUT_OF_MEMORY(error);
    *state = (text_column){from, index, chosen};
    column description = {.name = name,
                          .type = chosen.type,
                          .fetch = fetch,
                          .read_doubles = read_doubles,
                          .fetch_state = state};
    return table_add_column(out, &description, error);
}
