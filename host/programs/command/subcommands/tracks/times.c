#include "programs/command/subcommands/tracks/times.h"

#include "formats/table/take.h"
#include "formats/values/dates.h"
#include "programs/command/shared/input/moments.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { MAX_TIME_COLUMNS = 6 };

/* Nanoseconds from 1970 do not fit a double, so they are counted from those of the row `first`. */
static bg_status count_from(const table *from, const column *source, uint64_t first, double *times,
                            bg_error *error) {
    table cells = {.rows = from->rows};
    bg_status status = table_take_column(source, (row_set){NULL, 0, from->rows}, &cells, error);
    const uint64_t *values = status == BG_OK ? (const uint64_t *)cells.columns->data : NULL;
    for (uint64_t row = 0; values && row < from->rows; row++)
        if (!isnan(times[row]))
            times[row] = (double)(int64_t)(values[row] - values[first]);
    table_free(&cells);
    return status;
}

static bg_status read_column(session *run, const table *from, const char *name, time_column *out,
                             bg_error *error) {
    field chosen;
    TRY(field_find(from, name, &chosen, error));
    *out = (time_column){.values = session_allocate(run, from->rows, sizeof(double), error)};
    if (!out->values)
        return BG_ERROR_MEMORY;
    bg_status status = field_read(from, chosen, out->values, 1, error);
    bool is_wide = chosen.column->type == VALUE_I64 || chosen.column->type == VALUE_U64;
    uint64_t first = 0;
    while (status == BG_OK && first + 1 < from->rows && isnan(out->values[first]))
        first++;
    if (status == BG_OK && is_wide && chosen.column->components == 1 &&
        fabs(out->values[first]) > 0x1p49)
        return count_from(from, chosen.column, first, out->values, error);
    if (status != BG_ERROR_DATA || chosen.column->type != VALUE_TEXT)
        return status;
    return moments_read(run->asked, from, chosen.column, out, error);
}

/* The columns after the date are hours, minutes and seconds, or one time of day. */
static bg_status combine(const table *from, const time_column *parts, uint32_t count,
                         bg_error *error) {
    uint32_t most = parts[0].is_text ? 1 : 3, date_parts = count < most ? count : most;
    for (uint32_t index = 1; index < count; index++)
        if (parts[index].is_text && (parts[index].has_date || index != date_parts))
            return USAGE_ERROR(error,
                               "list the columns of --time from the date down to the second");
    for (uint64_t row = 0; row < from->rows; row++) {
        double year = parts[0].values[row], seconds = year, unit = 3600;
        if (!parts[0].is_text) {
            double month = parts[1].values[row], day = count > 2 ? parts[2].values[row] : 1;
            seconds = date_seconds(year, month, day);
            if (isnan(seconds) && !isnan(year + month + day))
                return BG_FAIL(
                    error, BG_ERROR_DATA,
                    "%s row %" PRIu64 " (from zero): year %g, month %g, day %g is no date; "
                    "several columns of --time are read as year, month, day, hour and so on",
                    from->path, row, year, month, day);
        }
        for (uint32_t index = date_parts; index < count; index++, unit /= 60)
            seconds += parts[index].values[row] * (parts[index].is_text ? 1 : unit);
        parts[0].values[row] = seconds;
    }
    return BG_OK;
}

static bg_status number_files(session *run, const dataset *input, double **times, bg_error *error) {
    double *next = *times = session_allocate(run, input->table->rows, sizeof *next, error);
    for (size_t file = 0; next && file < input->files.count; file++)
        for (uint64_t row = 0; row < input->files.own.tables[file].rows; row++)
            *next++ = (double)file;
    return next ? BG_OK : BG_ERROR_MEMORY;
}

bg_status read_track_times(session *run, const dataset *input, double **times, bool *in_seconds,
                           bg_error *error) {
    const table *from = input->table;
    const word_list *names = &run->asked->time;
    if (!run->asked->has[OPTION_TIME])
        return number_files(run, input, times, error);

    if (names->count > MAX_TIME_COLUMNS)
        return USAGE_ERROR(error, "--time takes 1 to %d columns", MAX_TIME_COLUMNS);
    time_column parts[MAX_TIME_COLUMNS] = {0};
    for (uint32_t index = 0; index < names->count; index++)
        TRY(read_column(run, from, names->items[index], &parts[index], error));
    *times = parts[0].values;
    *in_seconds = names->count > 1 || parts[0].is_text;
    return names->count > 1 ? combine(from, parts, names->count, error) : BG_OK;
}
