#include "programs/command/shared/output/subset.h"

#include "kernels/core/prelude.h"

#include <inttypes.h>

static void *pick_values(session *run, const void *values, value_type type, double otherwise,
                         const uint64_t *items, uint64_t count, bg_error *error) {
    size_t size = value_size(type);
    unsigned char *picked = session_allocate(run, count, size, error);
    for (uint64_t index = 0; picked && index < count; index++) {
        if (items[index] == NO_SAMPLE)
            value_store(type, otherwise, picked + index * size);
        else
            memcpy(picked + index * size, (const char *)values + items[index] * size, size);
    }
    return picked;
}

/* What an added column has for a row that is no sample. */
static double stand_in(const char *name, value_type type) {
    if (strcmp(name, "weight") == 0)
        return 1;
    if (value_is_integer(type))
        return value_is_signed_integer(type) ? -1 : UINT8_MAX;
    return NAN;
}

bg_status subset_pick(session *run, const subset *from, const uint64_t *rows, const uint64_t *items,
                      uint64_t count, subset *out, bg_error *error) {
    subset made = {rows, count, .triangles = from->triangles,
                   .triangle_count = from->triangle_count, .is_share = true};
    if (from->weights && run->asked->scale.count) {
        made.weights = pick_values(run, from->weights, VALUE_F64, 1, items, count, error);
        if (!made.weights)
            return BG_ERROR_MEMORY;
    }
    for (size_t index = 0; index < from->added.array_count; index++) {
        const char *name = from->added.arrays[index].name;
        value_type type = from->added.arrays[index].type;
        const void *values = pick_values(run, from->added.arrays[index].values, type,
                                         stand_in(name, type), items, count, error);
        if (!values)
            return BG_ERROR_MEMORY;
        result_add(&made.added, name, type, values, count);
    }
    *out = made;
    return BG_OK;
}

/* Writes the keys from `least` up to `end` in rising order, and the place that each had. */
static bg_status sort_keys(session *run, row_set keys, uint64_t least, uint64_t end,
                           row_set *sorted, const uint64_t **places, bg_error *error) {
    table work = {0};
    bg_keyed *order = table_allocate(&work, keys.count, 2 * sizeof *order);
    uint64_t count = 0;
    for (uint64_t index = 0; order && index < keys.count; index++)
        if (keys.list[index] >= least && keys.list[index] < end)
            order[count++] = (bg_keyed){keys.list[index], index};
    uint64_t *both = order ? session_allocate(run, count, 2 * sizeof *both, error) : NULL;
    if (both)
        bg_sort_keyed(order, order + keys.count, count);
    for (uint64_t index = 0; both && index < count; index++) {
        both[index] = order[index].key;
        both[count + index] = order[index].item;
    }
    table_free(&work);
    if (!both)
        return BG_OUT_OF_MEMORY(error);
    *sorted = (row_set){both, 0, count};
    *places = both + count;
    return BG_OK;
}

bg_status subset_share(session *run, const input_files *files, const subset *all, subset *out,
                       bg_error *error) {
    row_set own;
    const uint64_t *places = NULL;
    uint64_t end = files->first_row;
    bool is_in_order = all->is_in_file_order;
    for (size_t index = 0; index < files->own.count; index++)
        end += files->own.tables[index].rows;
    TRY(sort_keys(run, (row_set){all->rows, 0, all->count}, files->first_row, end, &own, &places,
                  error));
    TRY(subset_pick(run, all, own.list, places, own.count, out, error));
    out->keys = is_in_order ? NULL : places;
    return BG_OK;
}

bg_status subset_add_rest(session *run, const dataset *from, subset *share, bg_error *error) {
    uint64_t all = from->table->rows, block_rows = MIN(from->reader.block_rows, all);
    uint64_t total = share->count + from->reader.hidden.unmatched, count = 0, next = 0;
    uint64_t *rows = session_allocate(run, total, sizeof *rows, error);
    uint64_t *items = session_allocate(run, total, sizeof *items, error);
    bool *matches = session_allocate(run, block_rows, sizeof *matches, error);
    if (!rows || !items || !matches)
        return BG_ERROR_MEMORY;
    for (uint64_t first = 0; first < all; first += block_rows) {
        row_set block = {NULL, first, MIN(all - first, block_rows)};
        TRY(filter_test(from->reader.filter, block, matches, error));
        table_pass(from->table, block);
        for (uint64_t index = 0; index < block.count && count < total; index++) {
            rows[count] = from->files.first_row + first + index;
            bool is_sample = next < share->count && share->rows[next] == rows[count];
            items[count] = is_sample ? next++ : NO_SAMPLE;
            count += is_sample || !matches[index];
        }
    }
    console_say(&run->console, "kept the %" PRIu64 " rows that do not match",
                from->hidden.unmatched);
    return subset_pick(run, share, rows, items, count, share, error);
}

/* The ranks agree on whether there is such an array. */
static bg_status gather_array(session *run, const void *address, uint64_t *count, size_t size,
                              bg_error *error) {
    bg_message values = {NULL, *count * size};
    memcpy((void *)&values.data, address, sizeof values.data);
    if (!values.data)
        return BG_OK;
    TRY(ranks_gather(run, &values, FOR_FIRST, error));
    memcpy((void *)address, (void *)&values.data, sizeof values.data);
    *count = values.size / size;
    return BG_OK;
}

bg_status subset_gather(session *run, subset *share, bg_error *error) {
    TRY(gather_array(run, (void *)&share->keys, &(uint64_t){share->count}, sizeof *share->keys,
                     error));
    TRY(gather_array(run, (void *)&share->weights, &(uint64_t){share->count},
                     sizeof *share->weights, error));
    for (size_t index = 0; index < share->added.array_count; index++)
        TRY(gather_array(run, (void *)&share->added.arrays[index].values, &(uint64_t){share->count},
                         value_size(share->added.arrays[index].type), error));
    return gather_array(run, (void *)&share->rows, &share->count, sizeof *share->rows, error);
}

subset subset_part(const subset *share, uint64_t first, uint64_t count) {
    subset part = *share;
    part.count = count;
    part.rows += first;
    part.keys = part.keys ? part.keys + first : NULL;
    part.weights = part.weights ? part.weights + first : NULL;
    for (size_t index = 0; index < part.added.array_count; index++)
        part.added.arrays[index].values = (const char *)part.added.arrays[index].values +
                                          first * value_size(part.added.arrays[index].type);
    return part;
}

bg_status subset_arrange(session *run, subset *share, const uint64_t **order, bg_error *error) {
    row_set sorted;
    *order = NULL;
    if (!share->keys)
        return BG_OK;
    TRY(sort_keys(run, (row_set){share->keys, 0, share->count}, 0, UINT64_MAX, &sorted, order,
                  error));
    uint64_t *rows = (uint64_t *)sorted.list;
    for (uint64_t index = 0; index < share->count; index++)
        rows[index] = share->rows[(*order)[index]];
    return subset_pick(run, share, rows, *order, share->count, share, error);
}
