#include "cli/coordinates.h"

#include <string.h>
#include <strings.h>

/* The names of three axes, each a list that ends with NULL. The third axis is optional. */
typedef const char *const naming[3][8];

static naming CARTESIAN = {{"x"}, {"y"}, {"z"}};
static naming GEOGRAPHIC = {{"lon", "long", "lng", "longitude"}, {"lat", "latitude"}, {NULL}};
static naming PROJECTED = {
    {"easting", "east"}, {"northing", "north"}, {"z", "elevation", "elev", "height", "altitude"}};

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

/* Counts the scalar columns that have one of the names, and sets `found` to one of them. */
static size_t match_axis(const table *from, const char *const *names, const column **found) {
    size_t count = 0;
    for (const column *next = from->columns; next < from->columns + from->column_count; next++) {
        for (const char *const *name = names; *name && next->components == 1; name++) {
            if (strcasecmp(next->name, *name) == 0) {
                *found = next;
                count++;
            }
        }
    }
    return count;
}

/* The number of ways to read the table by this naming; `out` is one of them. */
static size_t match_naming(const table *from, naming names, coordinates *out) {
    coordinates found = {0};
    size_t ways = 1;
    for (uint32_t axis = 0; axis < 3; axis++) {
        size_t count = match_axis(from, names[axis], &found.axes[axis].column);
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

static bg_status find_by_name(const table *from, coordinates *out, bg_error *error) {
    size_t ways = match_naming(from, CARTESIAN, out);
    if (ways == 1)
        add_further_axes(from, out);
    if (!ways)
        ways = match_naming(from, GEOGRAPHIC, out) + match_naming(from, PROJECTED, out);
    if (!ways && from->column_count == 1)
        return add_axes(from, (field){from->columns, 0, true}, out, error);
    if (ways != 1)
        return BG_FAIL(error, BG_ERROR_DATA,
                       "%s: cannot tell which columns are coordinates; pass --coords (columns: %s)",
                       from->path, list_columns(from).text);
    return BG_OK;
}

bg_status coordinates_find(const table *from, const word_list *named, coordinates *out,
                           bg_error *error) {
    *out = (coordinates){0};
    for (uint32_t index = 0; index < named->count; index++) {
        field chosen;
        TRY(field_find(from, named->items[index], &chosen, error));
        TRY(add_axes(from, chosen, out, error));
    }
    for (size_t index = 0; !named->count && index < from->coordinate_columns; index++)
        TRY(add_axes(from, (field){from->columns + index, 0, true}, out, error));
    return out->dimensions ? BG_OK : find_by_name(from, out, error);
}
