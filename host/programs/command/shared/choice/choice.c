#include "programs/command/shared/choice/choice.h"

#include "formats/npy/npy.h"
#include "kernels/core/prelude.h"
#include "library/core/space.h"
#include "programs/command/shared/choice/by_group.h"

#include <inttypes.h>
#include <stdlib.h>

/* The shares of the progress bar that go to the passes before and after a method that streams. */
static const double READING_SHARE = 0.12, FETCHING_SHARE = 0.08;

const option selection_options[] = {
    {"--rest", "keep|drop", "what becomes of the rows that do not match (default: drop)", 0},
    {"--by", "COLUMNS", "sample each group on its own; they share -n, or each has NAME=COUNT there",
     0},
    {"--each", NULL, "-n is the count of each group", 0},
    {"--follow", "COLUMN", "choose in the first file, and write the rows of these ids from all", 0},
    {"--temp", "DIR", "where a job that streams keeps its files (default: TMPDIR)", 0},
    {0},
};

bg_status choice_read_kept(session *run, const uint64_t **rows, uint64_t *count, bg_error *error) {
    uint64_t *kept = NULL;
    if (!run->asked->keep)
        return BG_OK;
    TRY(npy_read_row_numbers(run->asked->keep, &kept, count, error));
    *rows = kept;
    return table_adopt(&run->memory, kept, free, error);
}

/* In rising order, so that the first rank that fails names the row that one process would. */
static bg_status test_kept(const dataset *input, row_set kept, table *work, bg_error *error) {
    enum { BLOCK_ROWS = 64 };
    bg_keyed *order = table_allocate(work, kept.count, 2 * sizeof *order);
    if (!order)
        return BG_OUT_OF_MEMORY(error);
    bg_sort_numbered(kept.list, kept.count, order);
    for (const bg_keyed *next = order, *end = order + kept.count; next < end;) {
        uint64_t rows[BLOCK_ROWS], count = 0;
        bool matches[BLOCK_ROWS];
        for (; next < end && count < BLOCK_ROWS; next++) {
            rows[count] = next->key - input->files.first_row;
            count += rows[count] < input->table->rows;
        }
        if (!count)
            continue;
        TRY(filter_test(input->reader.filter, (row_set){rows, 0, count}, matches, error));
        table_pass(input->table, (row_set){NULL, rows[0], rows[count - 1] + 1 - rows[0]});
        for (uint64_t index = 0; index < count; index++)
            if (!matches[index])
                return BG_FAIL(error, BG_ERROR_DATA,
                               "--keep lists row %" PRIu64 ", which does not match --where",
                               input->files.first_row + rows[index]);
    }
    return BG_OK;
}

bg_status choice_check_kept(const dataset *input, row_set kept, bg_error *error) {
    table work = {0};
    bg_status status =
        input->reader.filter && kept.count ? test_kept(input, kept, &work, error) : BG_OK;
    table_free(&work);
    return status;
}

static bg_status check_box(session *run, const choice *self, bg_error *error) {
    const dataset *input = &self->input;
    bg_box box = bg_box_in_source(input->source, self->box);
    if (!run->asked->has[OPTION_BOX] && self->box.dimensions != input->points.dimensions)
        return USAGE_ERROR(
            error, "%s has no box of its own for these coordinates, so --periodic needs --box",
            input->table->path);
    if (!run->asked->has[OPTION_BOX] && !box.periodic)
        console_warn(&run->console, "%s does not say that its box wraps along every axis",
                     input->table->path);
    if (box.dimensions != input->points.dimensions)
        return USAGE_ERROR(error, "%s has %u coordinates, and --box has %u axes",
                           input->table->path, input->points.dimensions, box.dimensions);
    for (uint32_t axis = 0; axis < box.dimensions; axis++) {
        double slack = (box.high[axis] - box.low[axis]) / 20;
        if (input->bounds.low[axis] >= box.low[axis] - slack &&
            input->bounds.high[axis] <= box.high[axis] + slack)
            continue;
        console_warn(&run->console,
                     "along axis %u the points go from %g to %g, and the box from %g to %g; those "
                     "outside count as their images inside",
                     axis, input->bounds.low[axis], input->bounds.high[axis], box.low[axis],
                     box.high[axis]);
        break;
    }
    return BG_OK;
}

