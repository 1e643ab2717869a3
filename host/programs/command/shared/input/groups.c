#include "programs/command/shared/input/groups.h"

#include "formats/values/value.h"
#include "kernels/core/prelude.h"
#include "library/core/sort.h"
#include "programs/command/shared/input/cells.h"

#include <math.h>

/* As refine, without sorting; false if the keys lie too far apart. `room` has a word for each row.
 */
static bool refine_by_table(uint64_t *ids, const uint64_t *keys, uint64_t *room, uint64_t rows) {
    uint64_t least = UINT64_MAX, greatest = 0, last_id = 0;
    for (uint64_t row = 0; row < rows; row++) {
        least = MIN(least, keys[row]);
        greatest = MAX(greatest, keys[row]);
        last_id = MAX(last_id, ids[row]);
    }
    if (greatest - least >= rows / (last_id + 1))
        return false;
    uint64_t width = greatest - least + 1, size = width * (last_id + 1), number = 0;
    memset(room, 0, size * sizeof *room);
    for (uint64_t row = 0; row < rows; row++)
        room[ids[row] = ids[row] * width + keys[row] - least] = 1;
    for (uint64_t place = 0; place < size; place++) {
        uint64_t is_used = room[place];
        room[place] = number;
        number += is_used;
    }
    for (uint64_t row = 0; row < rows; row++)
        ids[row] = room[ids[row]];
    return true;
}

/* Numbers the rows by their earlier number and then by `keys`. */
static void refine(uint64_t *ids, const uint64_t *keys, bg_keyed *order, uint64_t rows) {
    for (uint64_t row = 0; row < rows; row++)
        order[row] = (bg_keyed){keys[row], row};
    bg_sort_keyed(order, order + rows, rows);
    for (uint64_t index = 0; index < rows; index++)
        order[index].key = ids[order[index].item];
    bg_sort_keyed(order, order + rows, rows);
    uint64_t number = 0;
    for (uint64_t index = 0; index < rows; index++) {
        number += index && (order[index].key != order[index - 1].key ||
                            keys[order[index].item] != keys[order[index - 1].item]);
        ids[order[index].item] = number;
    }
}

/* Text and lists are compared piece by piece: seven bytes, and how many of them there are. */
enum { PIECE_BYTES = 7 };

static uint64_t cell_key(const column *cells, uint32_t component, uint64_t row, uint64_t piece,
                         bool *has_more) {
    if (!cells->offsets) {
        const unsigned char *value =
            cells->data + row * cells->stride + component * cells->component_stride;
        if (value_is_integer(cells->type))
            return value_load_integer(cells->type, value, false) ^
                   (uint64_t)value_is_signed_integer(cells->type) << 63;
        double number = value_load(cells->type, value, false);
        return isnan(number) ? UINT64_MAX : bg_double_key(number);
    }
    uint64_t key = 0, length = 0, place = cells->offsets[row] + piece * PIECE_BYTES;
    for (; length < PIECE_BYTES && place + length < cells->offsets[row + 1]; length++)
        key |= (uint64_t)cells->data[place + length] << (56 - 8 * length);
    *has_more |= place + length < cells->offsets[row + 1];
    return key | length;
}

/* Room for numbering as many rows as the table has. */
typedef struct numbering {
    table memory;
    uint64_t *keys;
    bg_keyed *order;
} numbering;

static void refine_by_cells(const numbering *work, const column *cells, uint32_t component,
                            uint64_t rows, uint64_t *ids) {
    bool has_more = true;
    for (uint64_t piece = 0; has_more; piece++) {
        has_more = false;
        for (uint64_t row = 0; row < rows; row++)
            work->keys[row] = cell_key(cells, component, row, piece, &has_more);
        if (cells->offsets || !refine_by_table(ids, work->keys, (uint64_t *)work->order, rows))
            refine(ids, work->keys, work->order, rows);
    }
}

/* Compares one row of each group. */
static bg_status warn_of_case(session *run, numbering *work, const column *cells,
                              const uint64_t *ids, bg_error *error) {
    uint64_t count = 0;
    for (uint64_t row = 0; row < work->memory.rows; row++)
        count = ids[row] < count ? count : ids[row] + 1;
    uint64_t *examples = table_allocate(&work->memory, count, sizeof *examples);
    uint64_t *folded_ids = table_allocate(&work->memory, count, sizeof *folded_ids);
    if (!examples || !folded_ids)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t row = 0; row < work->memory.rows; row++)
        examples[ids[row]] = row;
    column folded;
    TRY(normalise_labels(cells, (row_set){examples, 0, count}, true, &work->memory, &folded,
                         error));
    memset(folded_ids, 0, count * sizeof *folded_ids);
    refine_by_cells(work, &folded, 0, count, folded_ids);
    for (uint64_t rank = 1; rank < count; rank++) {
        uint64_t before = work->order[rank - 1].item, next = work->order[rank].item;
        span one = cell_text(cells, examples[before]), other = cell_text(cells, examples[next]);
        if (folded_ids[before] == folded_ids[next] && !span_equals(one, other)) {
            console_warn(&run->console,
                         "column \"%s\" holds \"%.*s\" and \"%.*s\", which differ only in letter "
                         "case, and are kept apart",
                         cells->name, QUOTED(one), QUOTED(other));
            break;
        }
    }
    return BG_OK;
}

