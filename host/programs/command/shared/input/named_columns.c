#include "programs/command/shared/input/named_columns.h"

#include "formats/values/number.h"
#include "library/system/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

column_names list_columns(const table *from) {
    column_names names = {""};
    size_t used = 0;
    for (size_t index = 0; index < from->column_count; index++) {
        const char *name = from->columns[index].name;
        if (from->columns[index].is_private)
            continue;
        bool fits = used + strlen(name) + sizeof ", , ..." <= sizeof names.text;
        used += (size_t)snprintf(names.text + used, sizeof names.text - used, "%s%s",
                                 used ? ", " : "", fits ? name : "...");
        if (!fits)
            break;
    }
    return names;
}

static const column *find_column(const table *from, const char *name, size_t length) {
    const column *similar = NULL;
    size_t similar_count = 0;
    for (const column *next = from->columns; next < from->columns + from->column_count; next++) {
        if (next->is_private || strlen(next->name) != length ||
            strncasecmp(next->name, name, length) != 0)
            continue;
        if (strncmp(next->name, name, length) == 0)
            return next;
        similar = next;
        similar_count++;
    }
    return similar_count == 1 ? similar : NULL;
}

static uint64_t parse_component(const char *text) {
    static const char *const AXES[] = {"x", "y", "z"};
    for (uint64_t axis = 0; axis < 3; axis++)
        if (strcasecmp(text, AXES[axis]) == 0)
            return axis;
    uint64_t number = 0;
    return number_parse_uint64(text, strlen(text), &number) == NUMBER_OK ? number : UINT64_MAX;
}

/* Coordinates that are called 0, 1 and 2 are also x, y and z. */
static const column *find_numbered_axis(const table *from, const char *name) {
    for (size_t axis = 0; axis < from->coordinate_columns && axis < 3; axis++) {
        const char number[] = {(char)('0' + axis), 0}, letter[] = {"xyz"[axis], 0};
        if (strcmp(from->columns[axis].name, number) == 0 && strcasecmp(name, letter) == 0)
            return from->columns + axis;
    }
    return NULL;
}

bg_status field_find(const table *from, const char *name, field *out, bg_error *error) {
    const column *found = find_column(from, name, strlen(name));
    found = found ? found : find_numbered_axis(from, name);
    if (found) {
        *out = (field){found, 0, found->components > 1};
        return BG_OK;
    }
    const char *dot = strrchr(name, '.');
    found = dot ? find_column(from, name, (size_t)(dot - name)) : NULL;
    if (!found)
        return BG_FAIL(error, BG_ERROR_DATA, "%s has no column \"%s\" (columns: %s)", from->path,
                       name, list_columns(from).text);
    uint64_t component = parse_component(dot + 1);
    if (component >= found->components)
        return BG_FAIL(error, BG_ERROR_DATA, "%s: column \"%s\" has %u components, and no \"%s\"",
                       from->path, found->name, found->components, dot + 1);
    *out = (field){found, (uint32_t)component, false};
    return BG_OK;
}

const char *field_name(table *owner, field chosen) {
    if (chosen.column->components == 1)
        return chosen.column->name;
    if (chosen.column->components <= 3)
        return table_print(owner, "%s_%c", chosen.column->name, "xyz"[chosen.component]);
    return table_print(owner, "%s_%u", chosen.column->name, chosen.component);
}

bg_status field_read_range(const table *from, field chosen, row_set rows, double *out,
                           size_t out_step, bg_error *error) {
    TRY(table_read_range(from, chosen.column, chosen.component, rows, out, out_step, error));
    if (!chosen.whole)
        return BG_OK;
    double *part = bg_allocate(rows.count, sizeof *part);
    bg_status status = part ? BG_OK : BG_OUT_OF_MEMORY(error);
    for (uint32_t component = 1; component < chosen.column->components && !status; component++) {
        status = table_read_range(from, chosen.column, component, rows, part, 1, error);
        for (uint64_t row = 0; row < rows.count && !status; row++)
            out[row * out_step] = hypot(out[row * out_step], part[row]);
    }
    bg_free(part);
    return status;
}

bg_status field_read(const table *from, field chosen, double *out, size_t out_step,
                     bg_error *error) {
    return field_read_range(from, chosen, (row_set){.count = from->rows}, out, out_step, error);
}
