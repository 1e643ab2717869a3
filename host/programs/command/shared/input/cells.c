#include "programs/command/shared/input/cells.h"

#include "formats/table/take.h"
#include "formats/values/labels.h"
#include "formats/values/number.h"

#include "library/core/labels.h"

#include <math.h>

bool cell_is_missing(const column *cells, uint32_t component, uint64_t row) {
    if (cells->spelling && cells->spelling->offsets[row] == cells->spelling->offsets[row + 1])
        return true;
    if (cells->is_list)
        return cells->offsets[row] == cells->offsets[row + 1];
    if (cells->offsets)
        return bg_is_missing(cell_text(cells, row).begin, span_length(cell_text(cells, row)), true);
    return !value_is_integer(cells->type) &&
           isnan(value_load(cells->type,
                            cells->data + row * cells->stride + component * cells->component_stride,
                            false));
}

span cell_text(const column *cells, uint64_t row) {
    const char *bytes = (const char *)cells->data;
    return (span){bytes + cells->offsets[row], bytes + cells->offsets[row + 1]};
}

static bg_status normalise_labels(column *cells, uint64_t count, table *work, bg_error *error) {
    char *bytes = table_allocate(work, cells->offsets[count] - cells->offsets[0], LABEL_GROWTH);
    uint64_t *offsets = table_allocate(work, count + 1, sizeof *offsets);
    if (!bytes || !offsets)
        return BG_OUT_OF_MEMORY(error);
    offsets[0] = 0;
    for (uint64_t row = 0; row < count; row++) {
        size_t length = 0;
        if (!label_normalise(cell_text(cells, row), false, bytes + offsets[row], &length))
            return BG_OUT_OF_MEMORY(error);
        offsets[row + 1] = offsets[row] + length;
    }
    cells->data = (const unsigned char *)bytes;
    cells->offsets = offsets;
    return BG_OK;
}

bg_status take_labels(const column *from, row_set rows, table *work, column *out, bg_error *error) {
    TRY(table_take_column(from, rows, work, error));
    *out = work->columns[work->column_count - 1];
    return out->type == VALUE_TEXT ? normalise_labels(out, rows.count, work, error) : BG_OK;
}

/* Whether a label can name its group as it was written: ASCII, with no space at either end. */
static bool is_tidy(span label) {
    for (const char *letter = label.begin; letter < label.end; letter++)
        if (*letter & 0x80)
            return false;
    return span_length(label) && !is_white_space(*label.begin) && !is_white_space(label.end[-1]);
}

bg_status name_cell(session *run, const table *from, const char *name, uint64_t row,
                    const char **out, bg_error *error) {
    field chosen;
    TRY(field_find(from, name, &chosen, error));
    table work = {.rows = 1};
    column taken;
    bg_status status = take_labels(chosen.column, (row_set){NULL, row, 1}, &work, &taken, error);
    if (status == BG_OK) {
        const column *cell = taken.spelling ? taken.spelling : &taken;
        if (taken.type == VALUE_TEXT && is_tidy(cell_text(work.columns, 0)))
            cell = work.columns;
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
