#include "cli/track_keys.h"

#include "core/sort.h"
#include "io/take.h"
#include "io/value.h"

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

static bg_status number_rows(session *run, const table *from, table *work, uint64_t *ids,
                             double *times, bg_error *error) {
    word_list names;
    TRY(option_list(run->words, "--id", &names, error));
    uint64_t rows = work->rows = from->rows;
    uint64_t *keys = table_allocate(work, rows, sizeof *keys);
    bg_keyed *order = table_allocate(work, 2 * rows, sizeof *order);
    if (!keys || !order)
        return BG_OUT_OF_MEMORY(error);
    memset(ids, 0, rows * sizeof *ids);
    for (uint32_t index = 0; index < names.count; index++) {
        field chosen;
        TRY(field_find(from, names.items[index], &chosen, error));
        if (chosen.whole)
            return BG_FAIL(error, BG_ERROR_DATA, "--id needs scalars, and \"%s\" is a vector",
                           names.items[index]);
        TRY(table_take_column(chosen.column, (row_set){NULL, 0, rows}, work, error));
        const column *cells = work->columns + index;
        for (uint64_t row = 0; row < rows; row++)
            times[row] = is_missing(cells, chosen.component, row) ? NAN : times[row];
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

bg_status read_track_ids(session *run, const table *from, uint64_t **ids, double *times,
                         bg_error *error) {
    *ids = session_allocate(run, from->rows, sizeof **ids, error);
    table work = {0};
    bg_status status = *ids ? number_rows(run, from, &work, *ids, times, error) : BG_ERROR_MEMORY;
    table_free(&work);
    return status;
}
