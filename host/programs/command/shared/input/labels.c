#include "programs/command/shared/input/labels.h"

#include "formats/common/growing_buffer.h"
#include "formats/values/labels.h"
#include "formats/values/number.h"
#include "kernels/core/random.h"
#include "library/core/labels.h"
#include "programs/command/shared/session/ranks.h"

#include <stdlib.h>

enum { MOST_COLUMNS = MAX_LIST_ITEMS + 1, FIRST_SLOTS = 1 << 10, RECENT_BITS = 12 };

/* Put before an id, it keeps the library from taking that for a number. */
static const char ID_MARK = '#';

struct labeller {
    uint32_t columns;
    field fields[MOST_COLUMNS];
    bool are_ids;

    /* A label's text is its cells, each with a zero after it. */
    buffer texts, starts;
    uint32_t count, mask, *slots; /* a hash table of labels, from 1 */

    /* Spares printing and hashing where the label is one number. */
    struct {
        uint64_t bits;
        uint32_t label; /* from 1 */
    } recent[1 << RECENT_BITS];
};

static void release(void *owned) {
    labeller *self = owned;
    free(self->texts.bytes);
    free(self->starts.bytes);
    free(self->slots);
    free(self);
}

bg_status labeller_open(session *run, const table *from, label_columns wanted, labeller **out,
                        bg_error *error) {
    labeller *self = *out = calloc(1, sizeof *self);
    if (!self)
        return BG_OUT_OF_MEMORY(error);
    TRY(table_adopt(&run->memory, self, release, error));
    const column *species = wanted.with_species ? table_find_role(from, ROLE_SPECIES) : NULL;
    self->are_ids = wanted.are_ids;
    if (species)
        self->fields[self->columns++].column = species;
    for (uint32_t index = 0; index < wanted.names->count; index++) {
        field *next = self->fields + self->columns++;
        TRY(field_find(from, wanted.names->items[index], next, error));
        if (next->whole)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "\"%s\" is a vector, and cannot name a group of rows",
                           wanted.names->items[index]);
    }
    return buffer_append(&self->starts, &(size_t){0}, sizeof(size_t), error);
}

static span text_of(const labeller *self, uint32_t label) {
    const size_t *starts = self->starts.bytes;
    return (span){(char *)self->texts.bytes + starts[label],
                  (char *)self->texts.bytes + starts[label + 1]};
}

static uint32_t *slot_for(const labeller *self, span text) {
    uint64_t hash = 0;
    for (const char *letter = text.begin; letter < text.end; letter++)
        hash = (hash + (unsigned char)*letter) * 0x9e3779b97f4a7c15U;
    uint32_t place = (uint32_t)mix64(hash) & self->mask;
    while (self->slots[place] && !span_equals(text_of(self, self->slots[place] - 1), text))
        place = (place + 1) & self->mask;
    return self->slots + place;
}

static bg_status grow_slots(labeller *self, bg_error *error) {
    if (self->count >= INT32_MAX / 2)
        return BG_FAIL(error, BG_ERROR_DATA, "there are over %d groups", INT32_MAX / 2);
    free(self->slots);
    self->mask = self->mask ? 2 * self->mask + 1 : FIRST_SLOTS - 1;
    self->slots = calloc((size_t)self->mask + 1, sizeof *self->slots);
    for (uint32_t label = 0; self->slots && label < self->count; label++)
        *slot_for(self, text_of(self, label)) = label + 1;
    return self->slots ? BG_OK : BG_OUT_OF_MEMORY(error);
}

static bg_status append_text(buffer *to, span text, bg_error *error) {
    for (; text.begin < text.end; text.begin++)
        TRY(buffer_append(to, *text.begin ? text.begin : " ", 1, error));
    return BG_OK;
}

static bg_status append_number(buffer *to, value_type type, const void *value, bg_error *error) {
    char text[NUMBER_TEXT_SIZE];
    return buffer_append(to, text, number_print(type, value, text), error);
}

