#include "programs/command/shared/input/moments.h"

#include "formats/table/take.h"
#include "formats/values/dates.h"
#include "kernels/core/prelude.h"
#include "library/core/labels.h"
#include "programs/command/shared/input/cells.h"

#include <inttypes.h>
#include <math.h>

enum { QUOTED_LENGTH = 60, PROBED_ROWS = 4096, DATE_BYTES = 64 };

static bg_status refuse_cell(const table *from, const column *cells, uint64_t row,
                             const char *cause, bg_error *error) {
    uint64_t length = cells->offsets[row + 1] - cells->offsets[row];
    return BG_FAIL(error, BG_ERROR_DATA,
                   "%s row %" PRIu64 " (from zero): column \"%s\" holds \"%.*s\", %s", from->path,
                   row, cells->name, (int)(length < QUOTED_LENGTH ? length : QUOTED_LENGTH),
                   (const char *)cells->data + cells->offsets[row], cause);
}

/* Reads the cells in `order`, and narrows `orders` to those in which all are valid. */
static bg_status parse_cells(const table *from, const column *cells, date_order order,
                             unsigned *orders, time_column *out, uint64_t *ambiguous_row,
                             bg_error *error) {
    for (uint64_t row = 0; row < from->rows; row++) {
        const char *text = (const char *)cells->data + cells->offsets[row];
        size_t length = cells->offsets[row + 1] - cells->offsets[row];
        moment read = {.seconds = NAN, .orders = *orders};
        if (!bg_is_missing(text, length, false) && !moment_parse(text, length, order, &read))
            return refuse_cell(from, cells, row,
                               "which is no time; write it as 2024-02-01 13:05:00", error);
        *orders &= read.orders;
        if (!*orders)
            return refuse_cell(from, cells, row, "with day and month in another order than before",
                               error);
        if (read.ambiguous && *ambiguous_row > row)
            *ambiguous_row = row;
        out->values[row] = read.seconds;
        out->has_date |= read.has_date;
    }
    return BG_OK;
}

static unsigned allowed_orders(const request *asked) {
    if (!asked->has[OPTION_DATE_ORDER])
        return EITHER_FIRST;
    return asked->date_order ? MONTH_FIRST : DAY_FIRST;
}

/* Stops at the first cell that shows the order. Says whether one was ambiguous before that. */
static bool narrow_orders(const column *cells, uint64_t count, unsigned *orders) {
    bool is_doubtful = false;
    for (uint64_t row = 0; row < count && *orders == EITHER_FIRST; row++) {
        span cell = cell_text(cells, row);
        moment read;
        if (!moment_parse(cell.begin, span_length(cell), DAY_FIRST, &read))
            continue;
        *orders = read.orders;
        is_doubtful |= read.ambiguous;
    }
    return is_doubtful;
}

bg_status moments_find_orders(const request *asked, const table *from, const column *source,
                              unsigned *out, bg_error *error) {
    *out = allowed_orders(asked);
    bool is_doubtful = false;
    for (uint64_t first = 0; first < from->rows && *out == EITHER_FIRST && (is_doubtful || !first);
         first += PROBED_ROWS) {
        table work = {.rows = MIN(from->rows - first, PROBED_ROWS)};
        bg_status status =
            table_take_column(source, (row_set){NULL, first, work.rows}, &work, error);
        if (status == BG_OK)
            is_doubtful |= narrow_orders(work.columns, work.rows, out);
        table_free(&work);
        TRY(status);
        table_release_pages(from);
    }
    return BG_OK;
}

static bg_status read_moments(const request *asked, const table *from, const column *cells,
                              time_column *out, bg_error *error) {
    unsigned orders = allowed_orders(asked);
    uint64_t ambiguous_row = UINT64_MAX;
    out->is_text = true;
    TRY(parse_cells(from, cells, DAY_FIRST, &orders, out, &ambiguous_row, error));
    if (ambiguous_row == UINT64_MAX || orders == DAY_FIRST)
        return BG_OK;
    if (orders == MONTH_FIRST)
        return parse_cells(from, cells, MONTH_FIRST, &orders, out, &ambiguous_row, error);
    return refuse_cell(from, cells, ambiguous_row,
                       "which is ambiguous; pass --date-order dmy or mdy", error);
}

bg_status moments_read(const request *asked, const table *from, const column *source,
                       time_column *out, bg_error *error) {
    table cells = {0};
    table one = table_view(from);
    one.columns = (column *)source;
    one.column_count = 1;
    bg_status status =
        table_take_rising(&one, (row_set){.count = from->rows}, PROBED_ROWS * 16, &cells, error);
    if (status == BG_OK)
        status = read_moments(asked, from, cells.columns, out, error);
    table_free(&cells);
    return status;
}

/* By its first cell that is not missing. */
static bg_status holds_dates(const table *from, const column *source, bool *out, bg_error *error) {
    table work = {.rows = from->rows < PROBED_ROWS ? from->rows : PROBED_ROWS};
    bg_status status = table_take_column(source, (row_set){NULL, 0, work.rows}, &work, error);
    for (uint64_t row = 0; status == BG_OK && row < work.rows; row++) {
        const char *text = (const char *)work.columns->data + work.columns->offsets[row];
        size_t length = work.columns->offsets[row + 1] - work.columns->offsets[row];
        if (bg_is_missing(text, length, false))
            continue;
        *out = moment_parse(text, length, DAY_FIRST, &(moment){0});
        break;
    }
    table_free(&work);
    return status;
}

bg_status moments_replace_axes(session *run, const table *from, coordinates *found, bool *has_dates,
                               bg_error *error) {
    *has_dates = false;
    for (field *axis = found->axes; axis < found->axes + found->dimensions; axis++) {
        bool is_date = false;
        if (axis->column->type == VALUE_TEXT)
            TRY(holds_dates(from, axis->column, &is_date, error));
        if (!is_date)
            continue;
        TRY(session_make_room(run, DATE_BYTES * (double)from->rows, error));
        time_column read = {.values = session_allocate(run, from->rows, sizeof(double), error)};
        column *seconds = session_allocate(run, 1, sizeof *seconds, error);
        if (!read.values || !seconds)
            return BG_ERROR_MEMORY;
        TRY(moments_read(run->asked, from, axis->column, &read, error));
        *seconds = (column){axis->column->name,
                            VALUE_F64,
                            1,
                            .data = (const unsigned char *)read.values,
                            .stride = sizeof(double),
                            .component_stride = sizeof(double)};
        axis->column = seconds;
        *has_dates = true;
    }
    return BG_OK;
}
