#include "programs/command/shared/output/fetch.h"

#include "formats/common/records.h"
#include "formats/table/join.h"
#include "formats/table/take.h"

typedef struct fetching {
    console *console;
    const table *file;
} fetching;

static void show_fetching(void *state, row_set done) {
    const fetching *self = state;
    if (self->file->pass)
        self->file->pass(self->file->pass_state, done);
    console_progress(self->console, "fetch",
                     (double)(done.first + done.count) / (double)self->file->rows);
}

/* If the bar has kept room for this pass, it shows there. */
static bg_status take_rows(session *run, const table *file, uint64_t first_row, row_set rows,
                           table *out, bg_error *error) {
    table watched = *file, work = {0};
    fetching state = {&run->console, file};
    if (run->console.bar_after > 0) {
        watched.pass = show_fetching;
        watched.pass_state = &state;
        run->console.bar_before = 1 - run->console.bar_after;
        run->console.bar_after = 0;
    }
    uint64_t *own =
        first_row ? table_allocate(&work, rows.count, sizeof *own) : (uint64_t *)rows.list;
    if (first_row && !own)
        return BG_OUT_OF_MEMORY(error);
    for (uint64_t index = 0; first_row && index < rows.count; index++)
        own[index] = rows.list[index] - first_row;
    uint64_t block_rows =
        run->pager ? block_rows_within(bg_pager_working_bytes(run->pager)) : TABLE_BLOCK_ROWS;
    bg_status status =
        table_take_rising(&watched, (row_set){own, 0, rows.count}, block_rows, out, error);
    table_free(&work);
    return status;
}

/* `rising` has the share's rows as they were. */
static bg_status arrange(session *run, table *rising, subset *share, bg_error *error) {
    const uint64_t *order = NULL;
    table arranged;
    TRY(subset_arrange(run, share, &order, error));
    if (!order)
        return BG_OK;
    TRY(table_take(rising, (row_set){order, 0, share->count}, &arranged, error));
    table_free(rising);
    *rising = arranged;
    return BG_OK;
}

bg_status fetch_from_file(session *run, const table *file, uint64_t first_row, subset *share,
                          table *out, bg_error *error) {
    TRY(take_rows(run, file, first_row, (row_set){share->rows, 0, share->count}, out, error));
    return arrange(run, out, share, error);
}

/* A slice with no chosen row gives a table too, since its columns count. */
static bg_status take_slices(session *run, const input_files *files, const subset *share,
                             table_list *out, bg_error *error) {
    uint64_t first_row = files->first_row, first = 0, end = 0;
    *out = files->own;
    out->tables = session_allocate(run, out->count, sizeof *out->tables, error);
    if (!out->tables)
        return BG_ERROR_MEMORY;
    for (size_t index = 0; index < out->count; index++, first = end) {
        const table *slice = files->own.tables + index;
        while (end < share->count && share->rows[end] < first_row + slice->rows)
            end++;
        TRY(take_rows(run, slice, first_row, (row_set){share->rows + first, 0, end - first},
                      out->tables + index, error));
        TRY(table_adopt(&run->memory, out->tables + index, table_release, error));
        first_row += slice->rows;
    }
    return BG_OK;
}

static bg_status join_slices(session *run, const input_files *files, table_list slices, table **out,
                             bg_error *error) {
    notices sink = console_notices(&run->console);
    /* Only the start of an origin travels, and only where it has a size. */
    for (size_t index = 0; index < slices.count; index++) {
        table *next = slices.tables + index;
        if (!slices.numbers[index] || (next->origin && !next->origin_size))
            next->origin = records_origin(files->own.tables, next->origin_format);
    }
    *out = session_table(run, error);
    return *out ? table_join(slices.tables, slices.count, files->table ? NULL : &sink, *out, error)
                : BG_ERROR_MEMORY;
}

static bg_status fetch_together(session *run, const input_files *files, subset *share, table *out,
                                bg_error *error) {
    table_list slices;
    table *joined = NULL;
    TRY(take_slices(run, files, share, &slices, error));
    TRY(ranks_gather_tables(run, &slices, FOR_FIRST, error));
    TRY(subset_gather(run, share, error));
    if (own_rank(run))
        return BG_OK;
    TRY(join_slices(run, files, slices, &joined, error));
    TRY(take_rows(run, joined, 0, (row_set){.count = joined->rows}, out, error));
    return arrange(run, out, share, error);
}

bg_status fetch_from_all(session *run, const input_files *files, subset *share, table *out,
                         bg_error *error) {
    input_files own = *files;
    if (rank_count(run) > 1)
        return fetch_together(run, files, share, out, error);
    if (!own.table)
        TRY(files_join(run, &own, error));
    return fetch_from_file(run, own.table, 0, share, out, error);
}

bg_status fetch_column(session *run, const input_files *files, const char *name, row_set rows,
                       table *out, bg_error *error) {
    field only;
    TRY(field_find(files->table, name, &only, error));
    table narrow = table_view(files->table);
    narrow.origin = NULL;
    narrow.origin_size = 0;
    narrow.coordinate_columns = 0;
    narrow.columns = (column *)only.column;
    narrow.column_count = 1;
    input_files view = {&narrow, {&narrow, &(size_t){0}, 1}, .first_row = files->first_row};
    subset share = {.rows = rows.list, .count = rows.count};
    TRY(subset_share(run, &view, &share, &share, error));
    return fetch_from_all(run, &view, &share, out, error);
}

/* Each rank fills in the points that it has, and a sum of their bits brings them together. */
bg_status fetch_points(session *run, const dataset *from, row_set rows, bg_points *out,
                       bg_error *error) {
    size_t dimensions = from->points.dimensions, words = rows.count * dimensions;
    bg_keyed *order = session_allocate(run, rows.count, 2 * sizeof *order, error);
    void *points = session_allocate(run, words, sizeof(double), error);
    if (!order || !points)
        return BG_ERROR_MEMORY;
    memset(points, 0, words * sizeof(double));
    bg_sort_numbered(rows.list, rows.count, order);
    for (uint64_t index = 0; index < rows.count; index++) {
        uint64_t row = order[index].key - from->files.first_row;
        if (row >= from->points.count)
            continue;
        bg_point_read(&from->points, row, (double *)points + order[index].item * dimensions);
        if (!index || order[index].key / BG_SHED_ROWS != order[index - 1].key / BG_SHED_ROWS)
            bg_source_shed(from->source);
    }
    *out = bg_packed_points(points, rows.count, from->points.dimensions);
    return ranks_reduce(run, points, words, BG_REDUCE_SUM, error);
}