static bg_status append_cell(labeller *self, const column *cells, uint32_t component, uint64_t row,
                             bg_error *error) {
    const column *written = cells->type == VALUE_TEXT ? cells : NULL;
    if (self->are_ids && cells->spelling && !value_is_integer(cells->type))
        written = cells->spelling;
    if (cell_is_missing(cells, component, row))
        return BG_OK;
    if (written && self->are_ids)
        TRY(buffer_append(&self->texts, &ID_MARK, 1, error));
    if (written)
        return append_text(&self->texts, cell_text(written, row), error);
    if (!cells->is_list)
        return append_number(
            &self->texts, cells->type,
            cells->data + row * cells->stride + component * cells->component_stride, error);
    for (uint64_t place = cells->offsets[row]; place < cells->offsets[row + 1];
         place += value_size(cells->type)) {
        TRY(append_number(&self->texts, cells->type, cells->data + place, error));
        TRY(buffer_append(&self->texts, " ", 1, error));
    }
    return BG_OK;
}

/* Writes the row's text after the known ones, and keeps it there if it is new. Labels count from 1.
 */
static bg_status look_up(labeller *self, const column *cells, uint64_t row, uint32_t *label,
                         bg_error *error) {
    size_t start = self->texts.size;
    if (2 * self->count >= self->mask)
        TRY(grow_slots(self, error));
    for (uint32_t index = 0; index < self->columns; index++) {
        TRY(append_cell(self, cells + index, self->fields[index].component, row, error));
        TRY(buffer_append(&self->texts, "", 1, error));
    }
    const char *texts = self->texts.bytes;
    uint32_t *slot = slot_for(self, (span){texts + start, texts + self->texts.size});
    if (*slot) {
        self->texts.size = start;
    } else {
        TRY(buffer_append(&self->starts, &self->texts.size, sizeof(size_t), error));
        *slot = ++self->count;
    }
    *label = *slot;
    return BG_OK;
}

static inline __attribute__((always_inline)) bg_status
look_up_numbers(labeller *self, const column *cells, size_t size, uint64_t count, int32_t *labels,
                bg_error *error) {
    const unsigned char *value = cells->data + self->fields->component * cells->component_stride;
    for (uint64_t row = 0; row < count; row++, value += cells->stride) {
        uint64_t bits = 0;
        memcpy(&bits, value, size);
        __typeof__(*self->recent) *known =
            self->recent + (bits * 0x9e3779b97f4a7c15U >> (64 - RECENT_BITS));
        if (!known->label || known->bits != bits)
            TRY(look_up(self, cells, row, &known->label, error));
        known->bits = bits;
        labels[row] = (int32_t)known->label - 1;
    }
    return BG_OK;
}

static bg_status read_cells(labeller *self, row_set rows, table *work, int32_t *labels,
                            bg_error *error) {
    column cells[MOST_COLUMNS] = {{0}};
    for (uint32_t index = 0; index < self->columns; index++)
        TRY(take_labels(self->fields[index].column, rows, work, cells + index, error));
    bool is_one_number = self->columns == 1 && !cells->offsets &&
                         !(self->are_ids && cells->spelling && !value_is_integer(cells->type));
    if (is_one_number && value_size(cells->type) == 1)
        return look_up_numbers(self, cells, 1, rows.count, labels, error);
    if (is_one_number && value_size(cells->type) == 4)
        return look_up_numbers(self, cells, 4, rows.count, labels, error);
    if (is_one_number)
        return look_up_numbers(self, cells, value_size(cells->type), rows.count, labels, error);
    for (uint64_t row = 0; row < rows.count; row++) {
        TRY(look_up(self, cells, row, (uint32_t *)labels + row, error));
        labels[row]--;
    }
    return BG_OK;
}

bg_status labeller_read(labeller *self, row_set rows, int32_t *labels, bg_error *error) {
    table work = {.rows = rows.count};
    bg_status status = read_cells(self, rows, &work, labels, error);
    table_free(&work);
    return status;
}

