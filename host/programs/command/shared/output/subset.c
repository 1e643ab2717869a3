#include "programs/command/shared/output/subset.h"

#include "kernels/core/prelude.h"

#include <inttypes.h>

static void *pick_values(session *run, const void *values, value_type type, double otherwise,
                         const bg_keyed *picks, uint64_t count, bg_error *error) {
    size_t size = value_size(type);
    unsigned char *picked = session_allocate(run, count, size, error);
    for (uint64_t index = 0; picked && index < count; index++) {
        if (picks[index].item == NO_SAMPLE)
            value_store(type, otherwise, picked + index * size);
        else
            memcpy(picked + index * size, (const char *)values + picks[index].item * size, size);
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

bg_status subset_pick(session *run, const subset *from, const bg_keyed *picks, uint64_t count,
                      subset *out, bg_error *error) {
    uint64_t *rows = session_allocate(run, count, sizeof *rows, error);
    subset made = {.rows = rows, .count = count};
    made.weights =
        from->weights ? pick_values(run, from->weights, VALUE_F64, 1, picks, count, error) : NULL;
    if (!rows || (from->weights && !made.weights))
        return BG_ERROR_MEMORY;
    for (uint64_t index = 0; index < count; index++)
        rows[index] = picks[index].key;
    for (size_t index = 0; index < from->added.array_count; index++) {
        const char *name = from->added.arrays[index].name;
        value_type type = from->added.arrays[index].type;
        const void *values = pick_values(run, from->added.arrays[index].values, type,
                                         stand_in(name, type), picks, count, error);
        if (!values)
            return BG_ERROR_MEMORY;
        result_add(&made.added, name, type, values, count);
    }
    *out = made;
    return BG_OK;
}

bg_status subset_add_rest(session *run, const dataset *from, subset *chosen, bg_error *error) {
    const char *rest = argument(run->words, "--rest");
    if (!rest || strcmp(rest, "keep") != 0)
        return BG_OK;
    uint64_t rows = from->table->rows, count = 0, next = 0;
    bg_keyed *samples = session_allocate(run, chosen->count, 2 * sizeof *samples, error);
    bg_keyed *picks =
        session_allocate(run, chosen->count + from->hidden.unmatched, sizeof *picks, error);
    bool *matches = session_allocate(run, MIN(rows, TABLE_BLOCK_ROWS), sizeof *matches, error);
    if (!samples || !picks || !matches)
        return BG_ERROR_MEMORY;
    for (uint64_t index = 0; index < chosen->count; index++)
        samples[index] = (bg_keyed){chosen->rows[index], index};
    bg_sort_keyed(samples, samples + chosen->count, chosen->count);
    for (uint64_t first = 0; first < rows; first += TABLE_BLOCK_ROWS) {
        row_set block = {NULL, first, MIN(rows - first, TABLE_BLOCK_ROWS)};
        TRY(filter_test(from->reader.filter, block, matches, error));
        table_pass(from->table, block);
        for (uint64_t row = first; row < first + block.count; row++) {
            if (next < chosen->count && samples[next].key == row)
                picks[count++] = samples[next++];
            else if (!matches[row - first] && count - next < from->hidden.unmatched)
                picks[count++] = (bg_keyed){row, NO_SAMPLE};
        }
    }
    console_say(&run->console, "kept the %" PRIu64 " rows that do not match", count - next);
    return subset_pick(run, chosen, picks, count, chosen, error);
}
