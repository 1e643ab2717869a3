#include "formats/text/selection.h"

#include "formats/text/walker.h"
#include "library/core/parallel.h"
#include "library/core/sort.h"

enum { ROWS_PER_TASK = 1 << 11 };

typedef struct search {
    selection *chosen;
    const grid *cells;
    const bg_keyed *order; /* the rows, ascending, with their positions; NULL if they ascend */
    size_t steps;
} search;

void selection_release(void *self) {
    table_free(&((selection *)self)->memory);
}

static bool holds_rows(const selection *self, row_set rows) {
    if (!self->places || self->rows.count != rows.count || !self->rows.list != !rows.list)
        return false;
    if (!rows.list)
        return self->rows.first == rows.first;
    return memcmp(self->rows.list, rows.list, (size_t)rows.count * sizeof *rows.list) == 0;
}

static void find_rows(void *shared, uint64_t first, uint64_t end) {
    const search *job = shared;
    walker rows = {.cells = job->cells};
    for (uint64_t rank = first; rank < end; rank++) {
        uint64_t position = job->order ? job->order[rank].item : rank;
        job->chosen->places[position] = walk_to(&rows, row_at(job->chosen->rows, position)).next;
    }
}

static bool ascends(row_set rows) {
    for (uint64_t position = 1; rows.list && position < rows.count; position++)
        if (rows.list[position] < rows.list[position - 1])
            return false;
    return true;
}

static bool sort_rows(search *job, row_set rows, table *work) {
    if (job->cells->kept_rows == job->cells->rows || ascends(rows))
        return true;
    bg_keyed *order = table_allocate(work, rows.count, 2 * sizeof *order);
    if (!order)
        return false;
    for (uint64_t position = 0; position < rows.count; position++)
        order[position] = (bg_keyed){row_at(rows, position), position};
    bg_sort_keyed(order, order + rows.count, rows.count);
    job->order = order;
    return true;
}

static bool remember_rows(selection *self, row_set rows) {
    table_free(&self->memory);
    *self = (selection){.rows = rows};
    if (rows.list) {
        uint64_t *copy = table_allocate(&self->memory, rows.count, sizeof *copy);
        if (!copy)
            return false;
        self->rows.list = memcpy(copy, rows.list, (size_t)rows.count * sizeof *copy);
    }
    self->places = table_allocate(&self->memory, rows.count, sizeof *self->places);
    return self->places != NULL;
}

static bg_status select_rows(selection *self, const grid *cells, row_set rows, bg_error *error) {
    search job = {.chosen = self, .cells = cells};
    table work = {0};
    bool has_room = sort_rows(&job, rows, &work) && remember_rows(self, rows);
    if (has_room)
        bg_parallel_for(bg_processor_count(), rows.count, ROWS_PER_TASK, find_rows, &job);
    table_free(&work);
    return has_room ? BG_OK : BG_OUT_OF_MEMORY(error);
}

static void pass_cells(void *shared, uint64_t first, uint64_t end) {
    const search *job = shared;
    const layout *file = &job->cells->file;
    const char **places = job->chosen->places;
    for (uint64_t position = first; position < end; position++) {
        if (!places[position])
            continue;
        splitter cells = split_at(places[position], &file->text, file->delimiter);
        take_cell_after(&cells, job->steps - 1);
        places[position] = cells.done ? NULL : cells.next;
    }
}

bg_status selection_move(selection *self, const grid *cells, row_set rows, size_t index,
                         bg_error *error) {
    if (!holds_rows(self, rows) || index < self->column)
        TRY(select_rows(self, cells, rows, error));
    search job = {.chosen = self, .cells = cells, .steps = index - self->column};
    if (job.steps)
        bg_parallel_for(bg_processor_count(), rows.count, ROWS_PER_TASK, pass_cells, &job);
    self->column = index;
    return BG_OK;
}

cell selection_cell(const selection *self, const grid *cells, uint64_t position) {
    const document *text = &cells->file.text;
    const char *place = self->places[position] ? self->places[position] : text->end;
    splitter rest = split_at(place, text, cells->file.delimiter);
    return take_cell_after(&rest, 0);
}