static bg_status number_rows(session *run, const word_list *names, const table *from,
                             numbering *work, uint64_t *ids, bool *missing, bg_error *error) {
    uint64_t rows = work->memory.rows = from->rows;
    work->keys = table_allocate(&work->memory, rows, sizeof *work->keys);
    work->order = table_allocate(&work->memory, 2 * rows, sizeof *work->order);
    if (!work->keys || !work->order)
        return BG_OUT_OF_MEMORY(error);
    memset(ids, 0, rows * sizeof *ids);
    for (uint32_t index = 0; index < names->count; index++) {
        field chosen;
        TRY(field_find(from, names->items[index], &chosen, error));
        if (chosen.whole)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "\"%s\" is a vector, and cannot name a group of rows",
                           names->items[index]);
        column cells;
        TRY(take_labels(chosen.column, (row_set){NULL, 0, rows}, &work->memory, &cells, error));
        for (uint64_t row = 0; row < rows; row++)
            missing[row] =
                (index && missing[row]) || cell_is_missing(&cells, chosen.component, row);
        /* As ids, 1.1 and 1.10 differ. */
        bool is_spelled = cells.spelling && !value_is_integer(cells.type);
        refine_by_cells(work, is_spelled ? cells.spelling : &cells, chosen.component, rows, ids);
        if (cells.type == VALUE_TEXT)
            TRY(warn_of_case(run, work, &cells, ids, error));
    }
    return BG_OK;
}

bg_status groups_number(session *run, const table *from, const word_list *names, uint64_t **ids,
                        bool **missing, bg_error *error) {
    *ids = session_allocate(run, from->rows, sizeof **ids, error);
    *missing = session_allocate(run, from->rows, sizeof **missing, error);
    if (!*ids || !*missing)
        return BG_ERROR_MEMORY;
    numbering work = {0};
    bg_status status = number_rows(run, names, from, &work, *ids, *missing, error);
    table_free(&work.memory);
    return status;
}

/* Leaves the rows in order of their group, and returns how many have one. */
static uint64_t sort_by_group(const uint64_t *ids, const bool *missing, uint64_t rows,
                              bg_keyed *order) {
    uint64_t count = 0;
    for (uint64_t row = 0; row < rows; row++)
        if (!missing[row])
            order[count++] = (bg_keyed){ids[row], row};
    bg_sort_keyed(order, order + rows, count);
    return count;
}

bg_status groups_split(session *run, const table *from, const char *name, uint32_t most,
                       groups *out, bg_error *error) {
    word_list names = {.count = 1};
    uint64_t *ids = NULL;
    bool *missing = NULL;
    snprintf(names.items[0], sizeof names.items[0], "%s", name);
    TRY(groups_number(run, from, &names, &ids, &missing, error));
    bg_keyed *order = session_allocate(run, from->rows, 2 * sizeof *order, error);
    *out = (groups){.list = session_allocate(run, most, sizeof *out->list, error)};
    if (!order || !out->list)
        return BG_ERROR_MEMORY;
    uint64_t count = sort_by_group(ids, missing, from->rows, order), *rows = ids;
    for (uint64_t index = 0; index < count; index++) {
        rows[index] = order[index].item;
        if (!index || order[index].key != order[index - 1].key) {
            if (out->count == most)
                return BG_FAIL(error, BG_ERROR_DATA, "%s: column \"%s\" has more than %u classes",
                               from->path, name, most);
            out->list[out->count] = (group){.rows = rows + index};
            TRY(name_cell(run, from, name, rows[index], &out->list[out->count++].name, error));
        }
        out->list[out->count - 1].count++;
    }
    out->ungrouped = from->rows - count;
    return BG_OK;
}

bg_status group_points(session *run, const bg_points *all, group rows, bg_points *out,
                       bg_error *error) {
    double *values = session_allocate(run, rows.count, all->dimensions * sizeof *values, error);
    for (uint64_t index = 0; values && index < rows.count; index++)
        bg_point_read(all, rows.rows[index], values + index * all->dimensions);
    *out = bg_packed_points(values, rows.count, all->dimensions);
    return values ? BG_OK : BG_ERROR_MEMORY;
}
