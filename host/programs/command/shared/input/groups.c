#include "programs/command/shared/input/groups.h"

#include "formats/table/take.h"
#include "formats/values/number.h"
#include "formats/values/value.h"
#include "library/core/sort.h"

#include <math.h>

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
            return value_load_integer(cells->type, value, false);
        double number = value_load(cells->type, value, false);
        return isnan(number) ? UINT64_MAX : bg_double_key(number);
    }
    uint64_t key = 0, length = 0, place = cells->offsets[row] + piece * PIECE_BYTES;
    for (; length < PIECE_BYTES && place + length < cells->offsets[row + 1]; length++)
        key |= (uint64_t)cells->data[place + length] << (56 - 8 * length);
    *has_more |= place + length < cells->offsets[row + 1];
    return key | length;
}

static bool is_missing(const column *cells, uint32_t component, uint64_t row) {
    if (cells->offsets)
        return cells->offsets[row] == cells->offsets[row + 1];
    return !value_is_integer(cells->type) &&
           isnan(value_load(cells->type,
                            cells->data + row * cells->stride + component * cells->component_stride,
                            false));
}

static bg_status number_rows(const word_list *names, const table *from, table *work, uint64_t *ids,
                             bool *missing, bg_error *error) {
    uint64_t rows = work->rows = from->rows;
    uint64_t *keys = table_allocate(work, rows, sizeof *keys);
    bg_keyed *order = table_allocate(work, 2 * rows, sizeof *order);
    if (!keys || !order)
        return BG_OUT_OF_MEMORY(error);
    memset(ids, 0, rows * sizeof *ids);
    for (uint32_t index = 0; index < names->count; index++) {
        field chosen;
        TRY(field_find(from, names->items[index], &chosen, error));
        if (chosen.whole)
            return BG_FAIL(error, BG_ERROR_DATA,
                           "\"%s\" is a vector, and cannot name a group of rows",
                           names->items[index]);
        TRY(table_take_column(chosen.column, (row_set){NULL, 0, rows}, work, error));
        const column *cells = work->columns + index;
        for (uint64_t row = 0; row < rows; row++)
            missing[row] = (index && missing[row]) || is_missing(cells, chosen.component, row);
        /* As ids, 1.1 and 1.10 differ. */
        cells = cells->spelling && !value_is_integer(cells->type) ? cells->spelling : cells;
        bool has_more = true;
        for (uint64_t piece = 0; has_more; piece++) {
            has_more = false;
            for (uint64_t row = 0; row < rows; row++)
                keys[row] = cell_key(cells, chosen.component, row, piece, &has_more);
            refine(ids, keys, order, rows);
        }
    }
    return BG_OK;
}

bg_status groups_number(session *run, const table *from, const word_list *names, uint64_t **ids,
                        bool **missing, bg_error *error) {
    *ids = session_allocate(run, from->rows, sizeof **ids, error);
    *missing = session_allocate(run, from->rows, sizeof **missing, error);
    table work = {0};
    bg_status status =
        *ids && *missing ? number_rows(names, from, &work, *ids, *missing, error) : BG_ERROR_MEMORY;
    table_free(&work);
    return status;
}

static bg_status name_cell(session *run, const table *from, const char *name, uint64_t row,
                           const char **out, bg_error *error) {
    field chosen;
    TRY(field_find(from, name, &chosen, error));
    table work = {.rows = 1};
    bg_status status = table_take_column(chosen.column, (row_set){NULL, row, 1}, &work, error);
    if (status == BG_OK) {
        const column *cell = work.columns->spelling ? work.columns->spelling : work.columns;
        char number[NUMBER_TEXT_SIZE] = "";
        if (!cell->offsets)
            number_print(cell->type, cell->data + chosen.component * cell->component_stride,
                         number);
        *out = cell->offsets
                   ? table_print(&run->memory, "%.*s", (int)(cell->offsets[1] - cell->offsets[0]),
                                 cell->data + cell->offsets[0])
                   : table_print(&run->memory, "%s", number);
        status = *out ? BG_OK : BG_OUT_OF_MEMORY(error);
    }
    table_free(&work);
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
