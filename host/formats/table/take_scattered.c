#include "formats/table/join.h"

#include "library/core/sort.h"

/* Takes the rows stretch by stretch in the file's order, and then puts them in the order asked for.
 */
static bg_status take_stretches(const table *self, row_set rows, table *work, table *out,
                                bg_error *error) {
    size_t most = self->mapped_size / TABLE_STRETCH_BYTES + 1, count = 0;
    uint64_t stretch_rows = self->rows / most + 1;
    bg_keyed *order = table_allocate(work, 2 * rows.count, sizeof *order);
    uint64_t *sorted = table_allocate(work, rows.count, sizeof *sorted);
    uint64_t *places = table_allocate(work, rows.count, sizeof *places);
    table *stretches = table_allocate(work, most + 1, sizeof *stretches);
    if (!order || !sorted || !places || !stretches)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t position = 0; position < rows.count; position++)
        order[position] = (bg_keyed){row_at(rows, position), position};
    bg_sort_keyed(order, order + rows.count, rows.count);

    bg_status status = BG_OK;
    for (uint64_t first = 0, end = 0; first < rows.count && status == BG_OK; first = end, count++) {
        for (; end < rows.count && order[end].key - order[first].key < stretch_rows; end++) {
            sorted[end] = order[end].key;
            places[order[end].item] = end;
        }
        status =
            table_take(self, (row_set){sorted + first, 0, end - first}, stretches + count, error);
        if (status == BG_OK)
            status = table_adopt(work, stretches + count, table_release, error);
        table_pass(self, (row_set){NULL, sorted[first], sorted[end - 1] + 1 - sorted[first]});
    }
    table joined = {0};
    if (status == BG_OK)
        status = table_join(stretches, count, NULL, &joined, error);
    if (status == BG_OK)
        status = table_take(&joined, (row_set){places, 0, rows.count}, out, error);
    table_free(&joined);
    return status;
}

bg_status table_take_scattered(const table *self, row_set rows, table *out, bg_error *error) {
    /* With many rows, the file is no larger than the two copies that this way needs. */
    if (self->mapped_size <= TABLE_STRETCH_BYTES || !rows.count || rows.count > self->rows / 4)
        return table_take(self, rows, out, error);
    table work = {0};
    *out = (table){0};
    bg_status status = take_stretches(self, rows, &work, out, error);
    table_free(&work);
    return status;
}
