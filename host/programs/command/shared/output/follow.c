#include "programs/command/shared/output/follow.h"

#include "formats/common/growing_buffer.h"
#include "kernels/core/random.h"
#include "programs/command/shared/input/cells.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct follower {
    session *run;
    const char *name;
    uint64_t samples, mask;
    bg_keyed *slots; /* a hash table from ids to samples */
    buffer found;    /* of bg_keyed: a sample, and a row that has its id */
    bg_error *error;
} follower;

/* A whole number is the same id in any type, and text goes by a hash. */
static uint64_t id_at(const column *cells, uint32_t component, uint64_t row) {
    uint64_t hash = 0;
    if (cells->offsets) {
        for (span text = cell_text(cells, row); text.begin < text.end; text.begin++)
            hash = mix64(hash + 1 + (unsigned char)*text.begin);
        return hash;
    }
    const unsigned char *value =
        cells->data + row * cells->stride + component * cells->component_stride;
    if (value_is_integer(cells->type))
        return value_load_integer(cells->type, value, false);
    double number = value_load(cells->type, value, false);
    return number == floor(number) && fabs(number) < 0x1p63 ? (uint64_t)(int64_t)number
                                                            : bg_double_key(number);
}

static bg_keyed *slot_for(const follower *self, uint64_t id) {
    uint64_t place = mix64(id) & self->mask;
    while (self->slots[place].item != NO_SAMPLE && self->slots[place].key != id)
        place = (place + 1) & self->mask;
    return self->slots + place;
}

static bg_status note_ids(follower *self, const table *file, const subset *chosen, table *work) {
    field ids;
    column cells;
    TRY(field_find(file, self->name, &ids, self->error));
    if (ids.whole || ids.column->is_list)
        return USAGE_ERROR(
            self->error, "--follow needs one id a row, and \"%s\" has several values", self->name);
    TRY(take_labels(ids.column, (row_set){chosen->rows, 0, chosen->count}, work, &cells,
                    self->error));
    for (uint64_t index = 0; index < chosen->count; index++) {
        bg_keyed own = {id_at(&cells, ids.component, index), index},
                 *slot = slot_for(self, own.key);
        if (cell_is_missing(&cells, ids.component, index))
            return BG_FAIL(self->error, BG_ERROR_DATA,
                           "%s row %" PRIu64 " (from zero) has no %s to follow", file->path,
                           chosen->rows[index], self->name);
        if (slot->item != NO_SAMPLE)
            return BG_FAIL(self->error, BG_ERROR_DATA,
                           "%s: rows %" PRIu64 " and %" PRIu64
                           " (from zero) have the same %s; if it holds several times, choose in "
                           "one with --where",
                           file->path, chosen->rows[slot->item], chosen->rows[index], self->name);
        *slot = own;
    }
    return BG_OK;
}

static bg_status search_block(follower *self, field ids, row_set rows, table *work) {
    column cells;
    TRY(take_labels(ids.column, rows, work, &cells, self->error));
    for (uint64_t index = 0; index < rows.count; index++) {
        bg_keyed match = {slot_for(self, id_at(&cells, ids.component, index))->item,
                          rows.first + index};
        if (match.key != NO_SAMPLE && !cell_is_missing(&cells, ids.component, index))
            TRY(buffer_append(&self->found, &match, sizeof match, self->error));
    }
    return BG_OK;
}

/* Appends the file's picks to `found`. Its first row has the number `first_row`. */
static bg_status search_file(follower *self, const table *file, uint64_t first_row) {
    field ids = {0};
    size_t start = self->found.size / sizeof(bg_keyed);
    if (file->rows)
        TRY(field_find(file, self->name, &ids, self->error));
    for (uint64_t first = 0; first < file->rows; first += TABLE_BLOCK_ROWS) {
        row_set rows = {NULL, first, MIN(file->rows - first, TABLE_BLOCK_ROWS)};
        table work = {.rows = rows.count};
        bg_status status = search_block(self, ids, rows, &work);
        table_free(&work);
        TRY(status);
        table_pass(file, rows);
    }
    uint64_t count = self->found.size / sizeof(bg_keyed) - start, present = 0;
    bg_keyed *own = count ? (bg_keyed *)self->found.bytes + start : NULL,
             *spare = malloc((count + 1) * sizeof *spare);
    if (!spare)
        return BG_OUT_OF_MEMORY(self->error);
    if (count)
        bg_sort_keyed(own, spare, count);
    free(spare);
    for (uint64_t index = 0; index < count; index++) {
        present += !index || own[index].key != own[index - 1].item;
        own[index] = (bg_keyed){first_row + own[index].item, own[index].key};
    }
    if (present < self->samples)
        console_warn(&self->run->console,
                     "%s lacks %" PRIu64 " of the %" PRIu64 " particles that are followed",
                     file->path, self->samples - present, self->samples);
    return BG_OK;
}

bg_status subset_follow(session *run, const dataset *from, subset *chosen, bg_error *error) {
    follower self = {run, argument(run->words, "--follow"), chosen->count, 1, .error = error};
    while (self.mask < 2 * chosen->count)
        self.mask = 2 * self.mask + 1;
    self.slots = session_allocate(run, self.mask + 1, sizeof *self.slots, error);
    if (!self.slots)
        return BG_ERROR_MEMORY;
    memset(self.slots, 0xFF, (self.mask + 1) * sizeof *self.slots);
    table work = {.rows = chosen->count};
    bg_status status = note_ids(&self, from->files, chosen, &work);
    table_free(&work);
    for (uint64_t file = 0, first_row = 0; status == BG_OK && file < from->file_count;
         first_row += from->files[file++].rows)
        status = search_file(&self, from->files + file, first_row);
    if (status == BG_OK)
        status = subset_pick(run, chosen, self.found.bytes, self.found.size / sizeof(bg_keyed),
                             chosen, error);
    free(self.found.bytes);
    return status;
}
