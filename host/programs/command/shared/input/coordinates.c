#include "programs/command/shared/input/coordinates.h"

#include "formats/table/axis_names.h"

static bg_status add_axes(const table *from, field chosen, coordinates *out, bg_error *error) {
    uint32_t count = chosen.whole ? chosen.column->components : 1;
    if (out->dimensions + count > BG_MAX_DIMENSIONS)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s: there can be at most %d coordinates; pass --coords (columns: %s)",
                       from->path, BG_MAX_DIMENSIONS, list_columns(from).text);
    for (uint32_t index = 0; index < count; index++) {
        field axis = {chosen.column, chosen.component + index, false};
        for (uint32_t earlier = 0; earlier < out->dimensions; earlier++)
            if (out->axes[earlier].column == axis.column &&
                out->axes[earlier].component == axis.component)
                return USAGE_ERROR(error, "--coords names \"%s\" twice", axis.column->name);
        out->axes[out->dimensions++] = axis;
    }
    return BG_OK;
}

/* The number of ways to read the table by this naming; `out` is one of them. The third axis is
 * optional. */
static size_t match_naming(const table *from, axis_naming naming, coordinates *out) {
    coordinates found = {0};
    size_t ways = 1;
    for (uint32_t axis = 0; axis < 3; axis++) {
        size_t count = match_axis(from, naming, axis, &found.axes[axis].column);
        ways *= axis == 2 && !count ? 1 : count;
        found.dimensions += count > 0;
    }
    if (ways)
        *out = found;
    return ways;
}

/* Columns x3, x4 and so on are how further axes are written. */
static void add_further_axes(const table *from, coordinates *out) {
    while (!from->unnamed && out->dimensions >= 3 && out->dimensions < BG_MAX_DIMENSIONS) {
        char name[] = {'x', (char)('0' + out->dimensions), 0};
        const column *next = table_find(from, name);
        if (!next)
            return;
        out->axes[out->dimensions++] = (field){next, 0, false};
    }
}

/* Two or three columns that ParaView has numbered, or pandas beside its index. */
static bool match_numbered(const table *from, coordinates *out) {
    static const char *const NAMES[][4] = {{"Points:0", "Points:1", "Points:2", "Points:3"},
                                           {"Points_0", "Points_1", "Points_2", "Points_3"},
                                           {"0", "1", "2", "3"}};
    for (size_t kind = 0; kind < sizeof NAMES / sizeof *NAMES; kind++) {
        coordinates found = {0};
        while (found.dimensions < 4 && table_find(from, NAMES[kind][found.dimensions])) {
            found.axes[found.dimensions].column = table_find(from, NAMES[kind][found.dimensions]);
            found.dimensions++;
        }
        if (found.dimensions == 2 || found.dimensions == 3) {
            *out = found;
            return true;
        }
    }
    return false;
}

static bg_status find_by_name(const table *from, coordinates *out, bg_error *error) {
    size_t ways = match_naming(from, CARTESIAN, out);
    if (ways == 1)
        add_further_axes(from, out);
    if (!ways)
        ways = match_naming(from, GEOGRAPHIC, out) + match_naming(from, PROJECTED, out);
    if (!ways)
        ways = match_numbered(from, out);
    if (!ways && from->column_count == 1)
        return add_axes(from, (field){from->columns, 0, true}, out, error);
    if (ways != 1)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s: cannot tell which columns are coordinates; pass --coords (columns: %s)",
                       from->path, list_columns(from).text);
    return BG_OK;
}

static bg_status find_unnamed(const table *from, bool on_sphere, coordinates *out,
                              bg_error *error) {
    if (on_sphere && match_naming(from, GEOGRAPHIC, out) == 1)
        return BG_OK;
    *out = (coordinates){0};
    for (size_t index = 0; index < from->coordinate_columns; index++)
        TRY(add_axes(from, (field){from->columns + index, 0, true}, out, error));
    if (!out->dimensions)
        TRY(find_by_name(from, out, error));
    if (on_sphere && out->dimensions > 2)
        out->dimensions = 2;
    return BG_OK;
}

static map_facing find_facing(const table *from, const coordinates *chosen) {
    const column *first = chosen->axes[0].column, *second = chosen->axes[1].column;
    for (axis_naming naming = 0; naming < AXIS_NAMINGS; naming++) {
        coordinates map;
        if (match_naming(from, naming, &map) != 1)
            continue;
        if (first == map.axes[0].column && second == map.axes[1].column)
            return EAST_THEN_NORTH;
        if (first == map.axes[1].column && second == map.axes[0].column)
            return NORTH_THEN_EAST;
    }
    return NO_MAP;
}

bg_status coordinates_find(const table *from, const word_list *named, bool on_sphere,
                           coordinates *out, bg_error *error) {
    *out = (coordinates){0};
    for (uint32_t index = 0; index < named->count; index++) {
        field chosen;
        TRY(field_find(from, named->items[index], &chosen, error));
        TRY(add_axes(from, chosen, out, error));
    }
    if (!named->count)
        TRY(find_unnamed(from, on_sphere, out, error));
    if (on_sphere && out->dimensions != 2)
        return USAGE_ERROR(error, "--sphere takes two coordinates: longitude, then latitude");
    coordinates globe;
    bool has_globe = match_naming(from, GEOGRAPHIC, &globe) == 1;
    if (on_sphere && has_globe && out->axes[0].column == globe.axes[1].column &&
        out->axes[1].column == globe.axes[0].column)
        *out = globe;
    out->geographic = has_globe && out->axes[0].column == globe.axes[0].column;
    out->facing = find_facing(from, out);
    return BG_OK;
}
