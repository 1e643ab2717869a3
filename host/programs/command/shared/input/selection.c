#include "programs/command/shared/input/selection.h"

#include "formats/table/take.h"

bg_status selection_read(session *run, const dataset *input, bg_groups *out, bg_error *error) {
    const column *species = table_find_role(input->table, ROLE_SPECIES);
    uint64_t rows = input->table->rows;
    *out = (bg_groups){.size = sizeof *out};
    if (!species)
        return BG_OK;
    int32_t *labels = session_allocate(run, rows, sizeof *labels, error);
    if (!labels)
        return BG_ERROR_MEMORY;
    table work = {.rows = rows};
    bg_status status = table_take_column(species, (row_set){.count = rows}, &work, error);
    for (uint64_t row = 0; status == BG_OK && row < rows; row++)
        labels[row] = work.columns->data[row];
    table_free(&work);
    out->labels = labels;
    out->group_count = UINT8_MAX + 1;
    return status;
}