/* Warns of the first two cells of a column that are equal once their case is folded. */
static bg_status compare_cases(session *run, const labelling *all, uint32_t column_index,
                               const char *name, table *work, bg_error *error) {
    const char **folded = (const char **)table_allocate(work, all->group_count, 2 * sizeof *folded);
    int32_t *kinds = table_allocate(work, all->group_count, sizeof *kinds);
    if (!folded || !kinds)
        return BG_OUT_OF_MEMORY(error);
    const char **examples = folded + all->group_count, **cells = all->cells + column_index;
    size_t size = 0, length = 0;
    for (size_t group = 0; group < all->group_count; group++)
        size += strlen(cells[group * all->columns]) + 1;
    char *next = table_allocate(work, size, LABEL_GROWTH);
    for (size_t group = 0; group < all->group_count; group++, next += length + 1) {
        const char *own = cells[group * all->columns];
        if (!next || !label_normalise((span){own, strchr(own, 0)}, true, next, &length))
            return BG_OUT_OF_MEMORY(error);
        next[length] = 0;
        folded[group] = next;
        examples[group] = NULL;
    }
    TRY(bg_number_labels(folded, all->group_count, 1, kinds, &(uint32_t){0}, error));
    for (size_t group = 0; group < all->group_count; group++) {
        const char *own = cells[group * all->columns], *other = examples[kinds[group]];
        examples[kinds[group]] = own;
        if (!other || strcmp(own, other) == 0 || bg_is_missing(own, strlen(own), false) ||
            bg_labels_are_alike(own, other))
            continue;
        console_warn(
            &run->console,
            "column \"%s\" holds \"%.60s\" and \"%.60s\", which differ only in letter case, "
            "and are kept apart",
            name, other + (*other == ID_MARK), own + (*own == ID_MARK));
        break;
    }
    return BG_OK;
}

static bg_status warn_of_case(session *run, const labeller *self, const labelling *all,
                              bg_error *error) {
    table work = {0};
    bg_status status = BG_OK;
    for (uint32_t index = 0; index < self->columns && status == BG_OK; index++)
        if (self->fields[index].column->type == VALUE_TEXT)
            status = compare_cases(run, all, index, self->fields[index].column->name, &work, error);
    table_free(&work);
    return status;
}

bg_status labeller_finish(session *run, labeller *self, bool is_shared, labelling *out,
                          bg_error *error) {
    bg_message texts = {self->texts.bytes, self->texts.size};
    uint64_t before = 0, count = self->count;
    size_t columns = self->columns;
    if (is_shared) {
        TRY(ranks_before(run, self->count, &before, error));
        TRY(ranks_reduce(run, &count, 1, BG_REDUCE_SUM, error));
        TRY(ranks_gather(run, &texts, FOR_ALL, error));
    }
    const char **cells =
        (const char **)session_allocate(run, 2 * count, columns * sizeof *cells, error);
    int32_t *groups = session_allocate(run, count, sizeof *groups, error);
    bool *lacks_value = session_allocate(run, count, sizeof *lacks_value, error);
    if (!cells || !groups || !lacks_value)
        return BG_ERROR_MEMORY;
    for (size_t index = 0; index < count * columns; index++)
        cells[index] = index ? strchr(cells[index - 1], 0) + 1 : texts.data;
    *out = (labelling){0, self->columns, groups + before, cells + count * columns, lacks_value};
    TRY(bg_number_labels(cells, count, self->columns, groups, &out->group_count, error));
    memset(lacks_value, 0, count * sizeof *lacks_value);
    for (size_t index = 0; index < count * columns; index++) {
        size_t group = (size_t)groups[index / columns];
        out->cells[group * columns + index % columns] = cells[index];
        lacks_value[group] |= !*cells[index];
    }
    return warn_of_case(run, self, out, error);
}