static bg_status find_columns(session *run, choice *self, bg_error *error) {
    const table *from = self->input.table;
    row_reader *reader = &self->input.reader;
    for (const wanted_values *next = self->values; next < self->values + MOST_WANTED_VALUES; next++)
        for (uint32_t index = 0; next->names && index < next->names->count; index++)
            TRY(field_find(from, next->names->items[index], reader->values + reader->value_count++,
                           error));
    bool has_species = !self->ignores_species && table_find_role(from, ROLE_SPECIES);
    if (run->asked->has[FACT_GROUP_COUNTS] && !has_species && !run->asked->by.count)
        return USAGE_ERROR(
            error, "-n names groups, and there are none; pass --by, or several particle types");
    if (!has_species && !run->asked->by.count)
        return BG_OK;
    self->groups = (bg_groups){sizeof self->groups, .each = run->asked->each};
    self->request.groups = &self->groups;
    return labeller_open(run, from, (label_columns){&run->asked->by, .with_species = has_species},
                         &reader->labeller, error);
}

static void show_values(const choice *self) {
    const double *columns = self->input.source->values;
    uint64_t rows = self->input.points.count;
    for (const wanted_values *next = self->values;
         next < self->values + MOST_WANTED_VALUES && next->names; next++) {
        uint32_t count = next->names->count;
        *next->out = (bg_values){count ? columns : NULL,
                                 BG_F64,
                                 rows,
                                 count,
                                 sizeof *columns,
                                 (ptrdiff_t)(rows * sizeof *columns)};
        columns = count ? columns + count * rows : columns;
    }
}

bg_status choice_open(session *run, choice *self, row_set kept, bg_error *error) {
    const request *asked = run->asked;
    dataset *input = &self->input;
    self->request.size = sizeof self->request;
    self->box = asked->has[OPTION_BOX] ? asked->box : input->table->space.box;
    *self->periodic_box = asked->periodic ? &self->box : NULL;
    input->needs.choice = &self->request;
    TRY(find_columns(run, self, error));
    run->console.bar_after = 1 - READING_SHARE;
    TRY(dataset_locate_rows(run, input, error));
    run->console.bar_before = READING_SHARE;
    run->console.bar_after = input->source->is_streamed ? FETCHING_SHARE : 0;
    show_values(self);
    if (asked->periodic)
        TRY(check_box(run, self, error));
    TRY(choice_check_kept(input, kept, error));
    if (self->request.groups)
        TRY(groups_settle(run, input, &self->labels, &self->groups, error));
    session_end_stage(run, "read");
    return BG_OK;
}

static void free_picks(void *picks) {
    bg_picks_free(picks);
}

static bg_status choose(session *run, bg_context *context, void *state, result *out,
                        bg_error *error) {
    choice *self = state;
    bg_picks *picks = NULL;
    TRY(bg_context_set_team(context, run->share.team, error));
    TRY(ranks_meet(run, error));
    TRY(bg_choose(context, self->input.source, &self->request, &picks, error));
    TRY(table_adopt(&run->memory, picks, free_picks, error));
    session_note_call(run, context);
    self->picks = picks;
    self->report = *bg_context_report(context);
    result_add(out, "indices", VALUE_U64, picks->rows, picks->count);
    result_add(out, "weights", VALUE_F64, picks->weights, picks->count);
    result_add(out, "errors", VALUE_F64, picks->errors, picks->count);
    result_add(out, "distances", VALUE_F64, picks->distances, picks->count);
    result_add(out, "classes", VALUE_U8, picks->classes, picks->count);
    result_add(out, "parts", VALUE_I32, picks->parts, self->input.points.count);
    if (picks->farthest)
        result_add(out, "labels", VALUE_I64, picks->farthest->labels,
                   picks->farthest->element_count);
    return BG_OK;
}

bg_status choice_make(session *run, choice *self, subset *out, bg_error *error) {
    TRY(session_compute(run, choose, self, error));
    const bg_picks *picks = self->picks;
    if (picks->passed_over)
        console_warn(&run->console,
                     "there are more groups than samples, so %" PRIu64
                     " get none, and the others' weights stand for those too",
                     picks->passed_over);
    *out = (subset){picks->rows, picks->count, picks->weights, .classes = picks->classes};
    return BG_OK;
}
