#include "programs/command/shared/output/follow.h"

#include "formats/common/growing_buffer.h"
#include "kernels/core/random.h"
#include "programs/command/shared/input/cells.h"
#include "programs/command/shared/output/fetch.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct follower {
    session *run;
    const char *name;
    uint64_t samples, mask;
    bg_keyed *slots;    /* a hash table from ids to samples */
    buffer rows, items; /* the rank's rows that have a sample's id, and those samples */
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

static bg_status find_ids(const follower *self, const table *file, field *out) {
    TRY(field_find(file, self->name, out, self->error));
    if (out->whole || out->column->is_list)
        return USAGE_ERROR(
            self->error, "--follow needs one id a row, and \"%s\" has several values", self->name);
    return BG_OK;
}

/* The first rank gets the samples' cells. */
static bg_status note_ids(follower *self, const dataset *from, const subset *chosen, table *taken,
                          table *work) {
    const char *path = self->run->asked->operands[0];
    field ids;
    column cells;
    TRY(find_ids(self, from->table, &ids));
    TRY(fetch_column(self->run, &from->files, self->name, (row_set){chosen->rows, 0, chosen->count},
                     taken, self->error));
    memset(self->slots, own_rank(self->run) ? 0 : 0xFF, (self->mask + 1) * sizeof *self->slots);
    if (own_rank(self->run))
        return BG_OK;
    TRY(take_labels(taken->columns, (row_set){.count = chosen->count}, work, &cells, self->error));
    for (uint64_t index = 0; index < chosen->count; index++) {
        bg_keyed own = {id_at(&cells, ids.component, index), index},
                 *slot = slot_for(self, own.key);
        if (cell_is_missing(&cells, ids.component, index))
            return BG_FAIL(self->error, BG_ERROR_DATA,
                           "%s row %" PRIu64 " (from zero) has no %s to follow", path,
                           chosen->rows[index], self->name);
        if (slot->item != NO_SAMPLE)
            return BG_FAIL(self->error, BG_ERROR_DATA,
                           "%s: rows %" PRIu64 " and %" PRIu64
                           " (from zero) have the same %s; if it holds several times, choose in "
                           "one with --where",
                           path, chosen->rows[slot->item], chosen->rows[index], self->name);
        *slot = own;
    }
    return BG_OK;
}

static bg_status search_block(follower *self, field ids, row_set rows, uint64_t first_row,
                              table *work) {
    column cells;
    TRY(take_labels(ids.column, rows, work, &cells, self->error));
    for (uint64_t index = 0; index < rows.count; index++) {
        uint64_t item = slot_for(self, id_at(&cells, ids.component, index))->item,
                 row = first_row + rows.first + index;
        if (item == NO_SAMPLE || cell_is_missing(&cells, ids.component, index))
            continue;
        TRY(buffer_append(&self->rows, &row, sizeof row, self->error));
        TRY(buffer_append(&self->items, &item, sizeof item, self->error));
    }
    return BG_OK;
}

static bg_status search_files(follower *self, const input_files *series, uint64_t block_rows) {
    uint64_t first_row = series->first_row;
    for (const table *file = series->own.tables; file < series->own.tables + series->own.count;
         first_row += file++->rows) {
        field ids = {0};
        if (file->rows)
            TRY(find_ids(self, file, &ids));
        for (uint64_t first = 0; first < file->rows; first += block_rows) {
            row_set rows = {NULL, first, MIN(file->rows - first, block_rows)};
            table work = {.rows = rows.count};
            bg_status status = search_block(self, ids, rows, first_row, &work);
            table_free(&work);
            TRY(status);
            table_pass(file, rows);
        }
    }
    return BG_OK;
}

/* A key is a file's number times the samples, and a sample. The keys come file by file. */
static bg_status warn_of_lacking(const follower *self, const subset *share, size_t files) {
    bg_message all = {(void *)share->keys, share->count * sizeof *share->keys};
    TRY(ranks_gather(self->run, &all, FOR_FIRST, self->error));
    size_t *seen_in = session_allocate(self->run, self->samples, sizeof *seen_in, self->error);
    if (!seen_in)
        return BG_ERROR_MEMORY;
    memset(seen_in, 0xFF, self->samples * sizeof *seen_in);
    const uint64_t *key = all.data, *end = key + all.size / sizeof *key;
    for (size_t file = 0; file < files; file++) {
        uint64_t present = 0;
        for (; key < end && *key / self->samples == file; key++) {
            present += seen_in[*key % self->samples] != file;
            seen_in[*key % self->samples] = file;
        }
        if (present < self->samples)
            console_warn(&self->run->console,
                         "%s lacks %" PRIu64 " of the %" PRIu64 " particles that are followed",
                         self->run->asked->operands[file], self->samples - present, self->samples);
    }
    return BG_OK;
}

static bg_status make_share(const follower *self, const input_files *series, subset *chosen) {
    uint64_t count = self->rows.size / sizeof(uint64_t), file = 0;
    uint64_t *rows = session_allocate(self->run, count, 2 * sizeof *rows, self->error);
    const uint64_t *items = self->items.bytes;
    if (!rows)
        return BG_ERROR_MEMORY;
    uint64_t *keys = rows + count;
    for (uint64_t index = 0; index < count; index++) {
        rows[index] = ((const uint64_t *)self->rows.bytes)[index];
        while (rows[index] >= series->firsts[file + 1])
            file++;
        keys[index] = file * self->samples + items[index];
    }
    TRY(subset_pick(self->run, chosen, rows, items, count, chosen, self->error));
    chosen->keys = keys;
    return warn_of_lacking(self, chosen, series->count);
}

bg_status subset_follow(session *run, const dataset *from, subset *chosen, bg_error *error) {
    follower self = {run, run->asked->follow, chosen->count, 1, .error = error};
    while (self.mask < 2 * chosen->count)
        self.mask = 2 * self.mask + 1;
    self.slots = session_allocate(run, self.mask + 1, sizeof *self.slots, error);
    if (!self.slots)
        return BG_ERROR_MEMORY;
    table taken = {0}, work = {.rows = chosen->count};
    bg_status status = note_ids(&self, from, chosen, &taken, &work);
    table_free(&work);
    table_free(&taken);
    if (status == BG_OK)
        status = ranks_reduce(run, &self.slots->key, 2 * (self.mask + 1), BG_REDUCE_SUM, error);
    if (status == BG_OK)
        status = search_files(&self, &from->series, from->reader.block_rows);
    if (status == BG_OK)
        status = make_share(&self, &from->series, chosen);
    free(self.rows.bytes);
    free(self.items.bytes);
    return status;
}
