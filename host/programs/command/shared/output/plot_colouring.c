#include "programs/command/shared/output/plot_colouring.h"

#include "library/core/sort.h"
#include "programs/command/shared/input/groups.h"
#include "programs/command/shared/output/fetch.h"

/* Numbers with more distinct values get a scale; text gets a class for all the rarer ones. */
enum { MOST_KINDS = 14 };

/* The scale leaves out the highest and the lowest hundredth, so that strays do not flatten it. */
static bg_status fit_scale(session *run, uint64_t count, colouring *out, bg_error *error) {
    bg_keyed *order = session_allocate(run, count, 2 * sizeof *order, error);
    uint64_t finite = 0;
    if (!order)
        return BG_ERROR_MEMORY;
    for (uint64_t row = 0; row < count; row++)
        if (isfinite(out->values[row]))
            order[finite++] = (bg_keyed){bg_double_key(out->values[row]), row};
    bg_sort_keyed(order, order + count, finite);
    if (finite) {
        out->scale.low = out->values[order[finite / 100].item];
        out->scale.high = out->values[order[finite - 1 - finite / 100].item];
    }
    return BG_OK;
}

static bool is_common(const groups *kinds, uint32_t kind) {
    uint32_t commoner = 0;
    for (uint32_t other = 0; other < kinds->count && commoner < MOST_KINDS; other++)
        commoner += kinds->list[other].count + (other < kind) > kinds->list[kind].count;
    return commoner < MOST_KINDS;
}

static void number_classes(const groups *kinds, uint64_t count, colouring *out) {
    for (uint64_t row = 0; row < count; row++)
        out->values[row] = NAN;
    for (uint32_t kind = 0; kind < kinds->count; kind++) {
        if (!is_common(kinds, kind))
            continue;
        for (uint64_t index = 0; index < kinds->list[kind].count; index++)
            out->values[kinds->list[kind].rows[index]] = out->class_count;
        out->names[out->class_count++] = kinds->list[kind].name;
    }
    for (uint64_t row = 0; row < count; row++)
        out->values[row] = isnan(out->values[row]) ? out->class_count : out->values[row];
    if (kinds->ungrouped || kinds->count > out->class_count) {
        const char *name = kinds->count > out->class_count ? "(others)" : "(missing)";
        out->names[out->class_count++] = name;
    }
}

static bg_status colour_cells(session *run, const table *cells, const char *name, colouring *out,
                              bg_error *error) {
    field shown;
    groups kinds;
    bg_error cause = {0};
    TRY(field_find(cells, name, &shown, error));
    bool is_text = shown.column->type == VALUE_TEXT;
    if (!shown.whole && groups_split(run, cells, name, is_text ? (uint32_t)cells->rows : MOST_KINDS,
                                     &kinds, &cause) == BG_OK) {
        number_classes(&kinds, cells->rows, out);
        return BG_OK;
    }
    if (cause.status == BG_ERROR_MEMORY)
        return BG_OUT_OF_MEMORY(error);
    out->scale.name = name;
    TRY(field_read(cells, shown, out->values, 1, error));
    return fit_scale(run, cells->rows, out, error);
}

bg_status colouring_read(session *run, const input_files *from, const char *name, row_set rows,
                         colouring *out, bg_error *error) {
    *out = (colouring){.values = session_allocate(run, rows.count, sizeof(double), error)};
    if (!out->values)
        return BG_ERROR_MEMORY;
    table cells = {0};
    bg_status status = fetch_column(run, from, name, rows, &cells, error);
    if (status == BG_OK && !own_rank(run))
        status = colour_cells(run, &cells, name, out, error);
    table_free(&cells);
    return status;
}
