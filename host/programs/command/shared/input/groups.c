#include "programs/command/shared/input/groups.h"

#include "kernels/core/prelude.h"
#include "library/core/sort.h"
#include "programs/command/shared/input/labels.h"

bg_status groups_number(session *run, const table *from, const word_list *names, bool are_ids,
                        uint64_t **ids, bool **missing, bg_error *error) {
    labeller *reader = NULL;
    labelling found;
    int32_t *labels = session_allocate(run, from->rows, sizeof *labels, error);
    *ids = session_allocate(run, from->rows, sizeof **ids, error);
    *missing = session_allocate(run, from->rows, sizeof **missing, error);
    if (!labels || !*ids || !*missing)
        return BG_ERROR_MEMORY;
    TRY(labeller_open(run, from, (label_columns){names, .are_ids = are_ids}, &reader, error));
    for (uint64_t first = 0; first < from->rows; first += TABLE_BLOCK_ROWS)
        TRY(labeller_read(reader, (row_set){NULL, first, MIN(from->rows - first, TABLE_BLOCK_ROWS)},
                          labels + first, error));
    TRY(labeller_finish(run, reader, false, &found, error));
    for (uint64_t row = 0; row < from->rows; row++) {
        (*ids)[row] = (uint64_t)found.groups[labels[row]];
        (*missing)[row] = found.lacks_value[(*ids)[row]];
    }
    return BG_OK;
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
    TRY(groups_number(run, from, &names, false, &ids, &missing, error));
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
